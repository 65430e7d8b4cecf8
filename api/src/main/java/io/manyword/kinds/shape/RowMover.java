package io.manyword.kinds.shape;

import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.Copies;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowSet;
import io.manyword.kinds.keyed.KeyFormat;
import io.manyword.layout.Cell;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.transaction.OpenRows;
import io.manyword.values.LongValues;
import io.manyword.values.RowValues;
import io.manyword.values.Scratch;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Brings a successor's rows up to date with its subject's, inside one client's transactions. Each of the successor's rows is either
 * still zeros, or a copy of what the subject's row was when the attempt read it.
 */
final class RowMover {
    /** The entry that the rows go to, and its arrays. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
    record Target(Catalog.Entry entry, RowArray[] arrays) {
        static Target of(StoreContents store, Catalog.Entry successor, Passage passage) {
            return new Target(
                    successor,
                    store.arrays(successor).subList(0, passage.rowArray + 1).toArray(RowArray[]::new));
        }
    }

    private final OpenRows rows;
    private final RowSet set;
    private final LongValues values;
    private final Side source;
    private final Side target;
    private long[] original = new long[0];
    private long[] before = new long[0];
    private byte[] keyRest = new byte[0];

    RowMover(OpenRows rows, LongValues values) {
        this.rows = rows;
        this.values = values;
        set = rows.set;
        source = new Side();
        target = new Side();
    }

    /** Says which value of an open row the new layout cannot hold, and in which row. Else null. */
    @Nullable
    String misfit(Passage passage, int open) {
        long address = set.entry(open).address();
        int start = set.start(open);
        if (RowAddress.array(address) != passage.rowArray || !passage.isInUse(set.values, start)) {
            return null;
        }
        String value = passage.conversion.misfit(source.aim(open, passage.leadWords));
        return value == null ? null : nameOf(passage, open) + " has " + value;
    }

    /** The open row must have no {@link #misfit}. Returns about how many words that took. */
    long move(Passage passage, Target to, int open) {
        long address = set.entry(open).address();
        int array = RowAddress.array(address);
        long index = RowAddress.index(address);
        if (array != passage.rowArray) {
            int words = to.arrays()[array].words();
            moveStructure(
                    open, rows.openIndexRow(spaceFor(to, array, index), addressIn(to, array, index), words), words);
            return words;
        }
        if (passage.isQueue || passage.makesLongValues) {
            readOriginal(open, passage.sourceWords);
        }
        if (passage.isQueue) {
            long number = Passage.numberIn(set.values, set.start(open));
            long taken = Passage.numberIn(original, 0);
            long capacity = to.arrays()[array].extent();
            if (taken >= 0 && taken != number) {
                emptyCell(passage, openTarget(passage, to, taken % capacity), taken);
            }
            if (number < 0) {
                return 0;
            }
            index = number % capacity;
        }
        moveValue(passage, open, openTarget(passage, to, index));
        return passage.targetWords + passage.longWordsIn(set.values, set.start(open), values.restsOf(set.entry(open)));
    }

    /** Where a row of the successor lies, which gets its room if it has none. */
    long spaceFor(Target to, int array, long index) {
        RowArray targets = to.arrays()[array];
        long offset = targets.find(index);
        return offset != 0 ? offset : targets.allocate(index);
    }

    private void moveStructure(int from, int to, int words) {
        int fromStart = set.start(from);
        int toStart = set.start(to);
        if (!Arrays.equals(set.values, fromStart, fromStart + words, set.values, toStart, toStart + words)) {
            rows.writeIndexRow(to);
            System.arraycopy(set.values, fromStart, set.values, toStart, words);
        }
    }

    /** A copier writes only what differs, so that it never competes with writers for a busy row that they have copied. */
    private void moveValue(Passage passage, int from, int to) {
        if (set.isWritten(from)) {
            rows.writeUserRow(to);
            convert(passage, from, to);
            return;
        }
        int words = passage.targetWords;
        int start = set.start(to);
        if (before.length < words) {
            before = new long[words];
        }
        System.arraycopy(set.values, start, before, 0, words);
        convert(passage, from, to);
        if (!Arrays.equals(before, 0, words, set.values, start, start + words)) {
            rows.writeUserRow(to);
        }
    }

    private void convert(Passage passage, int from, int to) {
        int fromStart = set.start(from);
        int toStart = set.start(to);
        int lead = passage.leadWords;
        if (lead != 0 && !isOfSameKey(passage, fromStart, toStart)) {
            empty(passage, to);
            System.arraycopy(set.values, fromStart, set.values, toStart, lead);
            moveKeyRest(passage.keyCell, from, to);
        }
        if (passage.isInUse(set.values, fromStart)) {
            passage.conversion.update(source.aim(from, lead), original, lead, target.aim(to, lead));
        }
    }

    /** Whether the target has the source's state and key, or its number in a queue. Two copies of a long key differ in a word. */
    private boolean isOfSameKey(Passage passage, int from, int to) {
        int lead = passage.leadWords;
        Cell cell = passage.keyCell;
        if (cell != null && cell.restLength(set.values, from) != 0) {
            return Arrays.equals(set.values, from, from + lead, original, 0, lead)
                    && Arrays.equals(
                            set.values, from, cell.referenceWord(from), set.values, to, cell.referenceWord(to));
        }
        return Arrays.equals(set.values, from, from + lead, set.values, to, to + lead);
    }

    private void moveKeyRest(@Nullable Cell cell, int from, int to) {
        int length = cell == null ? 0 : cell.restLength(set.values, set.start(from));
        if (cell != null && length != 0) {
            if (keyRest.length == 0) {
                keyRest = new byte[Key.MAX_BYTES];
            }
            // A damaged length must not overrun the array, and zero is no reference.
            long reference = length <= keyRest.length ? set.values[cell.referenceWord(set.start(from))] : 0;
            values.read(set.entry(from), reference, length, 0, keyRest, 0, length);
            long copy = values.write(set.entry(to), keyRest, 0, length);
            set.values[cell.referenceWord(set.start(to))] = copy;
        }
    }

    /** The same commit may have filled the cell with a later row. */
    private void emptyCell(Passage passage, int cell, long number) {
        if (Passage.numberIn(set.values, set.start(cell)) == number) {
            rows.writeUserRow(cell);
            empty(passage, cell);
        }
    }

    private void empty(Passage passage, int open) {
        if (passage.makesLongValues) {
            values.releaseAll(set.entry(open), set.values, set.start(open));
        }
        Arrays.fill(set.values, set.start(open), set.start(open) + passage.targetWords, 0);
    }

    private void readOriginal(int open, int words) {
        if (original.length < words) {
            original = new long[words];
        }
        if (set.isWritten(open)) {
            rows.readOriginal(open, original, 0);
        } else {
            System.arraycopy(set.values, set.start(open), original, 0, words);
        }
    }

    private int openTarget(Passage passage, Target to, long index) {
        int array = passage.rowArray;
        return rows.openUserRow(spaceFor(to, array, index), addressIn(to, array, index), passage.targetWords);
    }

    private static long addressIn(Target to, int array, long index) {
        return RowAddress.of(to.entry().id(), array, index);
    }

    private String nameOf(Passage passage, int open) {
        KeyFormat keys = passage.keys;
        if (keys != null) {
            return "the key "
                    + KeyFormat.show(
                            passage.keyCell == null
                                    ? keys.decode(set.values, set.start(open))
                                    : keys.decode(values.keys.expand(open), 0));
        }
        return "row "
                + (passage.isQueue
                        ? Passage.numberIn(set.values, set.start(open))
                        : RowAddress.index(set.entry(open).address()));
    }

    private final class Side implements RowAt {
        private final RowValues longValues = new RowValues(set, values);
        private final Scratch scratch = new Scratch();
        private int open;
        private int start;

        Side aim(int entry, int skipped) {
            open = entry;
            start = set.start(entry) + skipped;
            return this;
        }

        @Override
        public Copies copies() {
            return set;
        }

        @Override
        public byte[] workingArray(int length) {
            return scratch.of(length);
        }

        @Override
        public int start() {
            return start;
        }

        @Override
        public RowValues values() {
            return longValues.aim(start, set.entry(open), true);
        }
    }
}
