package io.manyword.engine.keyed;

import io.manyword.KeyedInternals;
import io.manyword.KeyedTable;

/** Gives a small table the shortcuts that only a large one would get. It sits in the engine's package to reach them. */
public final class ShortcutInternals {
    private ShortcutInternals() {}

    /** All keys share one set. */
    public static KeyedTable withShortcuts(KeyedTable table) {
        KeyedInternals.shortcutsOf(table).slots = new long[Shortcuts.LEAD + Shortcuts.WAYS];
        return table;
    }
}
