package io.manyword.transaction;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.IndexEditor;
import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.Parts;

/** The look-up in a keyed table without long keys or values, whose entries may be opened in parts. */
public final class WideEntries {
    private WideEntries() {}

    /** As {@link IndexEditor#find}. A wide entry that it finds at the first guess is left in parts. */
    public static int find(OpenRows rows, IndexEditor editor, HashIndex index, Key key) {
        long guess = index.entryWords > Parts.MOST_WHOLE_WORDS ? editor.guess(index, key.hash()) : HashIndex.NONE;
        long offset = index.entryOffset(guess);
        if (offset != 0) {
            long address = index.address(IndexFormat.ENTRY_ARRAY, guess);
            int entry = rows.openUserRow(offset, address, index.entryWords, IndexFormat.KEY + index.keyWords);
            if (key.isInCopy(rows.values(), rows.start(entry))) {
                return entry;
            }
        }
        return editor.find(index, key);
    }
}
