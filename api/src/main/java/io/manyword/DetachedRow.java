package io.manyword;

import io.manyword.engine.rows.Copies;
import io.manyword.engine.rows.OpenRow;
import io.manyword.values.FlatRows;
import io.manyword.values.RowValues;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A row in an array of its own. Changing it changes nothing in the store, and it never expires unless it is only lent. */
final class DetachedRow extends Row {
    /** One thread's row for a user's function. Between calls it has expired, so whoever has kept it gets an exception. */
    static final class Loan {
        private final Layout layout;
        private final OpenRow entry;
        private @Nullable DetachedRow row;

        private Loan(Layout layout, OpenRow entry) {
            this.layout = layout;
            this.entry = entry;
        }

        static Loan toFill(Layout layout) {
            return new Loan(layout, OpenRow.NONE);
        }

        /** Its row tells whether it {@link DetachedRow#wasChanged}. */
        static Loan toRead(Layout layout) {
            return new Loan(layout, OpenRow.standIn(0));
        }

        /** A row with any content. It is a new one if the function has led to another call. */
        DetachedRow take() {
            DetachedRow kept = row;
            if (kept == null || kept.isLive()) {
                DetachedRow made = new DetachedRow(layout, layout);
                made.entry = entry;
                row = made;
                return made;
            }
            kept.readableIn = kept.copies.generation;
            kept.wasChanged = false;
            return kept;
        }

        static void end(DetachedRow taken) {
            taken.readableIn = -1;
        }
    }

    final long[] words;

    /** The handle on the named object that fills it, or the layout if nothing does. */
    final Object source;

    /** The version of the value that it was last filled with, where the source has versions. */
    long version;

    /** Only of a row that is lent to be read. */
    boolean wasChanged;

    private final Layout layout;
    private @Nullable RowValues values;

    DetachedRow(Layout layout, Object source) {
        super(new Copies(new long[layout.words]), layout.identity());
        this.layout = layout;
        this.source = source;
        words = copies.values;
    }

    /** Detaches any row of that layout as bare words, which take in its long values. */
    static long[] flatten(Layout layout, Row row) {
        long[] copy = row.readable(layout.anyField());
        return layout.shape.hasLongValues()
                ? FlatRows.wordsOf(layout.shape, copy, row.start, row.values())
                : Arrays.copyOfRange(copy, row.start, row.start + layout.words);
    }

    /** Gives any row of that layout what {@link #flatten} returned. */
    static void unflatten(Layout layout, long[] flat, Row target) {
        long[] copy = target.writable(layout.anyField());
        if (layout.shape.hasLongValues()) {
            FlatRows.fill(layout.shape, flat, target.values());
        } else {
            System.arraycopy(flat, 0, copy, target.start, layout.words);
        }
        target.endWholeWrite();
    }

    @Override
    public Layout layout() {
        return layout;
    }

    @Override
    void noteChangeWithCare() {
        wasChanged = true;
    }

    @Override
    RowValues values() {
        if (values == null) {
            values = new RowValues(copies, null);
        }
        return values;
    }
}
