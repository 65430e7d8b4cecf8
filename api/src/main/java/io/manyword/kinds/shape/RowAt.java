package io.manyword.kinds.shape;

import io.manyword.engine.rows.Copies;
import io.manyword.values.RowValues;

/** One side of a conversion: where a row's private copy lies, and the way to its long values. */
public interface RowAt {
    /** Its array may be replaced whenever a row is opened. */
    Copies copies();

    int start();

    RowValues values();

    /** At least that long, for a value on its way into this row. */
    byte[] workingArray(int length);
}
