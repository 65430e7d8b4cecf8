package io.manyword.storage.catalog;

import io.manyword.engine.rows.RowCopy;
import io.manyword.engine.rows.View;
import org.jspecify.annotations.Nullable;

/** A copy of one object for a snapshot, in which rows may get other numbers. Rows of zeros that it is given take no room. */
public interface Packing extends RowCopy {
    /** Copies one of the object's arrays as it is. */
    void copyArray(int number);

    /** Null if nobody is writing. */
    @Nullable
    View view();
}
