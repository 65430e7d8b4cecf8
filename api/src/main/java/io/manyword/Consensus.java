package io.manyword;

import io.manyword.engine.rmr.ConsensusBlock;
import io.manyword.kinds.rmr.RmrKind;
import io.manyword.kinds.seats.SeatHolder;
import io.manyword.kinds.seats.Seats;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.errors.StorageException;
import java.util.OptionalLong;

/**
 * One decision that a fixed number of clients reach with loads and stores alone: a leader, and the value that it
 * proposed. Any thread may use it, with a client of the same {@link Store}.
 *
 * <pre>{@code
 * Consensus port = Consensus.open(store, "port", 8);
 * long agreed = port.propose(client, 7001);
 * }</pre>
 *
 * <p><b>It blocks.</b> A participant that is paused in its call may hold up the others, and one that dies there may
 * prevent a decision: they then get a {@link DeadParticipantException}. Waiting uses the store's idle strategy. Neither
 * an interrupt nor closing the client ends it, and the interrupt status is kept.
 *
 * <p>A proposal makes a bounded number of remote memory references, with the exceptions that {@link BlockingWord} lists
 * for taking a seat, long waits and objects of format 1.
 *
 * <p>A client's first proposal takes a seat, which it keeps until it is closed or dies. The decision outlives the
 * leader. It takes no part in transactions. A snapshot, or a store recovered from its journal, has it undecided.
 */
public final class Consensus {
    private record Local(SeatHolder holder, ConsensusBlock.Proposer proposer) {}

    private final Store store;
    private final ConsensusBlock block;
    private final Seats seats;
    private final ClientLocal<Local> locals;

    private Consensus(Store store, String name, int participants, MemoryModel model) {
        this.store = store;
        Catalog.Entry entry = store.join(RmrKind.CONSENSUS, name, null, RmrKind.size(participants, model.locality));
        block = RmrKind.consensusOf(store.contents, entry);
        seats = RmrKind.seatsOf(store.storage, entry, block.hall());
        locals = new ClientLocal<>(store, "Consensus " + name + " in " + store, entry, this::join);
    }

    /** As {@link #open(Store, String, int, MemoryModel)}, for a cache-coherent machine. */
    public static Consensus open(Store store, String name, int participants) {
        return open(store, name, participants, MemoryModel.CACHE_COHERENT);
    }

    /**
     * Creates an undecided consensus, or joins it if it exists.
     *
     * @param participants how many live clients may have proposed, from 1 to 64
     * @throws MismatchException if the name is taken by something else, or an argument differs from its creator's
     * @throws StoreFullException if the file cannot grow to hold it
     * @throws java.util.NoSuchElementException if it does not exist and the store is read-only
     */
    public static Consensus open(Store store, String name, int participants, MemoryModel model) {
        return store.whileOpen(() -> new Consensus(store, name, participants, model));
    }

    /** The name that it was opened with. */
    public String name() {
        return locals.name();
    }

    /**
     * Returns the decision, which is the first proposal of one of the clients. Every call returns the same.
     *
     * @throws DeadParticipantException if there is no decision, and a participant died in its call
     * @throws IllegalStateException if other clients hold all seats, or the store is read-only
     */
    public long propose(Client client, long value) {
        client.guard.enter();
        try {
            long decision = decide(locals.get(client), value);
            client.attempt.countOtherChange();
            return decision;
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            client.guard.exit();
        }
    }

    /**
     * Proposes this process's id, and returns whether this client is the leader: the one whose proposal, in this call
     * or an earlier one, was chosen. It throws what {@link #propose} throws.
     */
    public boolean elect(Client client) {
        client.guard.enter();
        try {
            Local local = locals.get(client);
            decide(local, ProcessHandle.current().pid());
            client.attempt.countOtherChange();
            return local.proposer.leads();
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            client.guard.exit();
        }
    }

    /** The decision, if there is one yet. It takes no seat, never waits, and works in a read-only store. */
    public OptionalLong decision(Client client) {
        if (client.store != store) {
            throw client.store.foreign("Consensus " + this);
        }
        client.guard.checkOpen();
        try {
            return block.decision();
        } catch (RuntimeException e) {
            throw store.translate(e);
        }
    }

    /** Its name and its store's path. */
    @Override
    public String toString() {
        return name() + " in " + store;
    }

    private long decide(Local local, long value) {
        try {
            if (!block.isDecided()) {
                seats.checkIntact();
            }
            return takePart(local, value);
        } catch (StorageException e) {
            if (e.reason() != StorageException.Reason.DEAD_PARTICIPANT) {
                throw e;
            }
            return block.decision().orElseThrow(() -> e);
        }
    }

    private static long takePart(Local local, long value) {
        boolean returned = false;
        try {
            long decision = local.proposer.propose(value);
            returned = true;
            return decision;
        } finally {
            local.holder.finish(returned);
        }
    }

    private Local join(Client client) {
        SeatHolder holder = seats.take(client.connection);
        return new Local(holder, block.proposer(holder.seat(), holder));
    }
}
