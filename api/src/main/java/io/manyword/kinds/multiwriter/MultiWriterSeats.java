package io.manyword.kinds.multiwriter;

import io.manyword.memory.Region;
import io.manyword.storage.OpenStore;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.clients.Connection;

/**
 * The seats of one role in a multi-writer register: a word each, with the ticket of the client that took it last,
 * or zero. Nothing is written when a client goes, so one that closes and one that dies leave the same thing behind.
 */
public final class MultiWriterSeats {
    private final OpenStore store;
    private final String register;
    private final String role;
    private final long offset;
    private final int seats;

    public MultiWriterSeats(OpenStore store, String register, String role, long offset, int seats) {
        this.store = store;
        this.register = register;
        this.role = role;
        this.offset = offset;
        this.seats = seats;
    }

    /** Returns the client's seat, taking one if need be. It looks at each seat once. Only within the client's guard. */
    public int seatOf(Connection client) {
        Region region = store.contents.region;
        ClientTable clients = store.connections.clientTable();
        long ticket = clients.ticket(client.slot());
        for (int seat = 0; seat < seats; seat++) {
            if (region.getVolatile(word(seat)) == ticket) {
                return seat;
            }
        }
        for (int seat = 0; seat < seats; seat++) {
            long holder = region.getVolatile(word(seat));
            if ((holder == 0 || clients.hasEnded(holder)) && region.compareAndSet(word(seat), holder, ticket)) {
                return seat;
            }
        }
        throw new IllegalStateException(register + " has no seat for another " + role + ": live clients hold all "
                + seats + ". Close one of them, or create a register with more " + role + "s."
                + " If one has just died, try again.");
    }

    private long word(int seat) {
        return offset + (long) seat * Long.BYTES;
    }
}
