package io.manyword.engine.rows;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The Java heap that one client's attempt takes beyond what a client keeps for reuse. All attempts of a JVM draw on one
 * budget, so that a transaction is refused before the heap runs out.
 */
public final class HeapShare {
    /** A client keeps its objects for this many rows, so attempts up to that size allocate nothing. */
    public static final int KEPT_ROWS = 4096;

    /** The same for each array of words. */
    public static final int KEPT_WORDS = 1 << 18;

    /** Objects beyond the kept ones are accounted for in steps of this many. */
    public static final int STEP_ROWS = 1024;

    private static final long MAX_HEAP = Runtime.getRuntime().maxMemory();
    private static final long BUDGET = MAX_HEAP / 4 * 3;
    private static final AtomicLong TAKEN = new AtomicLong();

    /** Longer arrays grow by half, not to double. */
    private static final int DOUBLED_WORDS = 1 << 21;

    private long held;

    /** The last refusal, until the attempt's owner clears it. It may have cut any step short, so the attempt must not go on. */
    public @Nullable TooLargeException refused;

    /** Whether the client holds more than it keeps, and so must shrink after the transaction. */
    public boolean isInUse() {
        return held != 0;
    }

    /** Whether the attempt holds enough to be blamed for a full heap. */
    public boolean isSubstantial() {
        return held > MAX_HEAP / 16;
    }

    /** Comes before the allocation. */
    public void take(long bytes) {
        long taken;
        do {
            taken = TAKEN.get();
            if (bytes > BUDGET - taken) {
                long others = taken - held;
                refused = refusal(others > 0 ? ", of which other transactions hold " + (others >> 20) + " MiB" : "");
                throw refused;
            }
        } while (!TAKEN.compareAndSet(taken, taken + bytes));
        held += bytes;
    }

    /** A copy of the array with room for at least that many words. */
    public long[] grown(long[] array, int words) {
        int length = Math.max(words, array.length < DOUBLED_WORDS ? 2 * array.length : array.length / 2 * 3);
        if (words <= KEPT_WORDS) {
            return Arrays.copyOf(array, Math.min(length, KEPT_WORDS));
        }
        take((long) length * Long.BYTES);
        long[] grown = Arrays.copyOf(array, length);
        giveBack(array.length > KEPT_WORDS ? (long) array.length * Long.BYTES : 0);
        return grown;
    }

    /** The array if a client keeps one of its size, and otherwise an empty one. */
    public static long[] kept(long[] array) {
        return array.length > KEPT_WORDS ? new long[0] : array;
    }

    /** For a heap that ran out within the budget, because the application holds much of it. */
    public static TooLargeException exhausted(Throwable error) {
        TooLargeException refusal = refusal(", but less was free");
        refusal.initCause(error);
        return refusal;
    }

    /** For what was taken, and has been let go. */
    public void giveBack(long bytes) {
        TAKEN.addAndGet(-bytes);
        held -= bytes;
    }

    void giveAllBack() {
        giveBack(held);
    }

    private static TooLargeException refusal(String detail) {
        return new TooLargeException("needs more of the Java heap than it can have. Transactions may take "
                + (BUDGET >> 20) + " MiB of this JVM's " + (MAX_HEAP >> 20) + " MiB" + detail
                + ". Split it, or give the JVM a larger heap with -Xmx.");
    }
}
