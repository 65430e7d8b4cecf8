package io.manyword;

import io.manyword.engine.rows.Copies;
import io.manyword.values.RowValues;
import org.jspecify.annotations.Nullable;

/** A row in an array of its own. Changing it changes nothing in the store, and it never expires unless it is only lent. */
final class DetachedRow extends Row {
    /** One thread's row for a user's function. Between calls it has expired, so whoever has kept it gets an exception. */
    static final class Loan {
        private final Layout layout;
        private @Nullable DetachedRow row;

        Loan(Layout layout) {
            this.layout = layout;
        }

        /** A row with any content. It is a new one if the function has led to another call. */
        DetachedRow take() {
            DetachedRow kept = row;
            if (kept == null || kept.isLive()) {
                DetachedRow made = new DetachedRow(layout, layout);
                row = made;
                return made;
            }
            kept.readableIn = kept.copies.generation;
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

    private final Layout layout;
    private @Nullable RowValues values;

    DetachedRow(Layout layout, Object source) {
        super(new Copies(new long[layout.words]), layout.identity());
        this.layout = layout;
        this.source = source;
        words = copies.values;
    }

    @Override
    public Layout layout() {
        return layout;
    }

    @Override
    RowValues values() {
        if (values == null) {
            values = new RowValues(copies, null);
        }
        return values;
    }
}
