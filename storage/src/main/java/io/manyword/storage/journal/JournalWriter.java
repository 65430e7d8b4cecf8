package io.manyword.storage.journal;

import static io.manyword.storage.journal.JournalState.DOUBTFUL;

import io.manyword.engine.rows.LogCollector;

/** One thread's means of moving records from the clients' buffers to the segment files. */
final class JournalWriter implements AutoCloseable {
    final Segments segments;
    final SyncProof proof;
    private final Tenure tenure;
    private final JournalState state;
    private final LogCollector collector;
    private final StretchWriter stretch;
    private final Batches batches;
    private long checkedSegment = -1;
    private long doubt;

    JournalWriter(Tenure tenure, JournalState state, LogCollector collector, Batches batches) {
        this.tenure = tenure;
        this.state = state;
        this.collector = collector;
        this.batches = batches;
        segments = new Segments(tenure.directory, tenure.era, true);
        stretch = new StretchWriter(segments, tenure.era.lineage());
        proof = new SyncProof(tenure, state, segments, batches);
    }

    /** Writes every commit so far that is not written yet, and returns the position that the files now reach. */
    long drain() {
        long known = tenure.reached();
        boolean collected = collector.collect();
        long from = collector.from();
        tenure.checkNotBehind(from, known);
        if (collected) {
            checkPlace(from, collector.to());
            stretch.write(collector);
            if (collector.markWritten()) {
                batches.remember(stretch.batches);
            }
            tenure.checkReached(collector.to());
        }
        return collector.to();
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
