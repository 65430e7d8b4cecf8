package io.manyword.memory;

import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.ReadOnlyBufferException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A region over a file that any process may grow.
 *
 * <p>The file is addressed through a table of 1 MiB pages, so the table's bounds check is the region's too, and
 * growth maps only what is new. An access past the table looks at the file again before it fails, which is how a
 * process follows growth by others. Each page is mapped together with the next, so a range of up to a page is
 * contiguous wherever it starts. Nothing is ever unmapped by hand: the garbage collector does it once no thread
 * can reach the region.
 */
public abstract class MappedRegion extends Region implements AutoCloseable {
    static final int PAGE_SHIFT = 20;

    /** The unit in which files are mapped and grown. */
    public static final int PAGE_BYTES = 1 << PAGE_SHIFT;

    /** The largest region: 1 TiB. */
    public static final long MAX_BYTES = 1L << 40;

    static final int PAGE_MASK = PAGE_BYTES - 1;
    static final int PAGE_WORDS = PAGE_BYTES / Long.BYTES;

    /** Set in an offset that is negative, too large or misaligned. */
    static final long ILLEGAL_OFFSET_BITS = -MAX_BYTES | (Long.BYTES - 1);

    /** Up to this many words, straight-line code beats both a loop and the JVM's copy routine. */
    static final int FEW_WORDS = 4;

    private static final int MAX_PAGES_PER_MAPPING = 1024;

    private final GrowableFile file;
    private final boolean preTouch;
    private final boolean readOnly;
    /** Keeps even the replaced ones mapped, since places in them are still in use. */
    private final List<MappedByteBuffer> mappings = new ArrayList<>();

    private ByteBuffer[] mapped = new ByteBuffer[0];

    MappedRegion(GrowableFile file, boolean preTouch) {
        this.file = file;
        this.preTouch = preTouch;
        this.readOnly = file.readOnly();
    }

    /**
     * Opens an existing file. Bytes after its last whole page are out of reach.
     *
     * @param preTouch whether to fault in each page when it is mapped, instead of at its first use
     */
    public static MappedRegion open(Path path, boolean readOnly, boolean preTouch, Access access) {
        GrowableFile file = GrowableFile.open(path, readOnly);
        return access == Access.RAW ? RawRegion.over(file, preTouch) : VarHandleRegion.over(file, preTouch);
    }

    public final FileIdentity identity() {
        return file.identity();
    }

    /** A read-only view of what a {@link Packer} has put into this file, with its table at that offset. Closing either closes both. */
    public final MappedRegion unpacked(long table) {
        return PackedRegion.over(file, this, table);
    }

    /** The file's own bytes. That is this region, unless it is {@link #unpacked}. */
    public MappedRegion stored() {
        return this;
    }

    @Override
    public long size() {
        return Math.min(file.length() & -PAGE_BYTES, MAX_BYTES);
    }

    @Override
    public final void reserve(long size) {
        checkSize(file.path(), size);
        if (size > mappedBytes()) {
            file.growTo(size);
            mapNewPages();
        }
    }

    /** Returns once everything that any process has written to the file is on its disk. */
    public final void force() {
        file.force();
    }

    /** Closes the file. What is mapped stays readable and writable. */
    @Override
    public final void close() {
        file.close();
    }

    static void checkSize(Path path, long size) {
        if (size > MAX_BYTES) {
            throw new OutOfSpaceException(
                    path + " would need " + size + " bytes, but the limit is " + MAX_BYTES
                            + " (1 TiB). Spread the data over several stores.",
                    null);
        }
    }

    /** Takes the table of all pages mapped so far. */
    abstract void publish(ByteBuffer[] pages);

    /** Whether the range is legal and within a table of so many pages. */
    static boolean isMapped(long offset, int bytes, int pages) {
        return (offset & ILLEGAL_OFFSET_BITS) == 0 && offset + bytes <= (long) pages << PAGE_SHIFT;
    }

    /** Returns once the range is legal and in the published table. */
    final void follow(long offset, int bytes) {
        if ((offset & ILLEGAL_OFFSET_BITS) != 0 || offset + bytes > mapNewPages()) {
            throw outside(offset);
        }
    }

    final IndexOutOfBoundsException outside(long offset) {
        return new IndexOutOfBoundsException("Offset " + offset + " is not an aligned word within " + file.path()
                + ". If the file is damaged or truncated, restore it from a copy.");
    }

    static int pageOf(long offset) {
        return (int) (offset >>> PAGE_SHIFT);
    }

    @Override
    public final void readPlain(long offset, long[] target, int start, int words) {
        for (int done = 0; done < words; done += PAGE_WORDS) {
            int part = Math.min(words - done, PAGE_WORDS);
            readPlainAt(locate(offset + (long) done * Long.BYTES, part * Long.BYTES), target, start + done, part);
        }
    }

    @Override
    public final void writePlain(long offset, long[] source, int start, int words) {
        checkWritable();
        for (int done = 0; done < words; done += PAGE_WORDS) {
            int part = Math.min(words - done, PAGE_WORDS);
            writePlainAt(locate(offset + (long) done * Long.BYTES, part * Long.BYTES), source, start + done, part);
        }
    }

    @Override
    public final void copyPlain(long from, long to, int words) {
        checkWritable();
        for (int done = 0; done < words; done += PAGE_WORDS) {
            int part = Math.min(words - done, PAGE_WORDS);
            long skipped = (long) done * Long.BYTES;
            copyPlainAt(locate(from + skipped, part * Long.BYTES), locate(to + skipped, part * Long.BYTES), part);
        }
    }

    /** A raw write to a read-only mapping would crash the JVM. */
    final void checkWritable() {
        if (readOnly) {
            throw new ReadOnlyBufferException();
        }
    }

    private synchronized long mappedBytes() {
        return (long) mapped.length << PAGE_SHIFT;
    }

    private synchronized long mapNewPages() {
        int pageCount = pageOf(size());
        while (mapped.length < pageCount) {
            // The last page is mapped again, so that it runs on into the next.
            int first = Math.max(0, mapped.length - 1);
            int count = Math.min(pageCount - first, MAX_PAGES_PER_MAPPING);
            MappedByteBuffer mapping = file.map((long) first << PAGE_SHIFT, count << PAGE_SHIFT);
            if (preTouch) {
                mapping.load();
            }
            mappings.add(mapping);
            ByteBuffer[] pages = Arrays.copyOf(mapped, first + count);
            for (int i = 0; i < count; i++) {
                pages[first + i] = mapping.slice(i << PAGE_SHIFT, Math.min(2, count - i) << PAGE_SHIFT);
            }
            mapped = pages;
            publish(pages);
        }
        return mappedBytes();
    }
}
