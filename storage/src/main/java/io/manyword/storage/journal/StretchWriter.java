package io.manyword.storage.journal;

import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.LogRecord;
import org.agrona.collections.LongArrayList;

/** One thread's means of giving collected records their checksums, and putting them in their place in {@link Batches}. */
final class StretchWriter {
    /** A longer record is written in parts, so that the heap need not hold it twice. */
    private static final int PART_WORDS = 1 << 17;

    /** Those of the last stretch, as {@link Batches#of} packs them. */
    final LongArrayList batches = new LongArrayList();

    private final Segments segments;
    private final long lineage;
    private final Records buffer = new Records();

    StretchWriter(Segments segments, long lineage) {
        this.segments = segments;
        this.lineage = lineage;
    }

    void write(LogCollector collector) {
        batches.clear();
        long[] words = collector.words();
        int at = collector.firstWord();
        for (long position = collector.from(), to = collector.to(); position < to; ) {
            int done = sizeOf(words[at]) > PART_WORDS
                    ? writeLongRecord(words, at, position)
                    : writeBatch(words, at, position, Math.min(to, Batches.blockEnd(position, segments)));
            at += done;
            position += (long) done * Long.BYTES;
        }
    }

    /** Writes the records that start before {@code end}, as far as the first long one, and returns their words. */
    private int writeBatch(long[] words, int start, long position, long end) {
        int block = (int) ((end - position + Long.BYTES - 1) / Long.BYTES);
        load(words, start, 0, block);
        int at = 0;
        int last = 0;
        for (int size; at < block && (size = sizeOf(words[start + at])) <= PART_WORDS; at += size) {
            if (at + size > block) {
                load(words, start, block, at + size);
            }
            if (words[start + at] != LogRecord.FILLER) {
                buffer.seal(at * Long.BYTES, size * Long.BYTES, lineage + position + (long) at * Long.BYTES);
                last = at;
            }
        }
        segments.write(position, buffer.bytes, at * Long.BYTES);
        batches.addLong(Batches.of(position, position + (long) last * Long.BYTES));
        return at;
    }

    /** The checksum leads the record, so this goes through it twice. Returns its words. */
    private int writeLongRecord(long[] words, int start, long position) {
        int size = sizeOf(words[start]);
        for (int at = 0; at < size; at += PART_WORDS) {
            int length = Math.min(size - at, PART_WORDS);
            load(words, start + at, 0, length);
            if (at == 0) {
                buffer.beginChecksum(0, lineage + position);
            }
            buffer.addToChecksum(0, length * Long.BYTES);
        }
        for (int at = 0; at < size; at += PART_WORDS) {
            int length = Math.min(size - at, PART_WORDS);
            load(words, start + at, 0, length);
            if (at == 0) {
                buffer.words.put(0, buffer.sealed(words[start]));
            }
            segments.write(position + (long) at * Long.BYTES, buffer.bytes, length * Long.BYTES);
        }
        return size;
    }

    /** Fills that range of the buffer, whose first word stands for the one at {@code start}. */
    private void load(long[] words, int start, int from, int to) {
        buffer.ensureCapacity(to * Long.BYTES);
        buffer.words.put(from, words, start + from, to - from);
    }

    private static int sizeOf(long lead) {
        return lead == LogRecord.FILLER ? 1 : LogRecord.words(lead);
    }
}
