package io.manyword.engine.ordered;

import org.jspecify.annotations.Nullable;

/** The leaf that someone found last time. Work often stays in one place, such as at the best price of a book. */
final class LeafHint {
    @Nullable
    Tree tree;

    long number;
    long offset;
}
