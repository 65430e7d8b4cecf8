package io.manyword.storage.journal;

import static io.manyword.storage.journal.JournalState.DOUBTFUL;

import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.LogRecord;

/** One thread's means of moving records from the clients' buffers to the segment files. */
final class JournalWriter implements AutoCloseable {
    /** A long stretch is written in parts, so that the heap need not hold it twice. */
    private static final int PART_WORDS = 1 << 17;

    final Segments segments;
    final SyncProof proof;
    private final Tenure tenure;
    private final JournalState state;
    private final LogCollector collector;
    private final long lineage;
    private final Records buffer = new Records();
    private long checkedSegment = -1;
    private long doubt;

    JournalWriter(Tenure tenure, JournalState state, LogCollector collector) {
        this.tenure = tenure;
        this.state = state;
        this.collector = collector;
        lineage = tenure.era.lineage();
        segments = new Segments(tenure.directory, tenure.era, true);
        proof = new SyncProof(tenure, state, segments);
    }

    /** Writes every commit so far that is not written yet, and returns the position that the files now reach. */
    long drain() {
        long known = tenure.reached();
        boolean collected = collector.collect();
        long from = collector.from();
        tenure.checkNotBehind(from, known);
        if (collected) {
            checkPlace(from, collector.to());
            write(collector, buffer, segments, lineage);
            collector.markWritten();
            tenure.checkReached(collector.to());
        }
        return collector.to();
    }

    /** Gives the collected records their checksums, and puts them in their place. */
    static void write(LogCollector collector, Records buffer, Segments segments, long lineage) {
        long from = collector.from();
        int count = (int) ((collector.to() - from) / Long.BYTES);
        long[] words = collector.words();
        int first = collector.firstWord();
        buffer.ensureCapacity(Math.min(count, PART_WORDS) * Long.BYTES);
        for (int done = 0; done < count; ) {
            long position = from + (long) done * Long.BYTES;
            int size = sizeOf(words[first + done]);
            done += size > PART_WORDS
                    ? writeLongRecord(words, first + done, position, buffer, segments, lineage)
                    : writeRecords(words, first + done, count - done, position, buffer, segments, lineage);
        }
    }

    /** Writes as many records as fit into one part, and returns their words. */
    private static int writeRecords(
            long[] words, int start, int count, long position, Records buffer, Segments segments, long lineage) {
        int length = Math.min(count, PART_WORDS);
        buffer.words.put(0, words, start, length);
        int at = 0;
        for (int size; at < length && (size = sizeOf(words[start + at])) <= PART_WORDS - at; at += size) {
            if (words[start + at] != LogRecord.FILLER) {
                buffer.seal(at * Long.BYTES, size * Long.BYTES, lineage + position + (long) at * Long.BYTES);
            }
        }
        segments.write(position, buffer.bytes, at * Long.BYTES);
        return at;
    }

    /** The checksum leads the record, so this goes through it twice. Returns its words. */
    private static int writeLongRecord(
            long[] words, int start, long position, Records buffer, Segments segments, long lineage) {
        int size = sizeOf(words[start]);
        for (int at = 0; at < size; at += PART_WORDS) {
            int length = Math.min(size - at, PART_WORDS);
            buffer.words.put(0, words, start + at, length);
            if (at == 0) {
                buffer.beginChecksum(0, lineage + position);
            }
            buffer.addToChecksum(0, length * Long.BYTES);
        }
        for (int at = 0; at < size; at += PART_WORDS) {
            int length = Math.min(size - at, PART_WORDS);
            buffer.words.put(0, words, start + at, length);
            if (at == 0) {
                buffer.words.put(0, buffer.sealed(words[start]));
            }
            segments.write(position + (long) at * Long.BYTES, buffer.bytes, length * Long.BYTES);
        }
        return size;
    }

    private static int sizeOf(long lead) {
        return lead == LogRecord.FILLER ? 1 : LogRecord.words(lead);
    }

    /** It can be used again, and then opens its files by name. */
    @Override
    public void close() {
        segments.close();
        checkedSegment = -1;
    }

    /** Fails if the stretch would go over records that this store did not write, or no longer has. */
    private void checkPlace(long from, long to) {
        long latestDoubt = state.get(DOUBTFUL);
        if (doubt != latestDoubt) {
            // The file that was found lost may be the one that is open here.
            doubt = latestDoubt;
            close();
        }
        if (segments.segmentOf(from) != checkedSegment || segments.segmentOf(to - 1) != checkedSegment) {
            tenure.checkEraFile();
            checkedSegment = segments.segmentOf(to - 1);
        }
        tenure.checkReached(segments.notedAsSynced(segments.segmentOf(from)));
    }
}
