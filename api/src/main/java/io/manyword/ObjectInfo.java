package io.manyword;

import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.catalog.Usage;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A named object, as {@link Store#objects} found it. */
public final class ObjectInfo {
    private final Definition definition;
    private final String shape;
    private final long bytes;
    private final long freeBytes;
    private final OptionalLong rows;

    ObjectInfo(Catalog.Entry entry, StoreContents contents) {
        definition = entry.definition();
        shape = contents.kindOf(entry).shownSize(definition);
        List<Catalog.Entry> parts = contents.partsOf(name());
        bytes = bytesOf(entry, contents)
                + parts.stream().mapToLong(part -> bytesOf(part, contents)).sum();
        Usage usage = usageOf(entry, contents);
        rows = usage.rows();
        freeBytes = Math.min(
                bytes,
                usage.freeBytes()
                        + parts.stream()
                                .mapToLong(part -> usageOf(part, contents).freeBytes())
                                .sum());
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

    /** What else defines it, for people to read: a size, a capacity or a key type. It may be empty. */
    public String shape() {
        return shape;
    }

    /** What it and its indexes take in the file. */
    public long bytes() {
        return bytes;
    }

    /** The part of {@link #bytes} that holds its rows, their long values and what leads to them. */
    public long usedBytes() {
        return bytes - freeBytes;
    }

    /** The part of {@link #bytes} that its later rows and values will fill first. No other object can have it. */
    public long freeBytes() {
        return freeBytes;
    }

    /**
     * The rows of a table, the keys of a keyed table or the depth of a queue, give or take those that came and went
     * meanwhile. It is empty for other kinds, and if the counts are damaged.
     */
    public OptionalLong rows() {
        return rows;
    }

    @Override
    public String toString() {
        return kind() + " " + name();
    }

    private static long bytesOf(Catalog.Entry entry, StoreContents contents) {
        return contents.catalog.readUnlessDead(
                entry, () -> contents.kindOf(entry).usedBytes(contents, entry), 0L);
    }

    private static Usage usageOf(Catalog.Entry entry, StoreContents contents) {
        try {
            return contents.catalog.readUnlessDead(
                    entry, () -> contents.kindOf(entry).usage(contents, entry), Usage.UNKNOWN);
        } catch (DamagedRegionException e) {
            // A damaged object must still be listed, so that it can be dropped.
            return Usage.UNKNOWN;
        }
    }
}
