package io.manyword;

import io.manyword.engine.owned.Ownership;
import io.manyword.engine.owned.Updater;
import io.manyword.engine.owned.WordRows;
import io.manyword.kinds.blockingarray.BlockingArrayKind;
import io.manyword.kinds.seats.SeatHolder;
import io.manyword.kinds.seats.Seats;
import io.manyword.storage.catalog.Catalog;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An array of 64-bit words whose {@link #update} runs a function exactly once, while it owns the words that it names.
 * That suits work that must not be repeated, as a transaction's function may be. Any thread may use it, with a client
 * of the same {@link Store}.
 *
 * <pre>{@code
 * BlockingArray stock = BlockingArray.open(store, "stock", 1_000, 2, 8);
 * stock.update(client, new long[] {3, 7}, values -> {
 *     printDeliveryNote(values[0]);
 *     values[1] += values[0];
 *     values[0] = 0;
 * });
 * }</pre>
 *
 * <p><b>It blocks</b>, unlike a transaction, which is the better choice wherever a process can be paused or killed. An
 * update waits for others that name its words, and for those that they wait for. Waiting uses the store's idle
 * strategy. Neither an interrupt nor closing the client ends it, and the interrupt status is kept. Once a participant
 * is found to have died in an update, every wait and every later update throws {@link DeadParticipantException}. The
 * dead participant's function may have run in part, but its words have all its changes or none. Reads never wait, and
 * go on working.
 *
 * <p><b>Seats.</b> A client's first update takes a seat, which it keeps until it is closed or dies. A read needs none.
 *
 * <p><b>The words are kept as a table's rows are.</b> Snapshots, the journal and {@link Store#verify} cover them, and a
 * read-only store can read them. The change feed shows an update as one commit, with a row {@code value:long} for each
 * word that changed. A snapshot, or a store recovered from its journal, has every seat free and no word owned, even if
 * a participant had died. The words take no part in transactions.
 */
public final class BlockingArray {
    private record Seated(SeatHolder holder, Updater updater) {}

    private static final class Local {
        final WordRows rows;

        @Nullable
        Seated seated;

        Local(WordRows rows) {
            this.rows = rows;
        }
    }

    private final Store store;
    private final long length;
    private final int maxIndexes;
    private final Ownership ownership;
    private final Seats seats;
    private final ClientLocal<Local> locals;

    private BlockingArray(Store store, Catalog.Entry entry, long length, int maxIndexes) {
        this.store = store;
        this.length = length;
        this.maxIndexes = maxIndexes;
        String name = entry.definition().name();
        ownership = BlockingArrayKind.ownershipOf(store.contents, entry);
        seats = BlockingArrayKind.seatsOf(store.storage, entry, ownership);
        locals = new ClientLocal<>(
                store,
                "Blocking array " + name + " in " + store,
                entry,
                client -> new Local(BlockingArrayKind.rowsOf(entry, client.connection, () -> checkNotDropped(client))));
    }

    /**
     * Creates an array of zeros, or joins it if it exists. A word takes 40 bytes.
     *
     * @param length how many words it has, from 1 to 16,777,216
     * @param maxIndexes the most words that one update may name, from 1 to 128
     * @param participants how many live clients may have updated it, from 1 to 64
     * @throws MismatchException if the name is taken by something else, or an argument differs from its creator's
     * @throws StoreFullException if the file cannot grow to hold it
     * @throws java.util.NoSuchElementException if it does not exist and the store is read-only
     */
    public static BlockingArray open(Store store, String name, long length, int maxIndexes, int participants) {
        String size = BlockingArrayKind.size(length, maxIndexes, participants);
        return store.whileOpen(() ->
                new BlockingArray(store, store.join(BlockingArrayKind.INSTANCE, name, null, size), length, maxIndexes));
    }

    /** The name that it was opened with. */
    public String name() {
        return locals.name();
    }

    /** How many words it has. Their indexes start at 0. */
    public long length() {
        return length;
    }

    /** The most words that one update may name. */
    public int maxIndexes() {
        return maxIndexes;
    }

    /** Returns a word as the last update stored it. It is lock-free, and does not wait for the word's owner. */
    public long get(Client client, long index) {
        checkIndex(index);
        client.guard.enter();
        try {
            return locals.get(client).rows.get(index);
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            locals.endRead(client);
        }
    }

    /**
     * Reads several words as they were at one instant. It is lock-free, and does not wait for their owners.
     *
     * @param indexes from 1 to 128 different indexes, whatever {@link #maxIndexes} is
     * @param values receives the words in the order of the indexes, from its start
     */
    public void get(Client client, long[] indexes, long[] values) {
        checkIndexes(indexes, Ownership.MAX_INDEXES, "A read", "Read the words in parts, or from a snapshot.");
        if (values.length < indexes.length) {
            throw new IllegalArgumentException("An array of " + values.length + " values has no room for "
                    + indexes.length + " words of " + this + ". Pass one at least as long as the indexes.");
        }
        client.guard.enter();
        try {
            locals.get(client).rows.get(indexes, values);
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            locals.endRead(client);
        }
    }

    /**
     * Waits until it owns the words, runs the function once in this thread, stores the results in one atomic step, and
     * releases the words. It allocates nothing once the client has made an update of as many words.
     *
     * <p>The function gets the values in the order of the indexes, and changes them in place. That array is reused, so
     * it must not be kept. If the function throws, no word changes, the words are released, and this call throws the
     * same. The function cannot use this client. Nor may it update this array through another, or wait for a thread
     * that does: the two updates could wait for each other for ever.
     *
     * <p>Storing the results can fail as any commit can, for example on a full disk. The function has then run, the
     * words have all its changes or none, and they are released. With a journal, the results are on disk only after
     * {@link Store#sync}, so a power cut can lose them although the function has run.
     *
     * @param indexes from 1 to {@link #maxIndexes} different indexes, in any order
     * @throws DeadParticipantException if a participant died in an update; the function has not run
     * @throws IllegalStateException if other clients hold all seats, or the store is read-only
     */
    public void update(Client client, long[] indexes, Consumer<long[]> function) {
        update(client, indexes, (values, given) -> given.accept(values), Objects.requireNonNull(function, "function"));
    }

    /** As {@link #update(Client, long[], Consumer)}, with an argument, so that the function need capture nothing. */
    public <A extends @Nullable Object> void update(
            Client client, long[] indexes, BiConsumer<long[], A> function, A argument) {
        Objects.requireNonNull(function, "function");
        checkIndexes(indexes, maxIndexes, "An update", "Create an array with a greater maxIndexes for more.");
        client.guard.enter();
        try {
            Seated seated = seat(client);
            seats.checkIntact();
            boolean returned = false;
            try {
                seated.updater.update(indexes, function, argument);
                returned = true;
            } finally {
                seated.holder.finish(returned);
            }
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

    private Seated seat(Client client) {
        Local local = locals.get(client);
        if (local.seated == null) {
            SeatHolder holder = seats.take(client.connection);
            local.seated = new Seated(
                    holder, new Updater(ownership, holder.seat(), holder, holder::restoreInterrupt, local.rows));
        }
        return local.seated;
    }

    private void checkNotDropped(Client client) {
        locals.check(client);
    }

    private void checkIndexes(long[] indexes, int most, String call, String remedy) {
        if (indexes.length < 1 || indexes.length > most) {
            throw new IllegalArgumentException(call + " of " + this + " takes from 1 to " + most + " indexes, not "
                    + indexes.length + "." + (indexes.length > most ? " " + remedy : ""));
        }
        for (int i = 0; i < indexes.length; i++) {
            checkIndex(indexes[i]);
            for (int earlier = 0; earlier < i; earlier++) {
                if (indexes[earlier] == indexes[i]) {
                    throw new IllegalArgumentException(
                            "Index " + indexes[i] + " of " + this + " is given twice. Name each word once.");
                }
            }
        }
    }

    private void checkIndex(long index) {
        if (index < 0 || index >= length) {
            throw new IndexOutOfBoundsException(
                    "Index " + index + " is out of range: " + this + " has words 0 to " + (length - 1) + ".");
        }
    }
}
