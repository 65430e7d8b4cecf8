package io.manyword.engine.ordered;

/** Rare branches of the tree. */
public enum TreeBranch {
    DESCENDED_IN_TRANSACTION,
    SPLIT_LEAF,
    SPLIT_INNER,
    GREW,
    MERGED_LEAVES,
    MERGED_INNER,
    SHARED_CHILDREN,
    SHRANK,
    REUSED_NODE,
    SET_ASIDE_INNER,
    DROPPED_SKETCH
}
