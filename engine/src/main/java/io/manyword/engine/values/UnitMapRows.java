package io.manyword.engine.values;

import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import org.agrona.collections.Long2ObjectHashMap;

/** Reads the rows of a value space's spares and maps, for those who see them only in records. The arrays are all of the object's. */
public final class UnitMapRows {
    /** The planes of each chunk so far, summed. */
    private final Long2ObjectHashMap<long[]> sums = new Long2ObjectHashMap<>();

    /** Whether it is the spares or the maps. */
    public static boolean isMapArray(List<RowArray> arrays, int array) {
        int last = arrays.size() - 1;
        return array >= last - 2 && array < last && arrays.get(last).holdsLongValues();
    }

    /** Gives the offset of each block in which the change of one row of the maps frees a unit. */
    public static void forEachFreedBlock(
            List<RowArray> arrays,
            long address,
            long[] before,
            int beforeStart,
            long[] after,
            int afterStart,
            LongConsumer action) {
        RowArray blocks = arrays.get(arrays.size() - 1);
        long index = RowAddress.index(address);
        if (arrays.get(RowAddress.array(address)).words() == Spare.WORDS) {
            for (int i = 0, count = Spare.count(after, afterStart); i < count; i++) {
                long piece = after[afterStart + i];
                for (int block = Piece.firstBlock(piece); block <= Piece.lastBlock(piece); block++) {
                    action.accept(blocks.allocate((long) Piece.chunk(piece) * ValueSpace.CHUNK_BLOCKS + block));
                }
            }
            return;
        }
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
                    action.accept(blocks.allocate(index / UnitMap.PLANES * ValueSpace.CHUNK_BLOCKS + block));
                }
            }
        }
    }

    /** Takes one row of an object's spares or maps. */
    public void add(RowArray array, long index, long[] words, int start) {
        if (array.words() == Spare.WORDS) {
            Spare.forEachPiece(words, start, piece -> UnitMap.flip(sumOf(Piece.chunk(piece)), 0, piece, -1));
            return;
        }
        UnitMap.merge(Arrays.copyOfRange(words, start, start + ValueSpace.MAP_WORDS), sumOf(index / UnitMap.PLANES));
    }

    /** Once it has all the maps: whether a word of a block's value belongs to a long value. The others hold leftovers. */
    public boolean isInUse(long block, int word) {
        long[] sum = sums.get(block / ValueSpace.CHUNK_BLOCKS);
        int inBlock = Math.floorDiv(word - ValueSpace.FIRST_UNIT_WORD, Piece.UNIT_WORDS);
        int unit = (int) (block % ValueSpace.CHUNK_BLOCKS) * ValueSpace.BLOCK_UNITS + inBlock;
        return sum != null && inBlock >= 0 && UnitMap.next(sum, true, unit, unit + 1) == unit;
    }

    private long[] sumOf(long chunk) {
        return sums.computeIfAbsent(chunk, unused -> new long[ValueSpace.MAP_WORDS]);
    }
}
