package io.manyword.engine.rmr;

import io.manyword.memory.Region;

/**
 * Locality in the cache-coherent models (Figure 17): until another seat has seen a block, the seat that installed it
 * changes it in place. In the DSM model it does nothing.
 */
final class InPlaceChange {
    private final EcasBlock layout;
    private final Seat seat;
    private final Region region;
    private final boolean enabled;

    private long visiting = Ticket.NONE;
    private long block;
    private long stamp;
    private boolean own;

    /** The paper's seenBy and accessedBy are private to a seat, so they are kept here. */
    private boolean firstVisit;

    InPlaceChange(EcasBlock layout, Seat seat) {
        this.layout = layout;
        this.seat = seat;
        region = seat.region;
        enabled = seat.hall.locality == Locality.CACHED;
    }

    /** After this, nobody else changes the value of the pinned block. */
    void beginVisit(long ticket) {
        if (!enabled || ticket == visiting) {
            return;
        }
        block = layout.block(ticket);
        stamp = Ticket.stamp(ticket);
        own = region.getPlain(block + EcasBlock.INSTALLER) == seat.id + 1;
        if (!own) {
            seat.engage();
            region.setVolatile(block + EcasBlock.SEEN, stamp);
            seat.awaitOtherThan(layout.changing(block), stamp, RmrBranch.AWAITED_CHANGE_IN_PLACE);
        }
        firstVisit = !own;
        visiting = ticket;
    }

    void endVisit() {
        if (firstVisit) {
            region.setRelease(layout.accessed(block), stamp);
            firstVisit = false;
        }
    }

    /** Sets the value of the block being visited, if this seat installed it and no other has seen it. */
    boolean tryToChange(long value) {
        if (!own) {
            return false;
        }
        seat.engage();
        region.setVolatile(layout.changing(block), stamp);
        boolean unseen = region.getVolatile(block + EcasBlock.SEEN) != stamp;
        if (unseen) {
            region.reached(RmrBranch.CHANGED_IN_PLACE);
            region.setPlain(block + EcasBlock.VALUE, value);
        }
        region.setRelease(layout.changing(block), 0);
        if (!unseen) {
            // The RMRs to come are then owed to another seat's operation, as they would be on a hardware word.
            seat.awaitStamp(layout.accessed(block), stamp, RmrBranch.AWAITED_VISITOR);
        }
        return unseen;
    }
}
