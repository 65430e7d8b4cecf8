package io.manyword.storage.journal;

import static io.manyword.storage.journal.JournalState.DOUBTFUL;

import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.LogRecord;

/** One thread's means of moving records from the clients' buffers to the segment files. */
final class JournalWriter implements AutoCloseable {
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
        buffer.ensureCapacity(count * Long.BYTES);
        buffer.words.put(0, words, first, count);
        for (int at = 0; at < count; ) {
            long lead = words[first + at];
            int size = lead == LogRecord.FILLER ? 1 : LogRecord.words(lead);
            if (lead != LogRecord.FILLER) {
                buffer.seal(at * Long.BYTES, size * Long.BYTES, lineage + from + (long) at * Long.BYTES);
            }
            at += size;
        }
        segments.write(from, buffer.bytes, count * Long.BYTES);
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
