package io.manyword.engine.values;

/** The rare branches of long values. */
public enum ValueBranch {
    SPLIT_VALUE,
    WRAPPED_AROUND,
    USED_SMALL_HOLES,
    MET_LEASE,
    BROKE_LEASE,
    REUSED_WITHIN_ATTEMPT,
    USED_SPARE,
    FREED_IN_BULK
}
