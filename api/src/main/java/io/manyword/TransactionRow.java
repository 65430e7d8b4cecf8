package io.manyword;

import io.manyword.engine.rows.Copies;
import io.manyword.engine.rows.OpenRow;
import io.manyword.engine.rows.PartialRows;
import io.manyword.transaction.OpenRows;
import io.manyword.values.LongValues;
import io.manyword.values.RowValues;
import org.jspecify.annotations.Nullable;

/** A reusable handle on one row of one attempt. */
final class TransactionRow extends Row {
    /** What a view hands out instead: a copy that is never reused and refuses every change. Each is garbage, so it is small. */
    static final class InView extends Row {
        private final Transaction tx;
        private final Layout layout;

        InView(Transaction tx, Copies slab, int start, Layout layout, OpenRow owner) {
            super(slab, layout.identity());
            this.tx = tx;
            this.layout = layout;
            this.start = start;
            entry = owner;
        }

        @Override
        public Layout layout() {
            return layout;
        }

        @Override
        void noteChangeWithCare() {
            tx.rows.checkNotInView();
        }

        @Override
        RowValues values() {
            return new RowValues(copies, tx.values).aim(start, entry, true);
        }
    }

    /** If it is a copy that is never committed: the row that owns its long values. */
    OpenRow original = OpenRow.NONE;

    private final OpenRows rows;
    private final LongValues longValues;
    private @Nullable RowValues values;
    private @Nullable Layout layout;

    TransactionRow(OpenRows rows, LongValues longValues, OpenRow entry) {
        super(rows.set, "");
        this.rows = rows;
        this.longValues = longValues;
        this.entry = entry;
        kill();
    }

    Row bind(int start, Layout layout) {
        this.start = start;
        // Storing a reference costs a garbage collector's barrier, so it is skipped when nothing changes.
        if (layoutKey != layout.identity()) {
            longValues.meet(layout.shape);
            this.layout = layout;
            layoutKey = layout.identity();
        }
        readableIn = copies.generation;
        return this;
    }

    /** As {@link #bind}, where the entry may be in parts. */
    Row bindAsOpened(int start, Layout layout) {
        bind(start, layout);
        readableIn |= entry.isInParts() ? IN_PARTS : 0;
        return this;
    }

    @Override
    boolean reach(int firstWord, int lastWord, boolean changes) {
        if (entry.isInParts() && !rows.parts.reach(entry, start + firstWord, start + lastWord, changes)) {
            rows.restart();
        }
        return true;
    }

    @Override
    boolean makeWhole() {
        rows.makeWhole(entry);
        readableIn = copies.generation;
        return true;
    }

    @Override
    long wordWithCare(Field field) {
        return reachesNumber(field, false) ? copies.values[start + field.word] : super.wordWithCare(field);
    }

    @Override
    long addWithCare(Field field, long delta) {
        if (!reachesNumber(field, true)) {
            return super.addWithCare(field, delta);
        }
        long[] words = copies.values;
        long sum = sumOf(field, words[start + field.word], delta);
        noteChange();
        words[start + field.word] = sum;
        return sum;
    }

    /** The short way to a number that cannot be null, in a row in parts. */
    private boolean reachesNumber(Field field, boolean changes) {
        return readableIn == (copies.generation | IN_PARTS)
                && field.plainKey == layoutKey
                && (PartialRows.tryToReach(entry, copies.values, start + field.word, changes)
                        || reach(field.word, field.word, changes));
    }

    void kill() {
        readableIn = -1;
    }

    /** Kills it, if it is live, in a way that shows until the attempt ends. */
    void remove() {
        readableIn = isLive() ? -2 - copies.generation : readableIn;
    }

    boolean wasRemoved() {
        return readableIn == -2 - copies.generation;
    }

    @Override
    public Layout layout() {
        if (layout == null || !isLive()) {
            throw FieldValues.keptTooLong();
        }
        return layout;
    }

    @Override
    public String toString() {
        return isLive() ? super.toString() : "{a row of an ended transaction}";
    }

    @Override
    void noteChangeWithCare() {
        try {
            rows.writeUserRow(rows.set.find(entry.offset()));
        } catch (RuntimeException e) {
            throw Failures.translate(rows.toString(), e);
        }
    }

    @Override
    RowValues values() {
        if (values == null) {
            values = new RowValues(copies, longValues);
        }
        boolean isCopy = entry == OpenRow.NONE;
        return values.aim(start, isCopy ? original : entry, !isCopy);
    }
}
