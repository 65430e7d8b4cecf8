package io.manyword.engine.rows;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;

/**
 * An item of a journal record that has only some {@link Parts} of a row: an address, the set of parts, and their words without gaps.
 * The address is in an array of its own, and its index is the row's array:4, index:32. No store has room for more wide rows than that.
 *
 * <p>Each {@code at} is the position after the address.
 */
public final class PartsItem {
    private static final int ARRAY = 14;
    private static final int INDEX_BITS = 32;

    /** Of the rows that are not wide, only a keyed table's buckets are worth cutting. */
    private static final int BUCKET_WORDS = 14;

    private PartsItem() {}

    /** Whether a row of that size can have such an item. */
    public static boolean suits(int words) {
        return words > Parts.MOST_WHOLE_WORDS || words == BUCKET_WORDS;
    }

    public static boolean isOne(long address) {
        return RowAddress.array(address) == ARRAY;
    }

    /** The address of the row, for an item of either kind. */
    public static long rowOf(long address) {
        if (!isOne(address)) {
            return address;
        }
        long index = RowAddress.index(address);
        return RowAddress.of(
                RowAddress.objectId(address), (int) (index >>> INDEX_BITS), index & ((1L << INDEX_BITS) - 1));
    }

    /** The words that follow the address in an item of either kind, whose row has that many. */
    public static int length(long[] body, int at, int words) {
        return isOne(body[at - 1]) ? 1 + Parts.wordsIn(parts(body, at, words), words) : words;
    }

    public static long parts(long[] body, int at, int words) {
        long parts = body[at];
        if (!suits(words) || parts == 0 || (parts & ~Parts.all(words)) != 0) {
            throw new DamagedRegionException("a journal record with parts that its row does not have", 0);
        }
        return parts;
    }

    /** Lays the item over a copy of the row from word {@code first} on, which starts there in the target. */
    public static void copy(long[] body, int at, int words, int first, long[] target, int start) {
        int shift = Parts.shift(words);
        int run = at + 1;
        for (long rest = parts(body, at, words); rest != 0; rest = Parts.afterRun(rest)) {
            int runStart = Parts.runStart(rest, shift);
            int runEnd = Parts.runEnd(rest, shift, words);
            int from = Math.max(first, runStart);
            if (from < runEnd) {
                System.arraycopy(body, run + from - runStart, target, start + from - first, runEnd - from);
            }
            run += runEnd - runStart;
        }
    }

    /** Writes an item of either kind into a row that nobody else has. */
    public static void store(long[] body, int at, int words, Region region, long row) {
        if (!isOne(body[at - 1])) {
            region.writePlain(row + RowFormat.HOME, body, at, words);
            return;
        }
        int shift = Parts.shift(words);
        int run = at + 1;
        for (long rest = parts(body, at, words); rest != 0; rest = Parts.afterRun(rest)) {
            int from = Parts.runStart(rest, shift);
            int count = Parts.runEnd(rest, shift, words) - from;
            region.writePlain(row + RowFormat.HOME + (long) from * Long.BYTES, body, run, count);
            run += count;
        }
    }

    /**
     * The parts in which a whole private copy differs from its row's home, or zero if an item of them would be no shorter than the row's.
     * That is right if the row's mark succeeds, since a home changes only after its head.
     */
    static long differing(Region memory, OpenRow row, long[] values) {
        int words = row.words;
        int shift = Parts.shift(words);
        long home = row.place + RowFormat.HOME;
        int start = row.start;
        long parts = 0;
        int at = 0;
        // A part has a multiple of four words.
        for (; at + 4 <= words; at += 4) {
            long place = home + (long) at * Long.BYTES;
            long difference = (memory.getPlainAt(place) ^ values[start + at])
                    | (memory.getPlainAt(place + Long.BYTES) ^ values[start + at + 1])
                    | (memory.getPlainAt(place + 2 * Long.BYTES) ^ values[start + at + 2])
                    | (memory.getPlainAt(place + 3 * Long.BYTES) ^ values[start + at + 3]);
            parts |= oneUnlessZero(difference) << (at >> shift);
        }
        for (; at < words; at++) {
            parts |= oneUnlessZero(memory.getPlainAt(home + (long) at * Long.BYTES) ^ values[start + at])
                    << (at >> shift);
        }
        return 1 + Parts.wordsIn(parts, words) < words ? parts : 0;
    }

    private static long oneUnlessZero(long value) {
        return (value | -value) >>> (Long.SIZE - 1);
    }

    /** Writes the item of those parts of a private copy to that place. */
    static void stage(Region memory, long place, OpenRow row, long parts, long[] values) {
        long index = ((long) RowAddress.array(row.address) << INDEX_BITS) | RowAddress.index(row.address);
        memory.setPairPlainAt(place, RowAddress.of(RowAddress.objectId(row.address), ARRAY, index), parts);
        int shift = Parts.shift(row.words);
        long to = place + 2 * Long.BYTES;
        for (long rest = parts; rest != 0; rest = Parts.afterRun(rest)) {
            int from = Parts.runStart(rest, shift);
            int count = Parts.runEnd(rest, shift, row.words) - from;
            memory.writePlainAt(to, values, row.start + from, count);
            to += (long) count * Long.BYTES;
        }
    }
}
