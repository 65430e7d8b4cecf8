package io.manyword.memory;

import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Mapped words through raw addresses, which are also its places. Each access ends in a reachability fence, since an
 * address alone does not keep its mapping from the garbage collector.
 */
final class RawRegion extends MappedRegion {
    private static final long FIRST_ELEMENT_OFFSET = RawMemory.ARRAY_BASE.of(long[].class);
    private static final long FIRST_BYTE_OFFSET = RawMemory.ARRAY_BASE.of(byte[].class);

    private volatile long[] pages = new long[0];

    private RawRegion(GrowableFile file, boolean preTouch) {
        super(file, preTouch);
    }

    static MappedRegion over(GrowableFile file, boolean preTouch) {
        return new RawRegion(file, preTouch);
    }

    @Override
    public long locate(long offset, int bytes) {
        long[] table = pages;
        if (!isMapped(offset, bytes, table.length)) {
            follow(offset, bytes);
            table = pages;
        }
        return table[pageOf(offset)] + (offset & PAGE_MASK);
    }

    @Override
    public long relocate(long offset) {
        return pages[pageOf(offset)] + (offset & PAGE_MASK);
    }

    @Override
    public long getPlain(long offset) {
        return getPlainAt(locate(offset, Long.BYTES));
    }

    @Override
    public long getAcquire(long offset) {
        return getVolatile(offset);
    }

    @Override
    public long getVolatile(long offset) {
        return getVolatileAt(locate(offset, Long.BYTES));
    }

    @Override
    public void setPlain(long offset, long value) {
        setPlainAt(writable(offset), value);
    }

    @Override
    public void setRelease(long offset, long value) {
        setReleaseAt(writable(offset), value);
    }

    @Override
    public void setVolatile(long offset, long value) {
        try {
            RawMemory.VOLATILE_STORE.into(null, writable(offset), value);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    @Override
    public boolean compareAndSet(long offset, long expected, long value) {
        return compareAndSetAt(writable(offset), expected, value);
    }

    @Override
    public long getPlainAt(long place) {
        try {
            return RawMemory.PLAIN_LOAD.from(null, place);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    @Override
    public long getVolatileAt(long place) {
        try {
            return RawMemory.VOLATILE_LOAD.from(null, place);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    @Override
    public void setPlainAt(long place, long value) {
        try {
            RawMemory.PLAIN_STORE.into(null, place, value);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    @Override
    public void setReleaseAt(long place, long value) {
        try {
            RawMemory.RELEASE_STORE.into(null, place, value);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    @Override
    public boolean compareAndSetAt(long place, long expected, long value) {
        try {
            return RawMemory.SWAP.at(null, place, expected, value);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    @Override
    public void readPlainAt(long place, long[] target, int start, int words) {
        if (words == 2) {
            target[start + 1] = getPlainAt(place + 8);
            target[start] = getPlainAt(place);
        } else if (words == FEW_WORDS) {
            target[start + 3] = getPlainAt(place + 24);
            target[start + 2] = getPlainAt(place + 16);
            target[start + 1] = getPlainAt(place + 8);
            target[start] = getPlainAt(place);
        } else if (words > FEW_WORDS) {
            copy(null, place, target, elementOffset(target, start, words), words);
        } else {
            target[start] = getPlainAt(place);
            if (words > 1) {
                target[start + 1] = getPlainAt(place + 8);
                target[start + 2] = getPlainAt(place + 16);
            }
        }
    }

    @Override
    public void writePlainAt(long place, long[] source, int start, int words) {
        if (words == 2) {
            setPairPlainAt(place, source[start], source[start + 1]);
        } else if (words == FEW_WORDS) {
            setPairPlainAt(place, source[start], source[start + 1]);
            setPairPlainAt(place + 16, source[start + 2], source[start + 3]);
        } else if (words > FEW_WORDS) {
            copy(source, elementOffset(source, start, words), null, place, words);
        } else {
            setPlainAt(place, source[start]);
            if (words > 1) {
                setPairPlainAt(place + 8, source[start + 1], source[start + 2]);
            }
        }
    }

    @Override
    public void copyPlainAt(long from, long to, int words) {
        if (words == 2) {
            setPairPlainAt(to, getPlainAt(from), getPlainAt(from + 8));
        } else if (words == FEW_WORDS) {
            setPairPlainAt(to, getPlainAt(from), getPlainAt(from + 8));
            setPairPlainAt(to + 16, getPlainAt(from + 16), getPlainAt(from + 24));
        } else if (words > FEW_WORDS) {
            copy(null, from, null, to, words);
        } else {
            setPlainAt(to, getPlainAt(from));
            if (words > 1) {
                setPairPlainAt(to + 8, getPlainAt(from + 8), getPlainAt(from + 16));
            }
        }
    }

    @Override
    public void readBytesAt(long place, byte[] target, int offset, int count) {
        copyBytes(null, place, target, byteOffset(target, offset, count), count);
    }

    @Override
    public void writeBytesAt(long place, byte[] source, int offset, int count) {
        copyBytes(source, byteOffset(source, offset, count), null, place, count);
    }

    @Override
    void publish(ByteBuffer[] buffers) {
        pages = Arrays.stream(buffers).mapToLong(RawMemory::addressOf).toArray();
    }

    private long writable(long offset) {
        checkWritable();
        return locate(offset, Long.BYTES);
    }

    private void copy(long @Nullable [] source, long from, long @Nullable [] target, long to, int words) {
        try {
            if (words <= ShortCopy.MOST_WORDS) {
                ShortCopy.words(source, from, target, to, words);
            } else {
                // The routine would end with a masked move, which also waits for the cache line after the last word.
                long bytes = (long) words * Long.BYTES;
                RawMemory.COPY.bytes(source, from, target, to, bytes & -(FEW_WORDS * Long.BYTES));
                ShortCopy.lastThree(source, from + bytes, target, to + bytes);
            }
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    private void copyBytes(@Nullable Object source, long from, @Nullable Object target, long to, long bytes) {
        try {
            RawMemory.COPY.bytes(source, from, target, to, bytes);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    private static long elementOffset(long[] array, int start, int words) {
        // The JIT knows this check, and makes one comparison of it. No caller's count is negative.
        return FIRST_ELEMENT_OFFSET + (long) Objects.checkIndex(start, array.length - words + 1) * Long.BYTES;
    }

    private static long byteOffset(byte[] array, int offset, int count) {
        return FIRST_BYTE_OFFSET + Objects.checkFromIndexSize(offset, count, array.length);
    }
}
