package io.manyword.storage.journal;

import io.manyword.engine.heap.Heap;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.util.function.Consumer;

/**
 * The room on a journal's disk. Only a checkpoint frees any, and it needs room first. So checkpoints come early on a
 * small disk, and a reserve file there holds the room for one in case the disk fills all the same.
 */
record JournalSpace(Directory directory, Heap heap, int segmentBytes) {
    private static final String RESERVE = "0000000000000000.reserve";
    private static final int STEP_BYTES = 256 * 1024;
    private static final long MARGIN_BYTES = 1 << 20;
    private static final long MAX_RESERVE_BYTES = 64 << 20;
    private static final int MIN_SEGMENT_BYTES = 64 * 1024;
    private static final int SEGMENTS_ON_A_DISK = 16;

    /** A disk with room for this many intervals between checkpoints gets no reserve. */
    private static final int AMPLE_INTERVALS = 8;

    /** Room comes back a segment at a time, so a small disk needs small ones. */
    static int largestSegment(Directory directory) {
        long share = Math.min(directory.usableBytes() / SEGMENTS_ON_A_DISK, Integer.MAX_VALUE);
        return Math.max(MIN_SEGMENT_BYTES, Integer.highestOneBit((int) share));
    }

    /** Frees what it can for the file of that era. False if lack of room is not the trouble. */
    static boolean freeForEra(Directory directory, Era era) {
        if (era.number() == 1 || directory.usableBytes() >= MARGIN_BYTES) {
            return false;
        }
        directory.delete(RESERVE);
        if (directory.usableBytes() < MARGIN_BYTES) {
            long checkpoint =
                    new JournalFiles(directory).newestCheckpoint(era.lineage()).start();
            // The era before, since the drafts of this one may be those of other recoveries.
            freeAll(directory, Era.read(directory, era.number() - 1), checkpoint);
        }
        return true;
    }

    /** Deletes all that recovery from that checkpoint does not need, except the reserve. */
    static void freeAll(Directory directory, Era era, long checkpoint) {
        JournalFiles files = new JournalFiles(directory);
        files.checkpointDrafts().forEach(directory::delete);
        files.forgetBefore(era, checkpoint);
    }

    /** The growth since the last checkpoint at which the next is due, for the sake of room alone. */
    long dueGrowth() {
        long room = room();
        return Math.max(Math.max((room - need()) / 2, room / 8), leastGrowth());
    }

    /** The growth at which writers must make that checkpoint, or wait for it. */
    long overdueGrowth() {
        long room = room();
        return Math.max(Math.max((room - need()) * 2, room / 4), 2 * leastGrowth());
    }

    /** Whether that many bytes can be kept for change feeds, and as many more written. */
    boolean canKeep(long bytes) {
        return room() - need() >= bytes;
    }

    boolean isAmple(long interval) {
        return directory.usableBytes() / AMPLE_INTERVALS >= interval;
    }

    boolean isShort() {
        return directory.usableBytes() < need();
    }

    /**
     * Gives up the reserve if a checkpoint needs it, but not to one that cannot fit: the segments would then take that
     * room, and the disk would stay full even after the store has shrunk.
     *
     * @param unwrittenBytes of the records that must be written first
     */
    void releaseReserveFor(Consumer<Records.Sink> contents, long unwrittenBytes) {
        if (!isShort() || reserveBytes() == 0) {
            return;
        }
        long[] left = {room() - unwrittenBytes};
        contents.accept((type, body, words) -> {
            left[0] -= (1L + words) * Long.BYTES;
            if (left[0] < 0) {
                throw new UncheckedIOException(
                        new FileSystemException(directory.toString(), null, "No space left on device"));
            }
        });
        directory.delete(RESERVE);
    }

    /**
     * The reserve takes at most a third of the room. It allows for a segment more, since a checkpoint cannot free the one that
     * it starts in. Any number of callers may write it at once.
     */
    void keepReserve(long interval) {
        long usable = directory.usableBytes();
        if (usable / AMPLE_INTERVALS >= interval) {
            return;
        }
        long size = reserveBytes();
        long wanted = Math.min(Math.min(need() + segmentBytes, MAX_RESERVE_BYTES), (usable + size) / 3);
        if (size + STEP_BYTES <= wanted) {
            byte[] zeros = new byte[STEP_BYTES];
            try (Directory.File file = directory.create(RESERVE)) {
                for (; size + STEP_BYTES <= wanted; size += STEP_BYTES) {
                    file.write(size, zeros, 0, STEP_BYTES);
                }
            }
        }
    }

    /** The heap holds the rows and the clients' unwritten records, so neither needs more room in the journal. */
    private long need() {
        return heap.top() + MARGIN_BYTES;
    }

    private long leastGrowth() {
        return Math.max(STEP_BYTES, heap.top() / 16);
    }

    private long room() {
        return directory.usableBytes() + reserveBytes();
    }

    private long reserveBytes() {
        Directory.Status reserve = directory.status(RESERVE);
        return reserve == null ? 0 : reserve.size();
    }
}
