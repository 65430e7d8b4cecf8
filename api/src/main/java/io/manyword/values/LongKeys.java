package io.manyword.values;

import static io.manyword.engine.keyed.IndexFormat.KEY;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.IndexEditor;
import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.OpenRow;
import io.manyword.engine.values.Units;
import io.manyword.layout.Cell;
import io.manyword.layout.PackedBytes;
import io.manyword.transaction.OpenRows;
import java.util.Arrays;
import org.agrona.collections.IntArrayList;

/**
 * Adds, compares and removes the keys of tables that have a value space, for one client. The rest of a key that is too long for
 * its entry is a long value. Every commit that writes such an entry journals that rest again, so that a feed can name the key.
 */
public final class LongKeys implements IndexEditor.LongKeys {
    /** The state and the key of an entry that has room for the longest key. */
    public static final int EXPANDED_WORDS = KEY + Key.wordsFor(Key.MAX_BYTES);

    private static final Cell CELL = Cell.ofKey(false);
    private static final int MAX_REST = Key.MAX_BYTES - CELL.prefixBytes();

    private final LongValues values;
    private final Attempt attempt;

    /** The open entries that may have long keys. */
    private final IntArrayList met = new IntArrayList();

    private byte[] stored = new byte[0];
    private byte[] given = new byte[0];
    private long[] removed = new long[0];
    private long[] expanded = new long[0];

    LongKeys(LongValues values, Attempt attempt) {
        this.values = values;
        this.attempt = attempt;
    }

    @Override
    public boolean hasRest(int entry, Key key) {
        int length = readRest(entry);
        note(entry);
        return Arrays.equals(stored, 0, length, restOf(key), 0, length);
    }

    /** Gives the entry that was just added for a long key the rest of that key. If it throws, the attempt cannot commit. */
    public void complete(int entry, Key key) {
        OpenRows rows = values.rows;
        try {
            long reference = values.write(rows.set.entry(entry), restOf(key), 0, key.length() - CELL.prefixBytes());
            rows.values()[CELL.referenceWord(rows.start(entry))] = reference;
        } catch (RuntimeException e) {
            rows.interruption = e;
            throw e;
        }
    }

    /** As {@link IndexEditor#remove}, and releases what the entry had. It journals the removal too. */
    public int remove(IndexEditor editor, HashIndex index, Key key) {
        OpenRows rows = values.rows;
        int entry = editor.find(index, key);
        if (entry == IndexEditor.ABSENT) {
            return entry;
        }
        if (removed.length < index.entryWords) {
            removed = new long[index.entryWords];
        }
        System.arraycopy(rows.values(), rows.start(entry), removed, 0, index.entryWords);
        editor.remove(index, key);
        OpenRow owner = rows.set.entry(entry);
        if (attempt.isJournaled()) {
            rows.note(index.address(IndexFormat.REMOVALS_BESIDE_VALUES, 0), removed, KEY + index.keyWords);
            if (index.isLong(key)) {
                values.journalAgain(owner, removed[CELL.referenceWord(0)], CELL.restLength(removed, 0));
                values.keepWritten();
            }
        }
        values.releaseAll(owner, removed, 0);
        return entry;
    }

    /** Says that the user has an entry of a table whose keys have no capacity, and may write it. */
    public void note(int entry) {
        if (attempt.isJournaled()) {
            values.use();
            if (met.isEmpty() || met.getInt(met.size() - 1) != entry) {
                met.addInt(entry);
            }
        }
    }

    /** An open entry's state and whole key, as an entry with room for the longest key would hold them. The array is reused. */
    public long[] expand(int entry) {
        OpenRows rows = values.rows;
        if (expanded.length == 0) {
            expanded = new long[EXPANDED_WORDS];
        }
        if (CELL.restLength(rows.values(), rows.start(entry)) != 0) {
            readRest(entry);
        }
        join(rows.values(), rows.start(entry), stored, expanded);
        return expanded;
    }

    /**
     * The same for an entry with a long key outside a transaction. False if the source lacks the rest.
     *
     * @param scratch has room for the longest key
     */
    public static boolean expand(long[] entry, int start, Units source, byte[] scratch, long[] target) {
        int length = CELL.restLength(entry, start);
        if (length > MAX_REST || !source.read(entry[CELL.referenceWord(start)], length, 0, scratch, 0, length)) {
            return false;
        }
        join(entry, start, scratch, target);
        return true;
    }

    private static void join(long[] entry, int start, byte[] rest, long[] target) {
        System.arraycopy(entry, start, target, 0, CELL.words());
        int length = CELL.restLength(entry, start);
        if (length != 0) {
            target[KEY + Key.wordsFor(CELL.length(entry, start)) - 1] = 0;
            PackedBytes.copyIn(rest, 0, target, CELL.firstByte(0) + CELL.prefixBytes(), length);
        }
    }

    void journalWritten() {
        OpenRows rows = values.rows;
        for (int i = 0; i < met.size(); i++) {
            int entry = met.getInt(i);
            int rest = CELL.restLength(rows.values(), rows.start(entry));
            if (rest != 0 && rows.set.isWritten(entry)) {
                values.journalAgain(rows.set.entry(entry), rows.values()[CELL.referenceWord(rows.start(entry))], rest);
            }
        }
    }

    void endAttempt() {
        met.clear();
    }

    private int readRest(int entry) {
        OpenRows rows = values.rows;
        int length = CELL.restLength(rows.values(), rows.start(entry));
        if (stored.length == 0) {
            stored = new byte[Key.MAX_BYTES];
        }
        long reference = rows.values()[CELL.referenceWord(rows.start(entry))];
        // A damaged length must not overrun the array, and zero is no reference.
        values.read(rows.set.entry(entry), length <= MAX_REST ? reference : 0, length, 0, stored, 0, length);
        return length;
    }

    private byte[] restOf(Key key) {
        if (given.length == 0) {
            given = new byte[Key.MAX_BYTES];
        }
        PackedBytes.copyOut(key.words, CELL.prefixBytes(), given, 0, key.length() - CELL.prefixBytes());
        return given;
    }
}
