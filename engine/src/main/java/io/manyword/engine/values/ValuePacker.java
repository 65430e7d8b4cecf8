package io.manyword.engine.values;

import static io.manyword.engine.values.ValueSpace.CHUNK_UNITS;
import static io.manyword.engine.values.ValueSpace.MAP_WORDS;

import io.manyword.engine.rows.RowCopy;
import io.manyword.memory.DamagedRegionException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.Arrays;

/** Copies one object's long values into a new space, one after another, so that the copy has no holes and no spares. */
public final class ValuePacker {
    private final ValueSpace space;
    private final RowCopy copy;
    private final byte[] bytes = new byte[CHUNK_UNITS * Piece.UNIT_BYTES];
    private final LongBuffer words =
            ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer();
    private final long[] unit = new long[Piece.UNIT_WORDS];
    private final long[] map = new long[MAP_WORDS];
    private int chunk;
    private int nextUnit;

    public ValuePacker(ValueSpace space, RowCopy copy) {
        this.space = space;
        this.copy = copy;
    }

    /**
     * Returns the value's reference in the copy.
     *
     * @param source has the value as of the copy's instant
     * @param object where the object lies, for errors
     */
    public long append(Rests source, long reference, int length, long object) {
        long first = pieceFor(length);
        for (int left = length; left > 0; ) {
            long piece = pieceFor(left);
            int share = Piece.share(piece, left);
            int start = share < left ? Long.BYTES : 0;
            if (!source.read(reference, length, length - left, bytes, start, share)) {
                throw new DamagedRegionException("a broken link to a long value, in the object", object);
            }
            left -= share;
            take(piece);
            if (left > 0) {
                words.put(0, pieceFor(left));
            }
            Arrays.fill(bytes, start + share, Piece.units(piece) * Piece.UNIT_BYTES, (byte) 0);
            for (int i = 0; i < Piece.units(piece); i++) {
                words.get(i * Piece.UNIT_WORDS, unit);
                copy.write(space.unitAddress(piece) + i, unit, unit.length);
            }
        }
        return first;
    }

    /** Writes the map of the last chunk. */
    public void finish() {
        copy.write(space.mapAddress(chunk, UnitMap.TAKEN), map, MAP_WORDS);
    }

    private long pieceFor(int left) {
        return Piece.of(chunk, nextUnit, Math.min(CHUNK_UNITS - nextUnit, Piece.unitsFor(left)));
    }

    private void take(long piece) {
        UnitMap.flip(map, 0, piece, 1);
        nextUnit += Piece.units(piece);
        if (nextUnit == CHUNK_UNITS) {
            finish();
            Arrays.fill(map, 0);
            chunk++;
            nextUnit = 0;
        }
    }
}
