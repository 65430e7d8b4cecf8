package io.manyword.engine.values;

import static io.manyword.engine.values.ValueSpace.MAP_WORDS;

import io.manyword.engine.rows.RowInspector;
import io.manyword.memory.DamagedRegionException;
import java.util.Arrays;
import java.util.function.LongConsumer;
import org.agrona.collections.LongArrayList;

/**
 * Holds a value space's maps against the values that its object's rows have, while writers run. It keeps a bit for each unit.
 *
 * <p>Every commit that links or unlinks a value writes a spare, or the maps of that value's chunks. So a finding about a chunk
 * counts if its map and all spares stayed the same from before the first row was read until after the last.
 */
public final class SpaceCheck {
    private final ValueSpace space;
    private final RowInspector rows;
    private final LongArrayList pieces = new LongArrayList();
    private final long[] plane = new long[MAP_WORDS];
    private final long[] map = new long[MAP_WORDS];

    /** By chunk: the versions of its planes at the start, and the units that values were seen to have. */
    private final long[][] versions;

    private final long[][] seen;
    private final boolean[] shared;
    private final long[] spareVersions;

    /** Comes before the first row is read. */
    public SpaceCheck(ValueSpace space, RowInspector rows) {
        this.space = space;
        this.rows = rows;
        int chunks = space.chunks();
        versions = new long[chunks][];
        Arrays.setAll(versions, this::readMap);
        seen = new long[chunks][MAP_WORDS];
        shared = new boolean[chunks];
        spareVersions = readSpares(this::count);
    }

    /** Follows a value's chain. False if that is nonsense. */
    public boolean follow(long reference, int length) {
        pieces.clear();
        return space.list(reference, length, pieces);
    }

    /** Counts the value that was followed last, whose row must have stood still meanwhile. */
    public void countFollowed() {
        for (int i = 0; i < pieces.size(); i++) {
            count(pieces.getLong(i));
        }
    }

    /**
     * Throws {@link DamagedRegionException} at the first fault.
     *
     * @param allCounted false if a row was too busy to be read, so that units may seem to have no value
     */
    public void finish(boolean allCounted) {
        if (!stoodStill(spareVersions, readSpares(piece -> {}))) {
            return;
        }
        for (int chunk = 0; chunk < seen.length; chunk++) {
            if (stoodStill(versions[chunk], readMap(chunk))) {
                String finding = findingIn(chunk, allCounted);
                if (!finding.isEmpty()) {
                    throw new DamagedRegionException(finding, space.mapRow(chunk, 0));
                }
            }
        }
    }

    private static boolean stoodStill(long[] before, long[] now) {
        return Arrays.equals(before, now) && Arrays.stream(now).noneMatch(read -> read == RowInspector.BUSY);
    }

    private void count(long piece) {
        int chunk = Piece.chunk(piece);
        if (chunk < seen.length) {
            int end = Piece.first(piece) + Piece.units(piece);
            shared[chunk] |= UnitMap.next(seen[chunk], true, Piece.first(piece), end) < end;
            UnitMap.flip(seen[chunk], 0, piece, 1);
        }
    }

    /** Returns the versions of the rows. */
    private long[] readSpares(LongConsumer action) {
        long[] spare = new long[Spare.WORDS];
        long[] read = new long[(int) space.spares().extent()];
        for (int slot = 0; slot < read.length; slot++) {
            read[slot] = SpareRows.inspect(space.spares(), slot, rows, spare);
            Spare.forEachPiece(spare, 0, action);
        }
        return read;
    }

    private String findingIn(int chunk, boolean allCounted) {
        if (!UnitMap.isCoherent(map)) {
            return "a broken map of long values";
        }
        if (shared[chunk]) {
            return "two long values in the same room, in the map";
        }
        for (int word = UnitMap.BITS; word < MAP_WORDS; word++) {
            if ((seen[chunk][word] & ~map[word]) != 0) {
                return "a long value in room that counts as free, in the map";
            }
        }
        long lost = map[UnitMap.COUNT] - seen[chunk][UnitMap.COUNT];
        return allCounted && lost > 0
                ? lost * Piece.UNIT_BYTES + " bytes that are in use but belong to no long value, in the map"
                : "";
    }

    /** Returns the versions of the planes. */
    private long[] readMap(int chunk) {
        long[] read = new long[UnitMap.PLANES];
        Arrays.fill(map, 0);
        for (int number = 0; number < read.length && space.exists(chunk); number++) {
            read[number] = rows.read(space.mapRow(chunk, number), MAP_WORDS, plane);
            UnitMap.merge(plane, map);
        }
        return read;
    }
}
