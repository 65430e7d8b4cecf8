package io.manyword.engine.heap;

/** Who holds each of the heap's {@link Stakes}. A holder loses one only by releasing it or by dying. */
public interface StakeLocks {
    /** How many stakes there are. */
    int COUNT = 1024;

    /** The zeroed bytes that the locks may use to record their holders. */
    int TABLE_BYTES = COUNT * 32;

    /** Never waits. False if the stake's holder may be alive. */
    boolean tryToClaim(int stake);

    void release(int stake);
}
