package io.manyword.engine.rows;

import io.manyword.engine.heap.Pin;

/** Gets other clients' operations of either path out of one client's way, in a bounded number of steps. */
final class Helper {
    private static final OutOfLine.Action<Helper> REMOVE_MARK = Helper::decideAndRemoveMark;

    final MarkRemover remover;
    final RowDatasets datasets;
    final Hazard hazard;
    private final Slots slots;

    Helper(Slots slots, int slot, int patience) {
        this.slots = slots;
        remover = new MarkRemover(slots, slot, patience);
        hazard = new Hazard(slots, slot);
        datasets = new RowDatasets(slots, slot, remover, hazard);
    }

    /** Removes the mark that is on the row now, if any, after deciding its operation. */
    void removeMark(long row) {
        OutOfLine.run(REMOVE_MARK, this, row);
    }

    private void decideAndRemoveMark(long row) {
        long head = slots.region.getVolatile(row);
        if (Head.isPending(head)) {
            finishMarking(Head.slot(head), Status.of(Head.sequence(head), Status.MARKING));
        }
        remover.removeMark(row);
    }

    /** Returns once the slot's operation is decided, if it has got as far as checking the epoch or taking a ticket. */
    void decideCurrentOperation(int owner) {
        long status = slots.status(owner);
        if (Status.state(status) == Status.SOLO) {
            remover.decide(owner, Status.sequence(status));
        } else {
            finishMarking(owner, Status.with(status, Status.MARKING));
        }
    }

    private void finishMarking(int owner, long marking) {
        if (slots.status(owner) != marking) {
            return;
        }
        if (hazard.hasSlot()) {
            datasets.modify(owner, marking);
            return;
        }
        try (Pin pin = slots.heap.pin()) {
            pin.cover(Hazard.spanOf(slots, owner));
            datasets.modify(owner, marking);
        }
    }
}
