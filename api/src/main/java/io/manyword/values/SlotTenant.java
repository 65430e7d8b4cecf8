package io.manyword.values;

import io.manyword.engine.rows.Slots;
import io.manyword.engine.values.Tenant;
import io.manyword.storage.clients.ClientTable;

/** The client that holds a slot, known by its ticket in the table of clients. */
record SlotTenant(ClientTable clients, Slots slots, int slot) implements Tenant {
    @Override
    public long ticket() {
        return clients.ticket(slot);
    }

    /** A commit that a dead client left on the contended path can still take effect, until its slot is idle again. */
    @Override
    public boolean isGone(long ticket, boolean thorough) {
        return (thorough ? clients.hasEnded(ticket) : clients.hasLeft(ticket))
                && !slots.isCommitting(clients.slotOf(ticket));
    }
}
