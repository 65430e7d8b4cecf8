package io.manyword.engine.values;

import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import org.agrona.collections.Long2ObjectHashMap;

/** Reads the rows of a value space's maps, for those who see them only in records. The arrays are all of the object's. */
public final class UnitMapRows {
    /** The planes of each chunk so far, summed. */
    private final Long2ObjectHashMap<long[]> sums = new Long2ObjectHashMap<>();

    public static boolean isMapArray(List<RowArray> arrays, int array) {
        return array == arrays.size() - 2 && arrays.get(array + 1).holdsLongValues();
    }

    /** Gives the offset of each block in which the change of one row of the maps frees a unit. */
    public static void forEachFreedBlock(
            List<RowArray> arrays,
            long index,
            long[] before,
            int beforeStart,
            long[] after,
            int afterStart,
            LongConsumer action) {
        if (index % UnitMap.PLANES == UnitMap.TAKEN) {
            return;
        }
        int last = -1;
        for (int word = UnitMap.BITS; word < ValueSpace.MAP_WORDS; word++) {
            for (long bits = before[beforeStart + word] ^ after[afterStart + word]; bits != 0; bits &= bits - 1) {
                int block =
                        ((word - UnitMap.BITS) * Long.SIZE + Long.numberOfTrailingZeros(bits)) / ValueSpace.BLOCK_UNITS;
                if (block != last) {
                    last = block;
                    action.accept(arrays.get(arrays.size() - 1)
                            .allocate(index / UnitMap.PLANES * ValueSpace.CHUNK_BLOCKS + block));
                }
            }
        }
    }

    /** Takes one row of an object's maps. */
    public void add(long index, long[] words, int start) {
        UnitMap.merge(
                Arrays.copyOfRange(words, start, start + ValueSpace.MAP_WORDS),
                sums.computeIfAbsent(index / UnitMap.PLANES, chunk -> new long[ValueSpace.MAP_WORDS]));
    }

    /** Once it has all the maps: whether a word of a block's value belongs to a long value. The others hold leftovers. */
    public boolean isInUse(long block, int word) {
        long[] sum = sums.get(block / ValueSpace.CHUNK_BLOCKS);
        int inBlock = (word + RowFormat.HOME / Long.BYTES) / Piece.UNIT_WORDS - 1;
        int unit = (int) (block % ValueSpace.CHUNK_BLOCKS) * ValueSpace.BLOCK_UNITS + inBlock;
        return sum != null && inBlock >= 0 && UnitMap.next(sum, true, unit, unit + 1) == unit;
    }
}
