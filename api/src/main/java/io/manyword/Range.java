package io.manyword;

import io.manyword.kinds.index.IndexWalk;
import io.manyword.kinds.index.KeyRange;
import org.jspecify.annotations.Nullable;

/**
 * The part of an {@link Index} that a {@link Scan} or an {@link IndexCursor} goes through. It is all of the index until
 * these methods narrow it, which they may only before the first step. Each returns this same object.
 *
 * <p>A number stands for its value in every numeric field, so {@code from(59)} in a {@code decimal(2)} is 59.00. A value
 * need not fit the field: a text that is too long for it simply lies between the texts that fit. A value of another type
 * throws {@link IllegalArgumentException}. Only a {@code BigDecimal}, and a {@code double} for a field that is none,
 * cause an allocation.
 *
 * <p>Null comes before every value, and after them in a descending field. So {@code prefix(null)} finds the nulls, and
 * {@code to(5)} includes them unless {@code after(null)} leaves them out.
 *
 * @param <R> the scan or the cursor
 */
public abstract sealed class Range<R extends Range<R>> permits Scan, IndexCursor {
    final IndexWalk walk;
    boolean started;

    Range(Index index) {
        walk = new IndexWalk(index.ordered);
    }

    abstract R self();

    /** Throws if the object may no longer be used. */
    void checkUsable() {}

    /**
     * Keeps the rows whose next field has this value. Call it once for each field, in the index's order, and before any bound.
     * After the index's own fields comes the table's key.
     */
    public final R prefix(long value) {
        unstarted().range.narrow(KeyRange.Role.PREFIX, value);
        return self();
    }

    /** As {@link #prefix(long)}, for a {@code double}. */
    public final R prefix(double value) {
        unstarted().range.narrow(KeyRange.Role.PREFIX, value);
        return self();
    }

    /** As {@link #prefix(long)}, for text, a {@code byte[]}, a {@code Boolean}, a {@code BigDecimal}, a boxed number or null. */
    public final R prefix(@Nullable Object value) {
        unstarted().range.narrow(KeyRange.Role.PREFIX, value);
        return self();
    }

    /** As {@link #prefix(long)}, for a decimal in units of its last place. */
    public final R prefixUnscaled(long value) {
        unstarted().range.narrowUnscaled(KeyRange.Role.PREFIX, value);
        return self();
    }

    /** Starts at this value of the field after the prefix, in the index's order: in a descending field that is the greatest. */
    public final R from(long value) {
        unstarted().range.narrow(KeyRange.Role.FROM, value);
        return self();
    }

    /** As {@link #from(long)}, for a {@code double}. */
    public final R from(double value) {
        unstarted().range.narrow(KeyRange.Role.FROM, value);
        return self();
    }

    /** As {@link #from(long)}, for text, a {@code byte[]}, a {@code Boolean}, a {@code BigDecimal}, a boxed number or null. */
    public final R from(@Nullable Object value) {
        unstarted().range.narrow(KeyRange.Role.FROM, value);
        return self();
    }

    /** As {@link #from(long)}, for a decimal in units of its last place. */
    public final R fromUnscaled(long value) {
        unstarted().range.narrowUnscaled(KeyRange.Role.FROM, value);
        return self();
    }

    /** As {@link #from(long)}, but leaves out the rows that have this very value. */
    public final R after(long value) {
        unstarted().range.narrow(KeyRange.Role.AFTER, value);
        return self();
    }

    /** As {@link #after(long)}, for a {@code double}. */
    public final R after(double value) {
        unstarted().range.narrow(KeyRange.Role.AFTER, value);
        return self();
    }

    /** As {@link #after(long)}, for text, a {@code byte[]}, a {@code Boolean}, a {@code BigDecimal}, a boxed number or null. */
    public final R after(@Nullable Object value) {
        unstarted().range.narrow(KeyRange.Role.AFTER, value);
        return self();
    }

    /** As {@link #after(long)}, for a decimal in units of its last place. */
    public final R afterUnscaled(long value) {
        unstarted().range.narrowUnscaled(KeyRange.Role.AFTER, value);
        return self();
    }

    /** Ends at this value of the field after the prefix, in the index's order, and includes the rows that have it. */
    public final R to(long value) {
        unstarted().range.narrow(KeyRange.Role.TO, value);
        return self();
    }

    /** As {@link #to(long)}, for a {@code double}. */
    public final R to(double value) {
        unstarted().range.narrow(KeyRange.Role.TO, value);
        return self();
    }

    /** As {@link #to(long)}, for text, a {@code byte[]}, a {@code Boolean}, a {@code BigDecimal}, a boxed number or null. */
    public final R to(@Nullable Object value) {
        unstarted().range.narrow(KeyRange.Role.TO, value);
        return self();
    }

    /** As {@link #to(long)}, for a decimal in units of its last place. */
    public final R toUnscaled(long value) {
        unstarted().range.narrowUnscaled(KeyRange.Role.TO, value);
        return self();
    }

    /** As {@link #to(long)}, but leaves out the rows that have this very value. */
    public final R before(long value) {
        unstarted().range.narrow(KeyRange.Role.BEFORE, value);
        return self();
    }

    /** As {@link #before(long)}, for a {@code double}. */
    public final R before(double value) {
        unstarted().range.narrow(KeyRange.Role.BEFORE, value);
        return self();
    }

    /** As {@link #before(long)}, for text, a {@code byte[]}, a {@code Boolean}, a {@code BigDecimal}, a boxed number or null. */
    public final R before(@Nullable Object value) {
        unstarted().range.narrow(KeyRange.Role.BEFORE, value);
        return self();
    }

    /** As {@link #before(long)}, for a decimal in units of its last place. */
    public final R beforeUnscaled(long value) {
        unstarted().range.narrowUnscaled(KeyRange.Role.BEFORE, value);
        return self();
    }

    /** Gives the same rows backwards. The bounds keep their meaning, so it starts at {@link #to(long)}. */
    public final R reversed() {
        unstarted().reverse();
        return self();
    }

    private IndexWalk unstarted() {
        checkUsable();
        if (started) {
            throw new IllegalStateException("The range is fixed once next has been called. Start another scan.");
        }
        return walk;
    }
}
