package io.manyword.engine.values;

import io.manyword.engine.rows.RowAddress;
import org.agrona.collections.Long2LongHashMap;
import org.agrona.collections.LongArrayList;

/** The units that one journal record has. The units of a piece follow each other there. It is reused from record to record. */
public final class RecordedUnits extends Units {
    private static final long MISSING = -1;
    private static final int ITEM_WORDS = 1 + Piece.UNIT_WORDS;
    private static final int KEPT_UNITS = 1 << 14;
    private static final long[] NO_RECORD = {};

    /** By a unit's address: where its words start in the record. */
    private Long2LongHashMap starts = new Long2LongHashMap(MISSING);

    private final LongArrayList added = new LongArrayList();
    private long[] record = NO_RECORD;
    private int objectId;

    public void clear() {
        record = NO_RECORD;
        if (starts.size() > KEPT_UNITS) {
            starts = new Long2LongHashMap(MISSING);
        }
        // Clearing the whole map would cost as much as the largest record did.
        while (!added.isEmpty()) {
            starts.remove(added.removeAt(added.size() - 1));
        }
    }

    public void add(long address, int start) {
        starts.put(address, start);
        if (starts.size() <= KEPT_UNITS) {
            added.addLong(address);
        }
    }

    /** Makes it the source of that object's units. */
    public Units of(int object, long[] body) {
        objectId = object;
        record = body;
        return this;
    }

    @Override
    boolean has(long piece) {
        long first = startOf(piece, 0);
        int last = Piece.units(piece) - 1;
        return first != MISSING && startOf(piece, last) == first + (long) last * ITEM_WORDS;
    }

    @Override
    long firstWord(long piece) {
        return record[(int) startOf(piece, 0)];
    }

    @Override
    void copy(long piece, int skipped, byte[] target, int offset, int count) {
        int start = (int) startOf(piece, 0);
        for (int done = 0; done < count; ) {
            int position = skipped + done;
            int part = Math.min(count - done, Piece.UNIT_BYTES - position % Piece.UNIT_BYTES);
            copyOut(
                    record,
                    start + position / Piece.UNIT_BYTES * ITEM_WORDS,
                    position % Piece.UNIT_BYTES,
                    target,
                    offset + done,
                    part);
            done += part;
        }
    }

    private long startOf(long piece, int unit) {
        return starts.get(RowAddress.of(objectId, ValueSpace.UNIT_ARRAY, Piece.number(piece) + unit));
    }
}
