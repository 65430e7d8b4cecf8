package io.manyword.kinds.consumer;

import io.manyword.engine.rows.FlatRowArray;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.storage.NamedObjects;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.journal.Hold;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One row, a {@link Bookmark}. The definition's size lists the objects that the consumer follows, or is empty for all. */
public enum ConsumerKind implements ObjectKind {
    INSTANCE;

    /** No user's name has it. */
    private static final String TAB = "\t";

    private static final String PREFIX = TAB + "consumer" + TAB;

    /** The objects must be sorted. */
    public static Definition define(String name, Set<String> objects) {
        return new Definition(INSTANCE.title(), catalogName(name), Bookmark.LAYOUT, String.join(TAB, objects));
    }

    public static String catalogName(String name) {
        NamedObjects.checkName(name);
        return PREFIX + name;
    }

    public static String nameOf(Definition definition) {
        return definition.name().substring(PREFIX.length());
    }

    public static List<String> objectsOf(Definition definition) {
        return definition.size().isEmpty()
                ? List.of()
                : List.of(definition.size().split(TAB));
    }

    @Override
    public String title() {
        return "consumer";
    }

    /** It is hidden as a part is, and no object has this name. */
    @Override
    public String ownerOf(Definition definition) {
        return "";
    }

    @Override
    public long bytes(StoreContents store, Definition definition, long recordedBytes) {
        return RowFormat.bytes(Bookmark.WORDS);
    }

    @Override
    public List<RowArray> arrays(StoreContents store, Catalog.Entry entry) {
        return List.of(new FlatRowArray(entry.offset(), Bookmark.WORDS, 1));
    }

    @Override
    public RowDecoder decoder(Definition definition) {
        return RowDecoder.ofStructure(Bookmark.WORDS);
    }

    @Override
    public @Nullable Hold journalHold(StoreContents store, Catalog.Entry entry) {
        Bookmark bookmark = Bookmark.read(store, entry);
        return bookmark == null ? null : bookmark.hold(store);
    }
}
