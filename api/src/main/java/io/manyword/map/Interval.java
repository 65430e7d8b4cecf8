package io.manyword.map;

import io.manyword.kinds.keyed.KeyFormat;
import org.jspecify.annotations.Nullable;

/** The keys that a sub-map covers, in ascending order. An end that is null is open. */
record Interval(@Nullable End low, @Nullable End high) {
    static final Interval ALL = new Interval(null, null);

    record End(Object probe, boolean inclusive) {}

    boolean isAll() {
        return low == null && high == null;
    }

    @Nullable
    End end(boolean upper) {
        return upper ? high : low;
    }

    boolean contains(Object probe) {
        return !isBeyond(probe, false) && !isBeyond(probe, true);
    }

    boolean isBeyond(Object probe, boolean upper) {
        return excludes(new End(probe, true), upper);
    }

    /** Moves the ends that are not null inwards. */
    Interval narrow(@Nullable End newLow, @Nullable End newHigh) {
        checkCovers(newLow);
        checkCovers(newHigh);
        if (newLow != null && newHigh != null && KeyOrder.compareProbes(newLow.probe, newHigh.probe) > 0) {
            throw new IllegalArgumentException("The bounds " + KeyFormat.show(newLow.probe) + " and "
                    + KeyFormat.show(newHigh.probe) + " were given against the map's order. Swap them.");
        }
        return new Interval(newLow == null ? low : newLow, newHigh == null ? high : newHigh);
    }

    void checkContains(Object probe) {
        checkCovers(new End(probe, true));
    }

    @Override
    public String toString() {
        return (low == null ? "(..." : (low.inclusive ? "[" : "(") + KeyFormat.show(low.probe)) + ", "
                + (high == null ? "...)" : KeyFormat.show(high.probe) + (high.inclusive ? "]" : ")"));
    }

    private void checkCovers(@Nullable End other) {
        if (other != null && (excludes(other, false) || excludes(other, true))) {
            throw new IllegalArgumentException("The key " + KeyFormat.show(other.probe)
                    + " is outside this sub-map, which covers " + this + ". Use the whole map.");
        }
    }

    private boolean excludes(End other, boolean upper) {
        End own = end(upper);
        if (own == null) {
            return false;
        }
        int order = KeyOrder.compareProbes(other.probe, own.probe);
        return order == 0 ? other.inclusive && !own.inclusive : (order > 0) == upper;
    }
}
