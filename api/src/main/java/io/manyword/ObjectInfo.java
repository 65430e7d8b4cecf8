package io.manyword;

import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.StoreContents;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A named object, as {@link Store#objects} found it. */
public final class ObjectInfo {
    private final Definition definition;
    private final String shape;
    private final long bytes;

    ObjectInfo(Catalog.Entry entry, StoreContents contents) {
        definition = entry.definition();
        shape = contents.kindOf(entry).shownSize(definition);
        bytes = Stream.concat(Stream.of(entry), contents.partsOf(name()).stream())
                .mapToLong(part -> contents.kindOf(part).usedBytes(contents, part))
                .sum();
    }

    /** The object's name in its store. */
    public String name() {
        return definition.name();
    }

    /** Such as {@code table}, {@code keyed table}, {@code queue}, {@code register}, {@code DCAS array} or {@code BDCAS array}. */
    public String kind() {
        return definition.kind();
    }

    /** Null for an object that has no rows. */
    public @Nullable Layout layout() {
        return definition.layout().isEmpty() ? null : Layout.parse(definition.layout());
    }

    /** What else was fixed at its creation, for people to read: a size, a capacity or a key type. It may be empty. */
    public String shape() {
        return shape;
    }

    /** What it and its indexes take in the file. */
    public long bytes() {
        return bytes;
    }

    @Override
    public String toString() {
        return kind() + " " + name();
    }
}
