package io.manyword.engine.views;

import io.manyword.memory.Region;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The words of one viewer's hash table, which its next view uses again. A large table lies outside the Java heap. */
public final class RecordIndex {
    private static final int MIN_WORDS = 1 << 8;
    private static final int MAX_HEAP_WORDS = 1 << 19;

    private final Supplier<Region> scratch;
    private long[] heapWords = new long[0];
    private @Nullable Region mappedWords;

    /** Null while the table is in {@link #heapWords}. */
    private @Nullable Region inUse;

    private long mask;
    private long count;

    /** @param scratch makes a region that is this index's alone */
    public RecordIndex(Supplier<Region> scratch) {
        this.scratch = scratch;
    }

    /** Empties the table, and sizes it for twice what it last held. */
    void reset() {
        long words = Math.max(MIN_WORDS, Long.highestOneBit(3 * count));
        count = 0;
        if (words <= MAX_HEAP_WORDS) {
            if (heapWords.length < words) {
                heapWords = new long[(int) words];
            }
            Arrays.fill(heapWords, 0, (int) words, 0);
            inUse = null;
        } else {
            Region region = mappedWords == null ? scratch.get() : mappedWords;
            mappedWords = region;
            region.reserve(words * Long.BYTES);
            for (long word = 0; word < words; word++) {
                region.setPlain(word * Long.BYTES, 0);
            }
            inUse = region;
        }
        mask = words - 1;
    }

    /** Keeps the next table small enough for the heap, so that a short view after a long one clears little. */
    void forgetSize() {
        count = Math.min(count, MAX_HEAP_WORDS / 2);
    }

    boolean isFull() {
        return 4 * count > 3 * mask;
    }

    long get(long position) {
        Region region = inUse;
        return region == null ? heapWords[(int) (position & mask)] : region.getPlain((position & mask) * Long.BYTES);
    }

    void add(long position, long entry) {
        count++;
        replace(position, entry);
    }

    void replace(long position, long entry) {
        Region region = inUse;
        if (region == null) {
            heapWords[(int) (position & mask)] = entry;
        } else {
            region.setPlain((position & mask) * Long.BYTES, entry);
        }
    }
}
