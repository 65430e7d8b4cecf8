package io.manyword.storage.journal;

import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.Slots;
import io.manyword.engine.rows.Tactics;
import java.util.Arrays;
import java.util.Objects;

/** The commits that a doubtful store file holds beyond its journal's end. They have no checksums, so they are only a guess. */
public final class Tail {
    private final LogCollector collector;

    /** It writes nothing to the file, which nobody may have open for writing. */
    public Tail(Slots slots, long journalEnd) {
        collector = new LogCollector(slots, Tactics.DEFAULT);
        collector.collectAtRest(journalEnd);
    }

    public boolean isEmpty() {
        return collector.from() == collector.to();
    }

    public long end() {
        return collector.to();
    }

    /** Returns whether the records follow each other without a gap, such as an aborted commit leaves. */
    public boolean replay(Records.Sink sink) {
        long[] words = collector.words();
        int end = collector.firstWord() + (int) ((collector.to() - collector.from()) / Long.BYTES);
        boolean inGap = false;
        boolean unbroken = true;
        for (int at = collector.firstWord(); at < end; ) {
            if (words[at] == LogRecord.FILLER) {
                inGap = true;
                at++;
            } else {
                int size = LogRecord.words(words[at]);
                Objects.checkFromToIndex(at + 1, at + size, end);
                sink.accept(LogRecord.type(words[at]), Arrays.copyOfRange(words, at + 1, at + size), size - 1);
                unbroken &= !inGap;
                at += size;
            }
        }
        return unbroken;
    }

    /** Adds them to the era, durably. Rival recoveries write the same bytes. */
    public void appendTo(Directory directory, Era era) {
        try (Segments segments = new Segments(directory, era, true)) {
            new StretchWriter(segments, era.lineage()).write(collector);
            segments.sync(collector.from(), collector.to());
        }
        directory.sync();
    }
}
