package io.manyword.memory;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.Arrays;

/** Mapped words through a {@link VarHandle}, which needs no JVM flag. */
final class VarHandleRegion extends MappedRegion {
    private static final VarHandle WORD = MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private volatile ByteBuffer[] pages = new ByteBuffer[0];

    /** The same pages, for copies. */
    private volatile LongBuffer[] views = new LongBuffer[0];

    private VarHandleRegion(GrowableFile file, boolean preTouch) {
        super(file, preTouch);
    }

    static MappedRegion over(GrowableFile file, boolean preTouch) {
        return new VarHandleRegion(file, preTouch);
    }

    @Override
    public long getPlain(long offset) {
        return (long) WORD.get(page(offset), indexOf(offset));
    }

    @Override
    public long getAcquire(long offset) {
        return (long) WORD.getAcquire(page(offset), indexOf(offset));
    }

    @Override
    public long getVolatile(long offset) {
        return (long) WORD.getVolatile(page(offset), indexOf(offset));
    }

    @Override
    public void setPlain(long offset, long value) {
        WORD.set(page(offset), indexOf(offset), value);
    }

    @Override
    public void setRelease(long offset, long value) {
        WORD.setRelease(page(offset), indexOf(offset), value);
    }

    @Override
    public void setVolatile(long offset, long value) {
        WORD.setVolatile(page(offset), indexOf(offset), value);
    }

    @Override
    public boolean compareAndSet(long offset, long expected, long value) {
        return WORD.compareAndSet(page(offset), indexOf(offset), expected, value);
    }

    @Override
    public long locate(long offset, int bytes) {
        if (!isMapped(offset, bytes, pages.length)) {
            follow(offset, bytes);
        }
        return offset;
    }

    @Override
    public long getPlainAt(long place) {
        return (long) WORD.get(pages[pageOf(place)], indexOf(place));
    }

    @Override
    public long getVolatileAt(long place) {
        return (long) WORD.getVolatile(pages[pageOf(place)], indexOf(place));
    }

    @Override
    public void setPlainAt(long place, long value) {
        WORD.set(pages[pageOf(place)], indexOf(place), value);
    }

    @Override
    public void setPairPlainAt(long place, long first, long second) {
        ByteBuffer page = pages[pageOf(place)];
        WORD.set(page, indexOf(place), first);
        WORD.set(page, indexOf(place) + Long.BYTES, second);
    }

    @Override
    public void setReleaseAt(long place, long value) {
        WORD.setRelease(pages[pageOf(place)], indexOf(place), value);
    }

    @Override
    public boolean compareAndSetAt(long place, long expected, long value) {
        return WORD.compareAndSet(pages[pageOf(place)], indexOf(place), expected, value);
    }

    @Override
    public void readPlainAt(long place, long[] target, int start, int words) {
        int at = indexOf(place);
        if (words > FEW_WORDS) {
            views[pageOf(place)].get(at / Long.BYTES, target, start, words);
            return;
        }
        ByteBuffer page = pages[pageOf(place)];
        target[start] = (long) WORD.get(page, at);
        if (words > 1) {
            target[start + 1] = (long) WORD.get(page, at + 8);
            if (words > 2) {
                target[start + 2] = (long) WORD.get(page, at + 16);
                if (words > 3) {
                    target[start + 3] = (long) WORD.get(page, at + 24);
                }
            }
        }
    }

    @Override
    public void writePlainAt(long place, long[] source, int start, int words) {
        int at = indexOf(place);
        if (words > FEW_WORDS) {
            views[pageOf(place)].put(at / Long.BYTES, source, start, words);
            return;
        }
        ByteBuffer page = pages[pageOf(place)];
        WORD.set(page, at, source[start]);
        if (words > 1) {
            WORD.set(page, at + 8, source[start + 1]);
            if (words > 2) {
                WORD.set(page, at + 16, source[start + 2]);
                if (words > 3) {
                    WORD.set(page, at + 24, source[start + 3]);
                }
            }
        }
    }

    @Override
    public void copyPlainAt(long from, long to, int words) {
        int read = indexOf(from);
        int write = indexOf(to);
        if (words > FEW_WORDS) {
            views[pageOf(to)].put(write / Long.BYTES, views[pageOf(from)], read / Long.BYTES, words);
            return;
        }
        ByteBuffer source = pages[pageOf(from)];
        ByteBuffer target = pages[pageOf(to)];
        WORD.set(target, write, (long) WORD.get(source, read));
        if (words > 1) {
            WORD.set(target, write + 8, (long) WORD.get(source, read + 8));
            if (words > 2) {
                WORD.set(target, write + 16, (long) WORD.get(source, read + 16));
                if (words > 3) {
                    WORD.set(target, write + 24, (long) WORD.get(source, read + 24));
                }
            }
        }
    }

    @Override
    public void readBytesAt(long place, byte[] target, int offset, int count) {
        pages[pageOf(place)].get(indexOf(place), target, offset, count);
    }

    @Override
    public void writeBytesAt(long place, byte[] source, int offset, int count) {
        pages[pageOf(place)].put(indexOf(place), source, offset, count);
    }

    @Override
    void publish(ByteBuffer[] buffers) {
        views = Arrays.stream(buffers)
                .map(page -> page.duplicate().order(ByteOrder.LITTLE_ENDIAN).asLongBuffer())
                .toArray(LongBuffer[]::new);
        pages = buffers;
    }

    private ByteBuffer page(long offset) {
        long place = locate(offset, Long.BYTES);
        return pages[pageOf(place)];
    }

    private static int indexOf(long offset) {
        return (int) offset & PAGE_MASK;
    }
}
