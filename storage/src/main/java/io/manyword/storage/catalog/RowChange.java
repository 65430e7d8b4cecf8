package io.manyword.storage.catalog;

import org.jspecify.annotations.Nullable;

/**
 * One change to an object, as the feed shows it.
 *
 * @param layout of the new value, or empty if there is none
 * @param valueStart where that value starts in the record
 */
public record RowChange(Effect effect, @Nullable Object key, String layout, int valueStart) {
    /** The API's kinds of change have the same names. */
    public enum Effect {
        CREATED,
        DROPPED,
        PUT,
        REMOVED,
        OFFERED,
        TAKEN
    }

    public static RowChange withoutValue(Effect effect, @Nullable Object key) {
        return new RowChange(effect, key, "", 0);
    }

    public boolean hasValue() {
        return !layout.isEmpty();
    }
}
