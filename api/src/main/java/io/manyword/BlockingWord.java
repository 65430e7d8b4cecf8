package io.manyword;

import io.manyword.engine.rmr.Ecas;
import io.manyword.engine.rmr.EcasBlock;
import io.manyword.kinds.rmr.RmrKind;
import io.manyword.kinds.seats.SeatHolder;
import io.manyword.kinds.seats.Seats;
import io.manyword.storage.catalog.Catalog;

/**
 * A 64-bit word with compare-and-swap, LL/SC and writes, built from loads and stores alone. A call makes a bounded
 * number of remote memory references (RMRs), however many clients there are, with the exceptions below. Any thread may
 * use it, with a client of the same {@link Store}.
 *
 * <pre>{@code
 * BlockingWord next = BlockingWord.open(store, "next", 8, MemoryModel.CACHE_COHERENT);
 * long seen = next.get(client);
 * boolean swapped = next.compareAndSet(client, seen, seen + 1);
 * }</pre>
 *
 * <p><b>It blocks</b>, unlike a {@link Register}, which is the better choice wherever a process can be paused or
 * killed. Waiting uses the store's idle strategy. Neither an interrupt nor closing the client ends it, and the interrupt
 * status is kept. Once a participant is found to have died in a call, every wait and every call that could change the
 * word throws {@link DeadParticipantException}; a change that throws it may or may not have taken effect. The value can
 * still be read, unless the read has to wait for the dead.
 *
 * <p><b>Seats.</b> A client's first call takes a seat, which it keeps until it is closed or dies. That call allocates,
 * and throws {@link IllegalStateException} if other clients hold all seats or the store is read-only.
 *
 * <p><b>Where the bound on RMRs does not hold.</b>
 *
 * <ul>
 *   <li>A compare-and-swap starts again each time that it loses to a {@link #storeConditional} of the very value that it
 *       expects. Beside a client that keeps making those, it may never return.
 *   <li>A waiter looks for dead participants every 10 ms, and reads every seat each time. Taking a seat may read them all too.
 *   <li>In a cache-coherent word that was created in format 1, a waiter can pay for each client that arrives meanwhile.
 *       Drop it and create it again to get the bound.
 * </ul>
 *
 * <p>It takes no part in transactions. A snapshot, or a store recovered from its journal, has it as zero.
 */
public final class BlockingWord {
    /** An operation that changes the word only if it holds an expected value. It need not keep any state. */
    @FunctionalInterface
    public interface Comparison {
        /** What replaces {@code expected}. */
        long replacement(long expected, long operand);

        /** What the operation returns. By default that is the value found. */
        default long result(long found, long expected, long operand) {
            return found;
        }
    }

    private record Local(SeatHolder holder, Ecas ecas) {}

    /** With its arguments spelt out, so that no call allocates. */
    private interface Call {
        long on(Ecas ecas, long first, long second);
    }

    private enum Effect {
        READS,
        CHANGES
    }

    private final Store store;
    private final MemoryModel model;
    private final EcasBlock block;
    private final Seats seats;
    private final ClientLocal<Local> locals;

    private BlockingWord(Store store, String name, int participants, MemoryModel model) {
        this.store = store;
        this.model = model;
        Catalog.Entry entry = store.join(RmrKind.WORD, name, null, RmrKind.size(participants, model.locality));
        block = RmrKind.wordOf(store.contents, entry);
        seats = RmrKind.seatsOf(store.storage, entry, block.hall());
        locals = new ClientLocal<>(store, "Blocking word " + name + " in " + store, entry, this::join);
    }

    /**
     * Creates a word that holds zero, or joins it if it exists.
     *
     * @param participants how many live clients may have used it, from 1 to 64
     * @throws MismatchException if the name is taken by something else, or an argument differs from its creator's
     * @throws StoreFullException if the file cannot grow to hold it
     * @throws java.util.NoSuchElementException if it does not exist and the store is read-only
     */
    public static BlockingWord open(Store store, String name, int participants, MemoryModel model) {
        return store.whileOpen(() -> new BlockingWord(store, name, participants, model));
    }

    /** The name that it was opened with. */
    public String name() {
        return locals.name();
    }

    /** Returns the value. It too can wait, for a client that is changing the value in place. */
    public long get(Client client) {
        return run(client, Effect.READS, (ecas, first, second) -> ecas.read(), 0, 0);
    }

    /** Replaces the value, and breaks every link even if the value is the same. */
    public void set(Client client, long value) {
        run(client, Effect.CHANGES, BlockingWord::write, value, 0);
    }

    /**
     * Replaces the value and returns true, exactly if it is {@code expected}. If {@code value} equals {@code expected},
     * it is a read and breaks no link. It starts again, without limit, whenever it loses to a store-conditional of
     * {@code expected}.
     */
    public boolean compareAndSet(Client client, long expected, long value) {
        return compareAndExchange(client, expected, value) == expected;
    }

    /** As {@link #compareAndSet}, but returns the value found, which is {@code expected} exactly on success. */
    public long compareAndExchange(Client client, long expected, long value) {
        return run(client, Effect.CHANGES, Ecas::compareAndExchange, expected, value);
    }

    /**
     * Applies any comparison primitive atomically. Each of its methods runs once, in the caller, and while nobody is
     * waiting for this client.
     */
    public long compareAndApply(Client client, long expected, long operand, Comparison comparison) {
        long found = compareAndExchange(client, expected, comparison.replacement(expected, operand));
        return comparison.result(found, expected, operand);
    }

    /** Returns the value, and links the client to it until the next change by anyone. */
    public long loadLinked(Client client) {
        return run(client, Effect.READS, (ecas, first, second) -> ecas.loadLinked(), 0, 0);
    }

    /** Whether the client has a link that no change has broken. */
    public boolean validate(Client client) {
        return run(client, Effect.READS, (ecas, first, second) -> ecas.validate() ? 1 : 0, 0, 0) != 0;
    }

    /**
     * Replaces the value and returns true, exactly if the client has a link that no change has broken. Storing the
     * value that was there breaks links too, and makes any compare-and-swap that races with it start again.
     */
    public boolean storeConditional(Client client, long value) {
        return run(client, Effect.CHANGES, (ecas, first, second) -> ecas.storeConditional(first) ? 1 : 0, value, 0)
                != 0;
    }

    /**
     * Whether the client has the seat that makes no remote references in the algorithm. Only {@link MemoryModel#DISTRIBUTED} has
     * one. It goes to the first client that comes while it is free.
     */
    public boolean isDesignated(Client client) {
        client.guard.enter();
        try {
            return locals.get(client).holder.seat() == EcasBlock.DESIGNATED && model == MemoryModel.DISTRIBUTED;
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            client.guard.exit();
        }
    }

    /** Its name and its store's path. */
    @Override
    public String toString() {
        return name() + " in " + store;
    }

    private long run(Client client, Effect effect, Call call, long first, long second) {
        client.guard.enter();
        try {
            Local local = locals.get(client);
            if (effect == Effect.READS) {
                return run(local, call, first, second);
            }
            seats.checkIntact();
            long result = run(local, call, first, second);
            client.attempt.countOtherChange();
            return result;
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            client.guard.exit();
        }
    }

    private static long run(Local local, Call call, long first, long second) {
        boolean returned = false;
        try {
            long result = call.on(local.ecas, first, second);
            returned = true;
            return result;
        } finally {
            local.holder.finish(returned);
        }
    }

    private static long write(Ecas ecas, long value, long unused) {
        ecas.write(value);
        return 0;
    }

    private Local join(Client client) {
        SeatHolder holder = seats.take(client.connection);
        return new Local(holder, block.participant(holder.seat(), holder));
    }
}
