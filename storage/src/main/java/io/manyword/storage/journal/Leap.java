package io.manyword.storage.journal;

import java.util.function.Consumer;

/** Makes a journal go on from other contents, so far ahead that nothing an old writer may still do can reach them. */
public final class Leap {
    /** More than the clients of a closed store can have committed and not yet written. */
    private static final long DISTANCE = 1L << 34;

    private Leap() {}

    /** Closes the era, and publishes a checkpoint from which the next recovery starts. */
    public static void writeCheckpoint(Directory directory, Era last, Consumer<Records.Sink> contents) {
        last.close(directory);
        JournalFiles files = new JournalFiles(directory);
        long reached = Math.max(
                files.segmentsOf(last).max().orElse(0) * last.segmentBytes(),
                Math.max(last.start(), files.newestCheckpointStart(last.lineage())));
        long start = (reached / DISTANCE + 2) * DISTANCE;
        new Checkpoint(start, last.lineage()).write(directory, start, contents, () -> start);
    }

    /** Once the era after the leap is published. Old writers keep their locks on a file that no longer has a name. */
    public static void discardThePast(Directory directory, Era next) {
        new JournalFiles(directory).deleteBefore(next, next.start(), next.start());
        directory.delete(JournalUsers.FILE_NAME);
    }
}
