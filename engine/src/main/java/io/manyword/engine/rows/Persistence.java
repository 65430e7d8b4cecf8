package io.manyword.engine.rows;

import org.jspecify.annotations.Nullable;

/**
 * What a client's commits need from outside the region.
 *
 * @param drain returns once every commit so far is written to the journal's files, or throws; null without a journal
 * @param afterCommit runs when a commit has its place in the journal, and before it returns
 */
public record Persistence(Shadow.Source shadows, @Nullable Runnable drain, Runnable afterCommit) {
    /** For a region of which no snapshot is ever taken. */
    public static final Persistence NONE = new Persistence(
            new Shadow.Source() {
                @Override
                public void create(long snapshotId) {
                    throw new IllegalStateException("This region has no snapshots");
                }

                @Override
                public Shadow open(long snapshotId) {
                    throw new IllegalStateException("This region has no snapshots");
                }

                @Override
                public void discard(long snapshotId) {}
            },
            null,
            () -> {});
}
