package io.manyword.memory;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.agrona.BitUtil;
import org.agrona.collections.Hashing;
import org.jspecify.annotations.Nullable;

/**
 * A region over a file that one thread has to itself, through a small cache. Unlike a mapping it is gone when closed,
 * so deleting the file later frees its space at once. It is fast only for nearly sequential use.
 */
public final class PrivateFileRegion extends Region implements AutoCloseable {
    static final int BLOCK_BYTES = 64 * 1024;
    private static final int CACHED_BLOCKS = 64;

    private static final class Block {
        final ByteBuffer bytes = ByteBuffer.allocate(BLOCK_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        long start = -1;
        boolean dirty;
    }

    private final Path path;
    private final ExistingFile file;
    private final @Nullable Block[] cache = new Block[CACHED_BLOCKS];

    /** The blocks that the file has. The others are zeros, and take no room until {@link #force}. */
    private final BitSet written = new BitSet();

    private long size;

    /** The file's length must be a multiple of {@link MappedRegion#PAGE_BYTES}. */
    public PrivateFileRegion(Path path) throws IOException {
        this.path = path;
        file = ExistingFile.forWriting(path);
        size = file.size();
        written.set(0, numberOf(size));
    }

    @Override
    public long getPlain(long offset) {
        return block(offset).bytes.getLong((int) offset & (BLOCK_BYTES - 1));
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
    public void setPlain(long offset, long value) {
        Block block = block(offset);
        block.bytes.putLong((int) offset & (BLOCK_BYTES - 1), value);
        block.dirty = true;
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
        boolean matches = getPlain(offset) == expected;
        if (matches) {
            setPlain(offset, value);
        }
        return matches;
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public void reserve(long wanted) {
        MappedRegion.checkSize(path, wanted);
        size = Math.max(size, BitUtil.align(wanted, MappedRegion.PAGE_BYTES));
    }

    @Override
    public void readPlain(long offset, long[] target, int start, int words) {
        for (int done = 0; done < words; ) {
            long at = offset + (long) done * Long.BYTES;
            int first = ((int) at & (BLOCK_BYTES - 1)) / Long.BYTES;
            int part = Math.min(words - done, BLOCK_BYTES / Long.BYTES - first);
            block(at).bytes.asLongBuffer().get(first, target, start + done, part);
            done += part;
        }
    }

    /** Writes everything to the disk. That includes the zeros, since a sparse file would fault when it is mapped on a full disk. */
    public void force() throws IOException {
        for (Block block : cache) {
            writeBack(block);
        }
        byte[] zeros = new byte[BLOCK_BYTES];
        for (int next = written.nextClearBit(0); next < numberOf(size); next = written.nextClearBit(next)) {
            write((long) next * BLOCK_BYTES, zeros);
        }
        file.force();
    }

    /** Discards what was not forced. */
    @Override
    public void close() {
        file.close();
    }

    /** True only if the block that starts there is all zeros. */
    boolean isUntouched(long start) {
        Block cached = cache[Hashing.hash(start, CACHED_BLOCKS - 1)];
        return !written.get(numberOf(start)) && (cached == null || cached.start != start);
    }

    private static int numberOf(long offset) {
        return Math.toIntExact(offset / BLOCK_BYTES);
    }

    private Block block(long offset) {
        long start = Objects.checkIndex(offset, size) & -BLOCK_BYTES;
        int place = Hashing.hash(start, CACHED_BLOCKS - 1);
        Block block = cache[place];
        if (block == null) {
            block = new Block();
            cache[place] = block;
        }
        if (block.start != start) {
            writeBack(block);
            try {
                if (!written.get(numberOf(start))) {
                    Arrays.fill(block.bytes.array(), (byte) 0);
                } else if (file.read(start, block.bytes.array(), 0, BLOCK_BYTES) < BLOCK_BYTES) {
                    throw new EOFException(path + " was cut short while it was being written");
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            block.start = start;
        }
        return block;
    }

    private void writeBack(@Nullable Block block) {
        if (block != null && block.dirty) {
            write(block.start, block.bytes.array());
            block.dirty = false;
        }
    }

    private void write(long position, byte[] bytes) {
        try {
            file.write(position, bytes, 0, bytes.length);
            written.set(numberOf(position));
        } catch (IOException e) {
            String message =
                    "A new store cannot be written beyond byte " + position + ": " + FileProblems.explain(e, path);
            throw FileProblems.isOutOfSpace(e, path)
                    ? new OutOfSpaceException(message, e)
                    : new UncheckedIOException(message, e);
        }
    }
}
