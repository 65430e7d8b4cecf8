package io.manyword.values;

import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.StoreContents;
import java.util.function.Consumer;

/** A kind of object whose rows can have text and bytes without a capacity. */
public interface ValueOwner extends ObjectKind {
    /** Throws {@link IllegalArgumentException} if the definition is beyond a limit. */
    ValueLayout valueLayout(Definition definition);

    @Override
    default long bytes(StoreContents store, Definition definition, long recordedBytes) {
        return valueLayout(definition).bytes();
    }

    @Override
    default long usedBytes(StoreContents store, Catalog.Entry entry) {
        return entry.bytes() + valueLayout(entry.definition()).grownBytes(store, entry);
    }

    @Override
    default void verify(StoreContents store, Catalog.Entry entry, Consumer<String> problems) {
        ValueCheck.run(store, entry, valueLayout(entry.definition()), 0);
    }
}
