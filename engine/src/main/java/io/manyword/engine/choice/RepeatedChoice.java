package io.manyword.engine.choice;

import io.manyword.memory.Region;
import java.util.function.IntConsumer;

/**
 * The algorithm of Figures 1 to 3, for any number of objects of one size. A zeroed object is unlocked and has no value.
 *
 * <p>A proposal lands on one of two sides, at a geometrically distributed position. Choosing takes about the highest
 * occupied position of the current side, so each recent proposal has a like chance. Unlocking erases that side and turns
 * to the other.
 *
 * <p>Values have 32 bits, and zero is none. S and P hold a value and a 32-bit lock count. All accesses are volatile.
 *
 * <pre>
 * S, P, C[0][1..lambda], C[1][1..lambda], T[1..h]
 * </pre>
 */
public final class RepeatedChoice {
    public static final int NONE = 0;

    /** Rare branches. */
    public enum Branch {
        FOUND_BY_BINARY_SEARCH,
        AGREED_ON_PIVOT,
        CLEARED,
        UNLOCK_OVERTAKEN
    }

    private static final int PIVOT = 8;
    private static final int POSITIONS = 16;

    /** Below this the paper's formula for lambda has no answer. */
    private static final int SMALLEST_LOG = 3;

    private final Region region;
    private final Size size;

    /** The paper's constants. Positions above {@code erased} are left to {@code clear}. */
    public record Size(int phi, int lambda, int erased) {
        public static Size forClients(int clients) {
            return ofLog(ceilLog(clients));
        }

        /** For 2 to the power of {@code log} clients. Only beyond any real number has {@code clear} work to do. */
        public static Size ofLog(int log) {
            int clamped = Math.max(log, SMALLEST_LOG);
            int phi = ceilLog(clamped);
            int lambda = phi - 1;
            while (lambda < clamped) {
                lambda *= 2;
            }
            return new Size(phi, lambda, Math.min(5 * phi, lambda));
        }

        public int bytes() {
            return POSITIONS + (2 * lambda + treeNodes()) * Long.BYTES;
        }

        int treeNodes() {
            return lambda - erased;
        }

        private static int ceilLog(int value) {
            return Integer.SIZE - Integer.numberOfLeadingZeros(value - 1);
        }
    }

    public RepeatedChoice(Region region, Size size) {
        this.region = region;
        this.size = size;
    }

    /** A value that is proposed again may be erased as its earlier proposal would be. */
    public void propose(long object, int value, Coin coin) {
        int position = Math.min(Long.numberOfLeadingZeros(coin.next()) + 1, size.lambda());
        region.setVolatile(cell(object, coin.below(2), position), Integer.toUnsignedLong(value));
    }

    public void chooseAndLock(long object) {
        long state = region.getVolatile(object);
        int count = count(state);
        if (!isLocked(count)) {
            region.compareAndSet(object, state, pair(search(object, side(count)), count + 1));
        }
    }

    public void unlock(long object, int value, Coin coin) {
        long state = region.getVolatile(object);
        int count = count(state);
        if (!isLocked(count) || value(state) != value) {
            return;
        }
        long pivotCell = cell(object, side(count), size.phi());
        region.compareAndSet(object + PIVOT, pair(NONE, count - 1), pair(proposal(pivotCell), count));
        long agreed = region.getVolatile(object + PIVOT);
        // A later round's pivot is not this call's to erase.
        int pivot = count(agreed) == count ? value(agreed) : NONE;
        if (pivot != NONE) {
            region.reached(Branch.AGREED_ON_PIVOT);
            region.compareAndSet(pivotCell, Integer.toUnsignedLong(pivot), NONE);
        }
        if (!eraseLowPositions(object, state)) {
            region.reached(Branch.UNLOCK_OVERTAKEN);
            return;
        }
        boolean due = Integer.remainderUnsigned(count, size.lambda()) >= size.lambda() - 4;
        if (size.treeNodes() > 0 && count(agreed) == count && (pivot != NONE || due)) {
            clear(object, count, coin);
        }
        region.compareAndSet(object + PIVOT, pair(pivot, count), pair(NONE, count + 1));
        region.compareAndSet(object, state, pair(value, count + 1));
    }

    public int read(long object) {
        return value(region.getVolatile(object));
    }

    /** Gives the chosen value and every proposal, each as it is at a moment of its own, and {@link #NONE} for empty places. */
    public void forEachValue(long object, IntConsumer action) {
        action.accept(read(object));
        for (int side = 0; side < 2; side++) {
            for (int position = 1; position <= size.lambda(); position++) {
                action.accept(proposal(cell(object, side, position)));
            }
        }
    }

    private int search(long object, int side) {
        int low = 1;
        int high = size.lambda() + 1;
        int found = NONE;
        while (high - low > size.phi() - 1) {
            int middle = (low + high) / 2;
            int seen = proposal(cell(object, side, middle));
            if (seen == NONE) {
                high = middle;
            } else {
                low = middle;
                found = seen;
            }
        }
        int first = proposal(cell(object, side, 1));
        // Without a pivot the next unlock may not erase the high positions, and a value must not be chosen twice.
        if (proposal(cell(object, side, size.phi())) == NONE || low == 1) {
            low = 1;
            high = size.phi();
            found = first;
        } else {
            region.reached(Branch.FOUND_BY_BINARY_SEARCH);
        }
        for (int position = low + 1; position < high; position++) {
            int seen = proposal(cell(object, side, position));
            found = seen == NONE ? found : seen;
        }
        return found;
    }

    /** False if someone else has unlocked the object meanwhile. An empty position needs no check and no CAS. */
    private boolean eraseLowPositions(long object, long state) {
        for (int position = 1; position <= size.erased(); position++) {
            long cell = cell(object, side(count(state)), position);
            long seen = position == size.phi() ? NONE : region.getVolatile(cell);
            if (seen != NONE) {
                if (region.getVolatile(object) != state) {
                    return false;
                }
                region.compareAndSet(cell, seen, NONE);
            }
        }
        return true;
    }

    /** All callers erase random positions, and a tree of lock counts tells them when every one is done. */
    private void clear(long object, int count, Coin coin) {
        while (!hasReached(object, 1, count)) {
            int node = 1 + coin.below(size.treeNodes());
            long before = region.getVolatile(treeNode(object, node));
            boolean childrenDone = hasReached(object, 2 * node, count) && hasReached(object, 2 * node + 1, count);
            long cell = cell(object, side(count), size.erased() + node);
            long seen = region.getVolatile(cell);
            if (hasReached(object, 1, count)) {
                return;
            }
            region.compareAndSet(cell, seen, NONE);
            if (childrenDone && region.compareAndSet(treeNode(object, node), before, count) && node == 1) {
                region.reached(Branch.CLEARED);
            }
        }
    }

    /** Counts are odd, so a zero has reached none. The nodes beyond the tree have reached all. */
    private boolean hasReached(long object, int node, int count) {
        if (node > size.treeNodes()) {
            return true;
        }
        int reached = (int) region.getVolatile(treeNode(object, node));
        return reached != 0 && reached - count >= 0;
    }

    private int proposal(long cell) {
        return (int) region.getVolatile(cell);
    }

    private long cell(long object, int side, int position) {
        return object + POSITIONS + (long) (side * size.lambda() + position - 1) * Long.BYTES;
    }

    private long treeNode(long object, int node) {
        return cell(object, 2, node);
    }

    private static long pair(int value, int count) {
        return ((long) count << Integer.SIZE) | Integer.toUnsignedLong(value);
    }

    private static int value(long pair) {
        return (int) pair;
    }

    private static int count(long pair) {
        return (int) (pair >>> Integer.SIZE);
    }

    private static boolean isLocked(int count) {
        return (count & 1) == 1;
    }

    private static int side(int count) {
        return (count >>> 1) & 1;
    }
}
