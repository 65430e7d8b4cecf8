package io.manyword.values;

import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.Packing;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.catalog.Usage;
import java.util.function.Consumer;
import java.util.stream.IntStream;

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
    default Usage usage(StoreContents store, Catalog.Entry entry) {
        ValueLayout layout = valueLayout(entry.definition());
        Usage own = usageOfRows(store, entry);
        return new Usage(
                own.rows(),
                own.freeBytes()
                        + (layout.hasSpace() ? layout.space(store, entry).freeBytes() : 0));
    }

    /** As {@link #usage}, without the long values. */
    Usage usageOfRows(StoreContents store, Catalog.Entry entry);

    @Override
    default void pack(StoreContents store, Catalog.Entry entry, Packing copy) {
        ValueLayout layout = valueLayout(entry.definition());
        if (layout.hasSpace()) {
            ValuePacking withValues = new ValuePacking(store, entry, layout, copy);
            packRows(store, entry, withValues);
            withValues.finish();
        } else {
            packRows(store, entry, copy);
        }
    }

    /** As {@link #pack}, for the kind's own arrays. */
    default void packRows(StoreContents store, Catalog.Entry entry, Packing copy) {
        IntStream.range(0, valueLayout(entry.definition()).ownArrays()).forEach(copy::copyArray);
    }

    @Override
    default void verify(StoreContents store, Catalog.Entry entry, Consumer<String> problems) {
        ValueCheck.run(store, entry, valueLayout(entry.definition()), 0);
    }
}
