package io.manyword.memory;

import java.nio.ByteBuffer;
import java.nio.ReadOnlyBufferException;

/** A read-only view of a file that a {@link Packer} wrote, with the zeros back in their places. A place is an offset. */
final class PackedRegion extends MappedRegion {
    private static final long NOWHERE = -1;

    private final MappedRegion stored;
    private final long runs;
    private final long firstRun;
    private final long size;

    /** Most reads follow each other. Threads may race for it, since it is only where a search starts. */
    private int lastRun;

    private PackedRegion(GrowableFile file, MappedRegion stored, long table) {
        super(file, false);
        this.stored = stored;
        runs = stored.getPlain(table);
        firstRun = table + Long.BYTES;
        size = startOf(runs);
    }

    /** The type of the result keeps the JVM from loading this class for those who never call this. */
    static MappedRegion over(GrowableFile file, MappedRegion stored, long table) {
        return new PackedRegion(file, stored, table);
    }

    @Override
    public MappedRegion stored() {
        return stored;
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public long getPlain(long offset) {
        long at = storedAt(offset);
        return at == NOWHERE ? 0 : stored.getPlain(at);
    }

    @Override
    public long getAcquire(long offset) {
        return getPlain(offset);
    }

    @Override
    public long getVolatile(long offset) {
        return getPlain(offset);
    }

    @Override
    public void readPlainAt(long place, long[] target, int start, int words) {
        long span = (words - 1L) * Long.BYTES;
        long first = storedAt(place);
        if (first != NOWHERE && storedAt(place + span) == first + span) {
            stored.readPlain(first, target, start, words);
            return;
        }
        for (int i = 0; i < words; i++) {
            target[start + i] = getPlain(place + (long) i * Long.BYTES);
        }
    }

    @Override
    public void setPlain(long offset, long value) {
        throw new ReadOnlyBufferException();
    }

    @Override
    public void setRelease(long offset, long value) {
        setPlain(offset, value);
    }

    @Override
    public void setVolatile(long offset, long value) {
        setPlain(offset, value);
    }

    @Override
    public boolean compareAndSet(long offset, long expected, long value) {
        throw new ReadOnlyBufferException();
    }

    @Override
    void publish(ByteBuffer[] pages) {}

    private long storedAt(long offset) {
        if ((offset & ILLEGAL_OFFSET_BITS) != 0 || offset >= size) {
            throw outside(offset);
        }
        long run = lastRun;
        if (offset < startOf(run) || offset >= startOf(run + 1)) {
            run = search(offset);
            lastRun = (int) Math.min(run, Integer.MAX_VALUE);
        }
        long at = storedStartOf(run) + offset - startOf(run);
        return at < storedStartOf(run + 1) ? at : NOWHERE;
    }

    /** The last run that starts at or before the offset. */
    private long search(long offset) {
        long low = 0;
        for (long high = runs; high - low > 1; ) {
            long middle = (low + high) >>> 1;
            if (startOf(middle) <= offset) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private long startOf(long run) {
        return stored.getPlain(firstRun + run * Packer.RUN_BYTES);
    }

    private long storedStartOf(long run) {
        return stored.getPlain(firstRun + run * Packer.RUN_BYTES + Long.BYTES);
    }
}
