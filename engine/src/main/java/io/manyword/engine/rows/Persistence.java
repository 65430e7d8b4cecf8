package io.manyword.engine.rows;

import org.jspecify.annotations.Nullable;

/**
 * What a client's commits need from outside the region.
 *
 * @param drain returns once every commit so far is written to the journal's files, or throws; null without a journal
 * @param afterCommit runs when a commit has its place in the journal, and before it returns
 */
public record Persistence(@Nullable Runnable drain, Runnable afterCommit) {
    /** For a region that has no journal. */
    public static final Persistence NONE = new Persistence(null, () -> {});
}
