package io.manyword.engine.values;

import static io.manyword.engine.values.ValueSpace.BLOCK_UNITS;
import static io.manyword.engine.values.ValueSpace.BLOCK_WORDS;
import static io.manyword.engine.values.ValueSpace.CHUNK_BLOCKS;
import static io.manyword.engine.values.ValueSpace.MAP_WORDS;

import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.RowInspector;
import io.manyword.memory.Region;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Compares a value space's units with what they should be, in three bits for each. The last comparison of a unit counts, and
 * only if the unit is in use, since a free one may hold anything.
 */
public final class BlockComparison {
    /** Of each set of bits. */
    private static final int WORDS_PER_BLOCK = (BLOCK_UNITS + Long.SIZE - 1) / Long.SIZE;

    private final Region region;
    private final RowInspector inspector;
    private final RowArray spares;
    private final RowArray maps;
    private final RowArray blocks;
    private final long[] stored = new long[Piece.UNIT_WORDS];

    /** By block, a bit for each unit. */
    private long[] compared = new long[0];

    private long[] differing = new long[0];
    private long[] excused = new long[0];
    private boolean sparesRested = true;

    private BlockComparison(Region region, RowInspector inspector, RowArray spares, RowArray maps, RowArray blocks) {
        this.spares = spares;
        this.region = region;
        this.inspector = inspector;
        this.maps = maps;
        this.blocks = blocks;
    }

    /** For the object that has those arrays, or null if it has no value space. */
    public static @Nullable BlockComparison of(Region region, RowInspector inspector, List<RowArray> arrays) {
        int last = arrays.size() - 1;
        return last > 0 && arrays.get(last).holdsLongValues()
                ? new BlockComparison(region, inspector, arrays.get(last - 2), arrays.get(last - 1), arrays.get(last))
                : null;
    }

    /** At rest: whether the units in use are the same in the blocks of another store. */
    public boolean matches(Region other, RowArray otherBlocks) {
        long[] expected = new long[BLOCK_WORDS];
        for (long block = 0, extent = otherBlocks.extent(); block < extent; block++) {
            if (otherBlocks.find(block) != 0) {
                other.readPlain(otherBlocks.find(block) + RowFormat.HOME, expected, 0, BLOCK_WORDS);
                compareBlock(block, expected, 0);
            }
        }
        finishComparing();
        return firstDifferingBlock() < 0;
    }

    /** Takes the value that a row of the blocks should have. */
    public void compareBlock(long block, long[] expected, int start) {
        for (int unit = 0; unit < BLOCK_UNITS; unit++) {
            compare(block, unit, expected, start + ValueSpace.wordOfUnit(unit));
        }
    }

    /** Takes an item of a journal record. */
    public void compareUnit(long address, long[] expected, int start) {
        long number = RowAddress.index(address);
        compare(ValueSpace.blockOfUnit(number), Piece.first(number) % BLOCK_UNITS, expected, start);
    }

    /** Takes an item of a commit that may have taken effect while units were being compared. */
    public void excuseUnit(long address) {
        long number = RowAddress.index(address);
        long block = ValueSpace.blockOfUnit(number);
        if (track(block)) {
            int unit = Piece.first(number) % BLOCK_UNITS;
            excused[wordOf(block, unit)] |= 1L << unit;
        }
    }

    /** Compares with zeros the units that nothing has mentioned, and acquits those that are free now. */
    public void finishComparing() {
        excuseSpares();
        long[] zeros = new long[BLOCK_WORDS];
        long[] plane = new long[MAP_WORDS];
        long[] map = new long[MAP_WORDS];
        for (long block = 0, extent = blocks.extent(); block < extent; block++) {
            if (block % CHUNK_BLOCKS == 0) {
                readMap(block / CHUNK_BLOCKS, plane, map);
            }
            for (int unit = 0; unit < BLOCK_UNITS && track(block); unit++) {
                int inChunk = (int) (block % CHUNK_BLOCKS) * BLOCK_UNITS + unit;
                if (UnitMap.next(map, true, inChunk, inChunk + 1) != inChunk) {
                    differing[wordOf(block, unit)] &= ~(1L << unit);
                } else if ((compared[wordOf(block, unit)] & (1L << unit)) == 0) {
                    compare(block, unit, zeros, 0);
                }
            }
        }
    }

    /** The first block with a unit that is not as it should be, or -1. */
    public long firstDifferingBlock() {
        for (int word = 0; word < differing.length && sparesRested; word++) {
            if ((differing[word] & ~excused[word]) != 0) {
                return word / WORDS_PER_BLOCK;
            }
        }
        return -1;
    }

    /** Before the maps are read: a piece that has left a spare by then is free in those, or belongs to a later commit. */
    private void excuseSpares() {
        long[] spare = new long[Spare.WORDS];
        for (long slot = 0, slots = spares.extent(); slot < slots; slot++) {
            sparesRested &= SpareRows.inspect(spares, slot, inspector, spare) != RowInspector.BUSY;
            Spare.forEachPiece(spare, 0, piece -> {
                for (int unit = 0; unit < Piece.units(piece); unit++) {
                    excuseUnit(Piece.number(piece) + unit);
                }
            });
        }
    }

    /** A map that never rests counts as empty. */
    private void readMap(long chunk, long[] plane, long[] map) {
        Arrays.fill(map, 0);
        for (int number = 0; number < UnitMap.PLANES; number++) {
            long row = maps.find(chunk * UnitMap.PLANES + number);
            if (row == 0 || inspector.read(row, MAP_WORDS, plane) == RowInspector.BUSY) {
                Arrays.fill(map, 0);
                return;
            }
            UnitMap.merge(plane, map);
        }
    }

    private void compare(long block, int unit, long[] expected, int start) {
        if (track(block)) {
            long at = blocks.find(block) + RowFormat.HOME + (long) ValueSpace.wordOfUnit(unit) * Long.BYTES;
            region.readPlain(at, stored, 0, stored.length);
            boolean differs = !Arrays.equals(stored, 0, stored.length, expected, start, start + stored.length);
            compared[wordOf(block, unit)] |= 1L << unit;
            differing[wordOf(block, unit)] =
                    (differing[wordOf(block, unit)] & ~(1L << unit)) | (differs ? 1L << unit : 0);
        }
    }

    private static int wordOf(long block, int unit) {
        return (int) block * WORDS_PER_BLOCK + unit / Long.SIZE;
    }

    /** False for a block that has no space. None of its units is in use then. */
    private boolean track(long block) {
        if (blocks.find(block) == 0) {
            return false;
        }
        if (block * WORDS_PER_BLOCK >= compared.length) {
            int length = Math.toIntExact(blocks.extent() * WORDS_PER_BLOCK);
            compared = Arrays.copyOf(compared, length);
            differing = Arrays.copyOf(differing, length);
            excused = Arrays.copyOf(excused, length);
        }
        return true;
    }
}
