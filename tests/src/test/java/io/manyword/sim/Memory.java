package io.manyword.sim;

import io.manyword.memory.OutOfSpaceException;
import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;

/** The simulated words, and which accesses to them would be remote. Caches and memory modules hold whole lines. */
public final class Memory {
    public static final int LINE_BYTES = 64;

    static final int REMOTE_WRITE_THROUGH = 1;
    static final int REMOTE_WRITE_BACK = 2;
    static final int REMOTE_DSM = 4;

    private static final int NOBODY = -1;

    // Shifts, since the quick compiler makes a call of each division of a long.
    private static final int WORD_SHIFT = Integer.numberOfTrailingZeros(Long.BYTES);
    private static final int LINE_SHIFT = Integer.numberOfTrailingZeros(LINE_BYTES);
    private static final int BLOCK_SHIFT = 9;
    private static final int BLOCK_WORDS = 1 << (BLOCK_SHIFT - WORD_SHIFT);

    private static final class Line {
        /** The clients with a valid copy, which are the same in both cache-coherent models. */
        final BitSet copies = new BitSet();

        int exclusiveOwner = NOBODY;
    }

    private record Range<T>(long end, T value) {}

    private final SparseArray<long[]> blocks = new SparseArray<>();
    private final SparseArray<Line> lines = new SparseArray<>();
    private final TreeMap<Long, Range<Integer>> localRanges = new TreeMap<>();
    private final TreeMap<Long, Range<String>> labels = new TreeMap<>();
    private long size;
    private long limit = Long.MAX_VALUE;

    /** Puts whole lines in a client's own memory module, for the DSM model. Elsewhere every access is remote. */
    public void placeLocally(long offset, long bytes, int client) {
        if (offset % LINE_BYTES != 0 || bytes % LINE_BYTES != 0) {
            throw new AssertionError(bytes + " bytes at " + offset + " share a line with another client's memory");
        }
        localRanges.put(offset, new Range<>(offset + bytes, client));
    }

    /** Names a range in traces. */
    public void label(long offset, long bytes, String name) {
        labels.put(offset, new Range<>(offset + bytes, name));
    }

    /** Makes growth beyond {@code bytes} fail, as on a full disk. */
    public void limitTo(long bytes) {
        limit = bytes;
    }

    static long wordAt(long offset) {
        return offset >> WORD_SHIFT;
    }

    long size() {
        return size;
    }

    void reserve(long bytes) {
        if (bytes > limit) {
            throw new OutOfSpaceException("The simulated disk is full.", null);
        }
        size = Math.max(size, bytes);
    }

    long get(long offset) {
        long[] block = blocks.get(checked(offset) >> BLOCK_SHIFT);
        return block == null ? 0 : block[indexInBlock(offset)];
    }

    void set(long offset, long value) {
        long[] block = blocks.get(checked(offset) >> BLOCK_SHIFT);
        if (block == null) {
            block = new long[BLOCK_WORDS];
            blocks.set(offset >> BLOCK_SHIFT, block);
        }
        block[indexInBlock(offset)] = value;
    }

    /** Updates the caches, and returns the models in which the access is remote. A failed CAS counts as a write. */
    int access(int client, long offset, boolean writes) {
        Line line = line(offset);
        Map.Entry<Long, Range<Integer>> local = localRanges.isEmpty() ? null : localRanges.floorEntry(offset);
        boolean own = local != null
                && offset < local.getValue().end()
                && local.getValue().value() == client;
        int remote = own ? 0 : REMOTE_DSM;
        if (writes) {
            remote |= REMOTE_WRITE_THROUGH | (line.exclusiveOwner == client ? 0 : REMOTE_WRITE_BACK);
            line.copies.clear();
            line.exclusiveOwner = client;
        } else if (!line.copies.get(client)) {
            remote |= REMOTE_WRITE_THROUGH | REMOTE_WRITE_BACK;
            line.exclusiveOwner = NOBODY;
        }
        line.copies.set(client);
        return remote;
    }

    String nameOf(long offset) {
        Map.Entry<Long, Range<String>> label = labels.floorEntry(offset);
        return label != null && offset < label.getValue().end()
                ? label.getValue().value() + "+" + (offset - label.getKey())
                : "@" + offset;
    }

    private Line line(long offset) {
        Line line = lines.get(checked(offset) >> LINE_SHIFT);
        if (line == null) {
            line = new Line();
            lines.set(offset >> LINE_SHIFT, line);
        }
        return line;
    }

    private static int indexInBlock(long offset) {
        return (int) (offset >> WORD_SHIFT) & (BLOCK_WORDS - 1);
    }

    private long checked(long offset) {
        if (offset < 0 || offset >= size || (offset & (Long.BYTES - 1)) != 0) {
            throw notAWord(offset);
        }
        return offset;
    }

    private AssertionError notAWord(long offset) {
        return new AssertionError("Offset " + offset + " is not an aligned word of a region of " + size + " bytes");
    }
}
