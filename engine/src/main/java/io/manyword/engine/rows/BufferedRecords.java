package io.manyword.engine.rows;

import io.manyword.memory.DamagedRegionException;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * The journal records that the slots' buffers hold. Unlike a {@link LogCollector} it decides no operation, and so
 * writes nothing.
 *
 * <p>Every commit whose ticket was taken before the call is among the two lists, or lies before the position that
 * {@link LogCollector#written} gives afterwards.
 *
 * @param committed in the journal's order
 * @param unsettled records of operations under way, which may or may not commit, and have no position
 */
public record BufferedRecords(List<Entry> committed, List<Entry> unsettled) {
    /** One record. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
    public record Entry(long position, int type, long[] body) {}

    private static final long NO_POSITION = -1;

    /** Leaves out the committed records that lie before {@code from}. */
    public static BufferedRecords read(Slots slots, long from) {
        BufferedRecords records = new BufferedRecords(new ArrayList<>(), new ArrayList<>());
        for (int slot = 0; slot < slots.limits.slots(); slot++) {
            records.readSlot(slots, slot, from);
        }
        records.committed.sort(Comparator.comparingLong(Entry::position));
        return records;
    }

    private void readSlot(Slots slots, int slot, long from) {
        // The operation under way comes first: if it ends meanwhile, its record is among the published ones, or void.
        long status = slots.status(slot);
        long staged = slots.get(slot, Slots.STAGED_EXTENT);
        long extent = slots.get(slot, Slots.LOG_EXTENT);
        if (Status.state(status) != Status.IDLE && LogExtent.sameGeneration(staged, extent) && staged > extent) {
            long[] words = copy(slots, slot, staged, LogExtent.words(extent));
            if (Status.sequence(slots.status(slot)) == Status.sequence(status)) {
                entriesAt(words, 0, slots.statusOffset(slot))
                        .forEach(entry -> unsettled.add(new Entry(NO_POSITION, entry.type(), entry.body())));
            }
        }
        extent = slots.get(slot, Slots.LOG_EXTENT);
        long[] words = copy(slots, slot, extent, 0);
        // A buffer starts again only when all its records are written.
        if (LogExtent.sameGeneration(extent, slots.get(slot, Slots.LOG_EXTENT))) {
            for (int at = 0; at < words.length; at += 1 + (int) LogRecord.span(words[at + 1])) {
                entriesAt(words, at, slots.statusOffset(slot)).stream()
                        .filter(entry -> entry.position() >= from)
                        .forEach(committed::add);
            }
        }
    }

    private static long[] copy(Slots slots, int slot, long extent, int first) {
        long buffer = LogBuffer.bufferOf(slots, slot, extent);
        long[] words = new long[LogExtent.words(extent) - first];
        slots.region.readPlain(buffer + (long) first * Long.BYTES, words, 0, words.length);
        VarHandle.acquireFence();
        return words;
    }

    /** The records that follow the word for their ticket. */
    private static List<Entry> entriesAt(long[] words, int at, long slotOffset) {
        if (!LogRecord.areWhole(words, at, words.length)) {
            throw new DamagedRegionException("a broken journal record in the buffer of the slot", slotOffset);
        }
        List<Entry> entries = new ArrayList<>(1);
        for (int lead = at + 1; lead <= at + LogRecord.span(words[at + 1]); lead += LogRecord.words(words[lead])) {
            entries.add(new Entry(
                    words[at] + (lead - at - 1L) * Long.BYTES,
                    LogRecord.type(words[lead]),
                    Arrays.copyOfRange(words, lead + 1, lead + LogRecord.words(words[lead]))));
        }
        return entries;
    }
}
