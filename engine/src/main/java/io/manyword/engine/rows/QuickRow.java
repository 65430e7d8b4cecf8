package io.manyword.engine.rows;

import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;

/**
 * A row that a {@link QuickCommit} reads and writes at its home, with no private copy. What is read may be torn. It counts once the row
 * {@link #isUnchanged}, or has been marked.
 */
public final class QuickRow {
    final OpenRow row = new OpenRow(true);

    private final Region region;
    private final RowReader reader;
    private final long[] lastFamiliar;

    public QuickRow(Attempt attempt, int words) {
        region = attempt.region;
        reader = attempt.reader();
        lastFamiliar = reader.lastFamiliar;
        row.aim(0, 0, 0, words);
    }

    /** Aims it at a row in a range that has been located. False unless that has a committed version at home. */
    public boolean open(long offset) {
        OpenRow open = row;
        long[] known = lastFamiliar;
        Region memory = region;
        long place = memory.relocate(offset);
        open.offset = offset;
        open.place = place;
        long head = memory.getVolatileAt(place);
        open.version = head;
        return RowReader.isFamiliar(known, head) || openUnfamiliar();
    }

    /** Where that word of the value lies. */
    public long placeOf(int word) {
        return row.place + RowFormat.HOME + (long) word * Long.BYTES;
    }

    public long get(int word) {
        return region.getPlainAt(placeOf(word));
    }

    /** Only between {@link QuickCommit#mark} and {@link QuickCommit#decide}. */
    public void set(int word, long value) {
        region.setPlainAt(placeOf(word), value);
    }

    public boolean isUnchanged() {
        VarHandle.acquireFence();
        return region.getVolatileAt(row.place) == row.version;
    }

    /** A look teaches the reader how far the head's slot has got. */
    private boolean openUnfamiliar() {
        reader.version(row.offset);
        row.version = region.getVolatileAt(row.place);
        return reader.isFamiliar(row.version);
    }
}
