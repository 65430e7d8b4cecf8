package io.manyword.kinds.shared;

import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.MappedRegion;

/** The limit on an object with a fixed number of rows. */
public final class RowCounts {
    private RowCounts() {}

    /**
     * The bytes that so many rows take, if that is within the limit.
     *
     * @param words of each row as it is stored
     */
    public static long bytes(String object, String layout, int words, long size) {
        long rowBytes = RowFormat.bytes(words);
        long maxSize = MappedRegion.MAX_BYTES / rowBytes;
        if (size < 1 || size > maxSize) {
            throw new IllegalArgumentException(object + " of layout \"" + layout + "\" has from 1 to " + maxSize
                    + " rows (1 TiB), not " + size + ".");
        }
        return size * rowBytes;
    }
}
