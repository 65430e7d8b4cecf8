package io.manyword;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rmr.Hall;
import io.manyword.memory.Region;
import io.manyword.storage.clients.ClientTable;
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
final class Seats {
    private static final int TICKETS = Long.BYTES;

    private final Store store;
    private final Region region;
    private final String object;
    private final long offset;
    private final int count;
    private final Hall hall;

    /** @param object names the object in errors */
    Seats(Store store, String object, long offset, int count, Hall hall) {
        this.store = store;
        this.region = store.region();
        this.object = object;
        this.offset = offset;
        this.count = count;
        this.hall = hall;
    }

    static long bytes(int count) {
        return BitUtil.align(TICKETS + (long) count * Long.BYTES, Heap.LINE_BYTES);
    }

    /** Gives the client the lowest free seat, without waiting. Only within the client's guard. */
    SeatHolder take(Client client) {
        if (client.slot == ClientTable.NONE) {
            throw store.readOnly("take part in " + object + ", whose participants all write to the file");
        }
        long ticket = store.ticketOf(client);
        for (int seat = 0; seat < count; seat++) {
            long holder = holder(seat);
            if ((holder == 0 || store.hasEnded(holder)) && region.compareAndSet(ticketWord(seat), holder, ticket)) {
                breakIfEngaged(seat);
                return new SeatHolder(this, seat, client.backOff);
            }
        }
        throw new IllegalStateException("There is no seat for another client in " + object + ": live clients hold all "
                + count + ". Close one of them, or create an object with more participants."
                + " If one has just died, try again.");
    }

    /** For a seat in which no operation is running, or ever will be finished. */
    void breakIfEngaged(int seat) {
        if (hall.isEngaged(seat)) {
            markBroken(seat);
        }
    }

    void checkIntact() {
        long broken = region.getVolatile(offset);
        if (broken != 0) {
            throw new DeadParticipantException("Participant " + (broken - 1) + " of " + object
                    + " died or failed in the middle of an operation, so the others could wait for ever."
                    + " Go on with an object of another name, or with a Register, which survives a death.");
        }
    }

    /** Throws if the liveness locks prove that a participant died in an operation. */
    void checkForDeaths() {
        checkIntact();
        for (int seat = 0; seat < count; seat++) {
            long holder = holder(seat);
            // The first test spares the kernel. The last two rule out a clean end, and a successor's own operation.
            if (hall.isEngaged(seat)
                    && holder != 0
                    && store.hasEnded(holder)
                    && hall.isEngaged(seat)
                    && holder(seat) == holder) {
                markBroken(seat);
                checkIntact();
            }
        }
    }

    private void markBroken(int seat) {
        // The first cause is the one to report: those who give up because of it leave their seats engaged too.
        region.compareAndSet(offset, 0, seat + 1);
    }

    private long holder(int seat) {
        return region.getVolatile(ticketWord(seat));
    }

    private long ticketWord(int seat) {
        return offset + TICKETS + (long) seat * Long.BYTES;
    }
}
