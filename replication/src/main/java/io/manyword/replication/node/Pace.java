package io.manyword.replication.node;

import io.manyword.replication.raft.RaftSettings;
import io.manyword.storage.replica.BatchCutter;

/**
 * When a primary cuts its next batch, and how long it sleeps meanwhile. Ratis spends as much on an entry of one commit as the
 * nodes spend on some thousand commits, so batches grow with the load, unless somebody is waiting. Times are in nanoseconds.
 */
final class Pace {
    /** After a batch of so many bytes of journal, the load counts as heavy. */
    static final long HEAVY_BYTES = 256 * 1024;

    /** So much journal fills a batch, however well it packs. */
    static final long FULL_BYTES = (long) BatchCutter.MOST_PACKING * RaftSettings.BATCH_BYTES;

    /** Under heavy load, commits that nobody awaits gather for so many round trips. Those grow as processors get scarce. */
    static final int GATHERED_TRIPS = 3;

    private static final long LONGEST_GATHERING = 200_000_000;
    private static final long SHORTEST_PAUSE = 20_000;
    private static final long LONGEST_PAUSE = 1_000_000;
    private static final long SHORTEST_NUDGE = 2_000_000;

    private volatile long roundTrip;
    private long lastBatch;
    private boolean isHeavy;

    Pace(long now) {
        lastBatch = now;
    }

    void noteBatch(long now, long bytes) {
        lastBatch = now;
        isHeavy = bytes >= HEAVY_BYTES;
    }

    /** On any thread. */
    void noteRoundTrip(long time) {
        roundTrip = Math.min(time, LONGEST_GATHERING / GATHERED_TRIPS);
    }

    /** @param waiting the bytes of journal that no batch has yet */
    boolean isDue(long now, int inFlight, long waiting, boolean isAwaited) {
        if (waiting == 0 || inFlight >= RaftSettings.WINDOW) {
            return false;
        }
        if (waiting >= FULL_BYTES) {
            return true;
        }
        if (isAwaited) {
            return inFlight < 2;
        }
        return now - lastBatch >= GATHERED_TRIPS * roundTrip ? inFlight < 2 : inFlight == 0 && !isHeavy;
    }

    /**
     * Replicas learn that an entry is committed from the next one, so an empty one follows the last. It would delay a commit
     * that came just after it, so it waits for as long as the last batch took.
     */
    boolean isNudgeDue(long now, long lastCommit) {
        return now - lastCommit > Math.max(SHORTEST_NUDGE, roundTrip);
    }

    /** A confirmation ends the sleep, and a writer that has waited for it commits again at once. Nothing else can wake a node. */
    long pause(long now, int inFlight, long lastCommit) {
        long pause =
                inFlight >= 2 || isHeavy ? LONGEST_PAUSE : inFlight == 1 ? now - lastBatch : (now - lastCommit) / 16;
        return Math.max(SHORTEST_PAUSE, Math.min(pause, LONGEST_PAUSE));
    }
}
