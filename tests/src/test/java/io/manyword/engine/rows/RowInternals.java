package io.manyword.engine.rows;

import io.manyword.engine.krmw.Contexts;
import io.manyword.memory.Region;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Lets tests set up and check what the transaction engine keeps to itself. */
public final class RowInternals {
    public static final long LAST_SEQUENCE = Head.SEQUENCE_MASK;

    private RowInternals() {}

    /** Gives an idle slot the sequence number of its next operation. */
    public static void setSequence(Slots slots, int slot, long sequence) {
        slots.region.setVolatile(slots.statusOffset(slot), Status.of(sequence, Status.IDLE));
    }

    /** The words of a slot's first journal buffer. */
    public static int logBufferWords() {
        return LogExtent.capacity(0);
    }

    public static boolean isRightOfWayClaimed(Slots slots) {
        return slots.region.getVolatile(slots.claimOffset) != 0;
    }

    public static long beatOffset(Slots slots, int slot) {
        return slots.offset(slot, Slots.BEAT);
    }

    public static long statusOffset(Slots slots, int slot) {
        return slots.statusOffset(slot);
    }

    /** Names a row in traces, and points the schedules at its head and its pin. */
    public static void showRow(Simulation simulation, long offset, int words, String name) {
        simulation.memory().label(offset, RowFormat.bytes(words), name);
        simulation.focus().addKeyWord(offset);
        simulation.focus().addKeyWord(offset + RowFormat.PIN);
    }

    /** The same for the words through which the slots decide operations, take tickets and cut snapshots. */
    public static void showSlots(Simulation simulation, Slots slots) {
        List.of(slots.epochOffset, slots.reservedOffset, slots.writtenOffset).forEach(simulation.focus()::addKeyWord);
        for (int slot = 0; slot < slots.limits.slots(); slot++) {
            simulation.memory().label(slots.statusOffset(slot), Slots.bytes(1) - Slots.bytes(0), "slot" + slot);
            simulation.focus().addKeyWord(slots.statusOffset(slot));
            for (int word : List.of(Slots.TICKET, Slots.LOG_EXTENT)) {
                simulation.focus().addKeyWord(slots.offset(slot, word));
            }
        }
    }

    /** Leaves the DCAS under the contended path to its own scenarios, so that a run can afford more commits. */
    public static void hurryThroughContexts(Simulation simulation, Slots slots) {
        long bytes = Contexts.bytes(slots.limits.slots());
        simulation.focus().hurryThrough(slots.heap.allocateInto(slots.contextsCell, bytes), bytes);
    }

    /** The slot whose contended operation takes effect with this write, or -1. */
    public static int slotAppliedBy(Slots slots, long offset, long value) {
        long stride = Slots.bytes(1) - Slots.bytes(0);
        long slot = Math.floorDiv(offset - slots.statusOffset(0), stride);
        boolean isStatus = slot >= 0 && slot < slots.limits.slots() && slots.statusOffset((int) slot) == offset;
        return isStatus && Status.state(value) == Status.APPLIED ? (int) slot : -1;
    }

    /** Allocates all of a slot's spares for rows of that size, with tags that wrap after one or two uses. */
    public static void ageSpares(Slots slots, int slot, int words) {
        int sizeClass = Buffers.sizeClass(words);
        SpareList list = new SpareList(slots, slot, sizeClass);
        for (int position = 0; position < slots.limits.writtenRows(); position++) {
            list.load(position);
            list.adopt(position, slots.names.away(slot, position, -2 - position % 2));
        }
    }

    /** Once every slot is recovered, each row must be at home and each buffer in exactly one spare list. */
    public static void checkEveryBufferHasOneOwner(Slots slots, List<Long> rows) {
        Region region = slots.region;
        for (long row : rows) {
            if (!Head.atHome(region.getVolatile(row))) {
                throw new AssertionError("The row at " + row + " is left away or marked");
            }
        }
        Map<Long, List<String>> owners = new HashMap<>();
        for (int slot = 0; slot < slots.limits.slots(); slot++) {
            for (int sizeClass = 0; sizeClass < Buffers.SIZE_CLASSES; sizeClass++) {
                collectOwners(slots, slot, sizeClass, owners);
            }
        }
        owners.forEach((buffer, lists) -> {
            if (lists.size() != 1) {
                throw new AssertionError("The buffer at " + buffer + " is owned by " + lists);
            }
        });
    }

    /** Once every slot is recovered, no spare of the row's size may be due for a version that the row has had. */
    public static void checkSparesHaveNewVersions(Slots slots, int words, Set<Long> headsOfRow) {
        for (int slot = 0; slot < slots.limits.slots(); slot++) {
            SpareList spares = new SpareList(slots, slot, Buffers.sizeClass(words));
            for (int position = 0; position < slots.limits.writtenRows(); position++) {
                spares.load(position);
                if (headsOfRow.contains(spares.version(position))) {
                    throw new AssertionError(
                            "Slot %d would publish version %x again".formatted(slot, spares.version(position)));
                }
            }
        }
    }

    private static void collectOwners(Slots slots, int slot, int sizeClass, Map<Long, List<String>> owners) {
        for (int position = 0; position < slots.names.count; position++) {
            long line = Buffers.line(slots, slot, sizeClass, position);
            if (line == 0) {
                return;
            }
            long allocated = Buffers.allocatedBy(slots, slot, sizeClass, position);
            if (allocated != 0) {
                long exchanged = slots.region.getVolatile(line + Buffers.SPARE);
                long owned = exchanged == 0 ? allocated : Buffers.offsetOf(slots, exchanged, sizeClass);
                owners.computeIfAbsent(allocated, buffer -> new ArrayList<>());
                owners.computeIfAbsent(owned, buffer -> new ArrayList<>())
                        .add("slot " + slot + " at position " + position);
            }
        }
    }

    public static long epochOffset(Slots slots) {
        return slots.epochOffset;
    }
}
