package io.manyword.engine.heap;

import io.manyword.memory.Region;
import java.util.function.IntPredicate;

/**
 * The clock by which blocks are held. It ticks at each object's birth and death, and whoever may touch objects publishes
 * a <em>span</em> of its eras in one word: first:32, last:32. An object is held by every span that meets its life.
 */
public final class Eras {
    /** No era comes later. Each object takes a few, and a store has at most 2^24 objects. */
    public static final long LAST = 0xFFFF_FFFFL;

    /** Meets no life, and adds nothing to a {@link #union}. */
    public static final long NONE = span(LAST, 0);

    private final Region region;
    private final long offset;
    private volatile IntPredicate deaths = objectId -> false;

    Eras(Region region, long offset) {
        this.region = region;
        this.offset = offset;
    }

    public static long span(long first, long last) {
        return (first << Integer.SIZE) | (last & LAST);
    }

    public static long union(long one, long other) {
        return span(Math.min(one >>> Integer.SIZE, other >>> Integer.SIZE), Math.max(one & LAST, other & LAST));
    }

    /** Whether the span has an era from {@code birth} up to, but not including, {@code death}. */
    public static boolean meets(long span, long birth, long death) {
        return span >>> Integer.SIZE < death && (span & LAST) >= birth;
    }

    public long now() {
        return region.getVolatile(offset);
    }

    /** Returns an era that began during the call. */
    public long tick() {
        long before = now();
        // A CAS that fails has lost to another tick, which does as well.
        region.compareAndSet(offset, before, before + 1);
        return before + 1;
    }

    /** Whether the blocks of the object with that id may have been freed. */
    public boolean hasDied(int objectId) {
        return deaths.test(objectId);
    }

    /** Sets what answers {@link #hasDied}, since the engine knows no catalog. */
    public void learnDeathsFrom(IntPredicate catalog) {
        deaths = catalog;
    }

    /** For those who read the era on a hot path. */
    public long locate() {
        return region.locate(offset, Long.BYTES);
    }
}
