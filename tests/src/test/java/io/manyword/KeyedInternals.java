package io.manyword;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.keyed.Shortcuts;
import io.manyword.memory.Region;

/** What tests need of a keyed table that it keeps to itself. It sits in the API's package to reach that. */
public final class KeyedInternals {
    private KeyedInternals() {}

    public static HashIndex indexOf(KeyedTable table) {
        return table.index;
    }

    public static Shortcuts shortcutsOf(KeyedTable table) {
        return table.shortcuts;
    }

    public static Region regionOf(KeyedTable table) {
        return table.handle.store.contents.region;
    }

    /** @param key a {@code Long} or a {@code byte[]} */
    public static long hashOf(KeyedTable table, Object key) {
        return (key instanceof Long number ? table.encode(new Key(), number) : table.encode(new Key(), 0, key)).hash();
    }
}
