package io.manyword.kinds.seats;

import io.manyword.engine.heap.Heap;
import io.manyword.memory.Region;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.clients.Connection;
import io.manyword.storage.errors.Misuse;
import io.manyword.storage.errors.StorageException;
import java.util.function.IntPredicate;
import org.agrona.BitUtil;

/**
 * Gives clients their participant numbers in a blocking object, and finds out when one has died in an operation.
 * Taking a seat uses a CAS: joining is outside the algorithms, which assume that the numbers are given.
 *
 * <p>A seat holds the ticket of the client that took it last, and is free once that ticket has ended. Tickets never
 * recur, so the next holder of a dead client's slot is not mistaken for it.
 *
 * <pre>
 * 0  zero, or one more than a seat whose operation was cut short
 * 8  a ticket for each seat
 * </pre>
 */
public final class Seats {
    private static final int TICKETS = Long.BYTES;

    private final OpenStore store;
    private final Region region;
    private final String object;
    private final long offset;
    private final int count;
    private final IntPredicate engaged;
    private final String remedy;

    /**
     * @param engaged whether others may be waiting for a seat's holder
     * @param remedy what the user can do once the object is broken
     */
    public Seats(OpenStore store, Definition object, long offset, int count, IntPredicate engaged, String remedy) {
        this.store = store;
        this.region = store.contents.region;
        this.object = object.kind() + " " + object.name() + " in " + store;
        this.offset = offset;
        this.count = count;
        this.engaged = engaged;
        this.remedy = remedy;
    }

    public static long bytes(int count) {
        return BitUtil.align(TICKETS + (long) count * Long.BYTES, Heap.LINE_BYTES);
    }

    /** Gives the client the lowest free seat, without waiting. Only within the client's guard. */
    public SeatHolder take(Connection client) {
        if (!client.hasSlot()) {
            throw Misuse.readOnly(store, "take part in " + object + ", whose participants all write to the file");
        }
        long ticket = store.connections.clientTable().ticket(client.slot());
        for (int seat = 0; seat < count; seat++) {
            long holder = holder(seat);
            if ((holder == 0 || hasEnded(holder)) && region.compareAndSet(ticketWord(seat), holder, ticket)) {
                breakIfEngaged(seat);
                return new SeatHolder(this, seat, client.backOff());
            }
        }
        throw new IllegalStateException("There is no seat for another client in " + object + ": live clients hold all "
                + count + ". Close one of them, or create an object with more participants."
                + " If one has just died, try again.");
    }

    /** For a seat in which no operation is running, or ever will be finished. */
    void breakIfEngaged(int seat) {
        if (engaged.test(seat)) {
            markBroken(seat);
        }
    }

    /** Throws if a participant is known to have died in an operation. */
    public void checkIntact() {
        long broken = region.getVolatile(offset);
        if (broken != 0) {
            throw new StorageException(
                    StorageException.Reason.DEAD_PARTICIPANT,
                    "Participant " + (broken - 1) + " of " + object
                            + " died or failed in the middle of an operation, so the others could wait for ever. "
                            + remedy);
        }
    }

    /** Throws if the liveness locks prove that a participant died in an operation. It reads every seat. */
    void checkForDeaths() {
        checkIntact();
        for (int seat = 0; seat < count; seat++) {
            long holder = holder(seat);
            // The first test spares the kernel. The last two rule out a clean end, and a successor's own operation.
            if (engaged.test(seat) && holder != 0 && hasEnded(holder) && engaged.test(seat) && holder(seat) == holder) {
                markBroken(seat);
                checkIntact();
            }
        }
    }

    private void markBroken(int seat) {
        // The first cause is the one to report: those who give up because of it leave their seats engaged too.
        region.compareAndSet(offset, 0, seat + 1);
    }

    private boolean hasEnded(long ticket) {
        return store.connections.clientTable().hasEnded(ticket);
    }

    private long holder(int seat) {
        return region.getVolatile(ticketWord(seat));
    }

    private long ticketWord(int seat) {
        return offset + TICKETS + (long) seat * Long.BYTES;
    }
}
