package io.manyword.engine.rows;

import io.manyword.engine.krmw.RmwInternals;
import io.manyword.engine.views.ViewState;
import io.manyword.engine.views.ViewTable;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;

/** Watches the steps at which a slot's work takes effect. A mistake there seldom gets as far as a client's result. */
public final class SlotWatch {
    /** No scenario that watches has more views at once. */
    private static final int[] WATCHED_PLACES = {0, 1, 2, 3, 4, 5, 6, 7};

    private SlotWatch() {}

    /** Fails the run if a contended operation is marked or applied while it does not own every row that it opened. */
    public static void checkOwnership(Simulation simulation, Slots slots) {
        simulation.watchWrites(step -> {
            int slot = slotOfStatus(slots, step);
            int state = Status.state(step.value());
            if (slot >= 0 && (state == Status.MARKING || state == Status.APPLIED)) {
                simulation.look(() -> checkOwnsItsRows(slots, slot));
            }
        });
    }

    /** Fails the run if an abandoned operation ends while a row still has the version that a late helper would mark. */
    public static void checkRetirement(Simulation simulation, Slots slots) {
        long[] statuses = new long[slots.limits.slots()];
        simulation.watchWrites(step -> {
            int slot = slotOfStatus(slots, step);
            if (slot < 0) {
                return;
            }
            long before = statuses[slot];
            statuses[slot] = step.value();
            if (Status.state(before) == Status.ABANDONED
                    && step.value() == Status.of(Status.next(Status.sequence(before)), Status.IDLE)) {
                simulation.look(() -> checkRowsHaveMovedOn(slots, slot));
            }
        });
    }

    /** Runs the reader at each step that fixes the instant of a view or a snapshot. Its accesses are not steps. */
    public static void atSnapshotInstants(Simulation simulation, Slots slots, Runnable reader) {
        long[] states = new long[ViewTable.PLACES];
        // An onlooker, since a client that connects without steps may be the one who fixes it.
        simulation.lookAfterEachChange(() -> {
            for (int place : WATCHED_PLACES) {
                long state = slots.views.state(place);
                boolean hasOpened = state != states[place] && ViewState.of(state) == ViewState.OPEN;
                states[place] = state;
                if (hasOpened) {
                    reader.run();
                }
            }
        });
    }

    private static void checkOwnsItsRows(Slots slots, int slot) {
        long counts = slots.get(slot, Slots.ENTRY_COUNT);
        for (int index = 0; index < Descriptor.writtenCount(counts) + Descriptor.readCount(counts); index++) {
            long row = Descriptor.row(slots.region.getVolatile(Descriptor.item(slots, slot, index)));
            if (!RmwInternals.isOwnedBy(slots.region.getVolatile(row + RowFormat.PIN), slot)) {
                throw new AssertionError("Slot " + slot + " commits without owning the row at " + row);
            }
        }
    }

    private static void checkRowsHaveMovedOn(Slots slots, int slot) {
        for (int index = 0; index < Descriptor.writtenCount(slots, slot); index++) {
            long entry = Descriptor.item(slots, slot, index);
            long row = Descriptor.row(slots.region.getVolatile(entry));
            if (new Sighting(slots).look(row) == slots.region.getVolatile(entry + Descriptor.EXPECTED)) {
                throw new AssertionError("Slot " + slot + " leaves the row at " + row + " open to a late mark");
            }
        }
    }

    /** The slot whose status the step is on, or -1. */
    private static int slotOfStatus(Slots slots, Step step) {
        long stride = Slots.bytes(1) - Slots.bytes(0);
        long distance = step.offset() - slots.statusOffset(0);
        return distance >= 0 && distance % stride == 0 && distance / stride < slots.limits.slots()
                ? (int) (distance / stride)
                : -1;
    }
}
