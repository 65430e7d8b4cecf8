package io.manyword.storage.catalog;

import java.util.OptionalLong;

/**
 * How full an object is. Its parts are read one after another, while writers may run.
 *
 * @param rows empty for a kind that has no count of rows
 * @param freeBytes what it can fill before it takes more of the file
 */
public record Usage(OptionalLong rows, long freeBytes) {
    public static final Usage UNKNOWN = new Usage(OptionalLong.empty(), 0);

    public static Usage of(long rows, long freeBytes) {
        return new Usage(OptionalLong.of(rows), freeBytes);
    }
}
