package io.manyword.sim;

import io.manyword.memory.OutOfSpaceException;
import java.util.Map;
import java.util.TreeMap;

/** The simulated words, and which accesses to them would be remote. Caches and memory modules hold whole lines. */
public final class Memory {
    public static final int LINE_BYTES = 64;

    static final int REMOTE_WRITE_THROUGH = 1;
    static final int REMOTE_WRITE_BACK = 2;
    static final int REMOTE_DSM = 4;

    private record Range<T>(long end, T value) {}

    private final SparseArray<Block> blocks = new SparseArray<>();
    private final TreeMap<Long, Range<Integer>> localRanges = new TreeMap<>();
    private final TreeMap<Long, Range<String>> labels = new TreeMap<>();
    private long lastNumber = -1;
    private Block last;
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
        Block block = find(offset);
        return block == null ? 0 : block.get(offset);
    }

    void set(long offset, long value) {
        blockOf(offset).set(offset, value);
    }

    Block blockOf(long offset) {
        if (find(offset) == null) {
            last = new Block();
            blocks.set(lastNumber, last);
        }
        return last;
    }

    /** Updates the caches, and returns the models in which the access is remote. A failed CAS counts as a write. */
    int access(int client, long offset, boolean writes) {
        Map.Entry<Long, Range<Integer>> local = localRanges.isEmpty() ? null : localRanges.floorEntry(offset);
        boolean own = local != null
                && offset < local.getValue().end()
                && local.getValue().value() == client;
        return (own ? 0 : REMOTE_DSM) | blockOf(offset).access(client, offset, writes);
    }

    String nameOf(long offset) {
        Map.Entry<Long, Range<String>> label = labels.floorEntry(offset);
        return label != null && offset < label.getValue().end()
                ? label.getValue().value() + "+" + (offset - label.getKey())
                : "@" + offset;
    }

    /** Most accesses are near the one before. */
    private Block find(long offset) {
        long number = checked(offset) >> Block.SHIFT;
        if (number != lastNumber) {
            lastNumber = number;
            last = blocks.get(number);
        }
        return last;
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
