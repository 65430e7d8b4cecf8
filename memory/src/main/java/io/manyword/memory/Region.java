package io.manyword.memory;

/**
 * Shared memory as 64-bit words at byte offsets. Every shared access of every algorithm goes through a region, so
 * a test can schedule the shipped code one access at a time.
 *
 * <p>Each method is named after its {@link java.lang.invoke.VarHandle} ordering mode. An offset that is outside the
 * region or not a multiple of eight throws {@link IndexOutOfBoundsException}. New memory reads as zeros.
 *
 * <p>This is a class, not an interface, because the JIT inlines calls to a class's only loaded implementation
 * without a type check.
 */
public abstract class Region {
    public static final int MAX_LOCATED_BYTES = 1 << 20;

    protected Region() {}

    public abstract long getPlain(long offset);

    public abstract long getAcquire(long offset);

    public abstract long getVolatile(long offset);

    public abstract void setPlain(long offset, long value);

    public abstract void setRelease(long offset, long value);

    public abstract void setVolatile(long offset, long value);

    /** Has volatile ordering, and never fails spuriously. */
    public abstract boolean compareAndSet(long offset, long expected, long value);

    /** The bytes that exist now, counting what other processes have added. */
    public abstract long size();

    /**
     * Grows the region to at least {@code size} bytes that are safe to touch.
     *
     * @throws OutOfSpaceException if there is no room
     */
    public abstract void reserve(long size);

    /** Tells a simulated region that a rare branch ran, so that a test can insist on it. Does nothing otherwise. */
    public void reached(Enum<?> branch) {}

    /** Copies words out. The copy is not atomic. */
    public void readPlain(long offset, long[] target, int start, int words) {
        for (int i = 0; i < words; i++) {
            target[start + i] = getPlain(offset + (long) i * Long.BYTES);
        }
    }

    /** Copies words in. The copy is not atomic. */
    public void writePlain(long offset, long[] source, int start, int words) {
        for (int i = 0; i < words; i++) {
            setPlain(offset + (long) i * Long.BYTES, source[start + i]);
        }
    }

    /** Copies words between two ranges that do not overlap. The copy is not atomic. */
    public void copyPlain(long from, long to, int words) {
        for (int i = 0; i < words; i++) {
            setPlain(to + (long) i * Long.BYTES, getPlain(from + (long) i * Long.BYTES));
        }
    }

    /**
     * Checks a range of at most {@link #MAX_LOCATED_BYTES} once, for the hot paths. The <em>place</em> that it returns,
     * plus any word's distance within the range, goes to the methods whose names end in {@code At}. Those may check
     * nothing, so the caller must keep to the range, and write only if the region is writable.
     */
    public long locate(long offset, int bytes) {
        return offset;
    }

    /**
     * As {@link #locate}, and may check nothing. The range must be one that {@code locate} would accept, and a word at or
     * beyond its last must have been located before.
     */
    public long relocate(long offset) {
        return offset;
    }

    public long getPlainAt(long place) {
        return getPlain(place);
    }

    public long getVolatileAt(long place) {
        return getVolatile(place);
    }

    public void setPlainAt(long place, long value) {
        setPlain(place, value);
    }

    /** Sets a word and the next. */
    public void setPairPlainAt(long place, long first, long second) {
        setPlainAt(place, first);
        setPlainAt(place + Long.BYTES, second);
    }

    public void setReleaseAt(long place, long value) {
        setRelease(place, value);
    }

    public boolean compareAndSetAt(long place, long expected, long value) {
        return compareAndSet(place, expected, value);
    }

    /** Copies at least one word out. */
    public void readPlainAt(long place, long[] target, int start, int words) {
        readPlain(place, target, start, words);
    }

    /** Copies at least one word in. */
    public void writePlainAt(long place, long[] source, int start, int words) {
        writePlain(place, source, start, words);
    }

    /** Copies at least one word. */
    public void copyPlainAt(long from, long to, int words) {
        copyPlain(from, to, words);
    }

    /** Copies bytes out, from a place that need not be a word's. The copy is not atomic. */
    public void readBytesAt(long place, byte[] target, int offset, int count) {
        long word = 0;
        for (int i = 0; i < count; i++) {
            int within = (int) (place + i) & (Long.BYTES - 1);
            word = i == 0 || within == 0 ? getPlainAt(place + i - within) : word;
            target[offset + i] = (byte) (word >>> (within * Byte.SIZE));
        }
    }

    /** Copies bytes in, from the start of a word. What they leave of their last word may be zeroed. */
    public void writeBytesAt(long place, byte[] source, int offset, int count) {
        for (int done = 0; done < count; done += Long.BYTES) {
            long word = 0;
            for (int i = Math.min(Long.BYTES, count - done) - 1; i >= 0; i--) {
                word = (word << Byte.SIZE) | Byte.toUnsignedLong(source[offset + done + i]);
            }
            setPlainAt(place + done, word);
        }
    }
}
