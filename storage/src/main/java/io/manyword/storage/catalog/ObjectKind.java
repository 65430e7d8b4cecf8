package io.manyword.storage.catalog;

import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.View;
import io.manyword.storage.clients.Connection;
import io.manyword.storage.journal.Hold;
import io.manyword.storage.journal.Records;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a kind of named object is: its size, its rows, and how it is copied, verified, described and shown in the feed.
 *
 * <p>A kind whose state is all in transactional rows only lists them, and then has snapshots, the journal and recovery.
 * One that overrides nothing is a block of bytes, which copies leave as zeros.
 */
public interface ObjectKind {
    /** What it takes to copy an object while writers run. The caller is within the connection's guard. */
    record LiveCopy(Connection connection, View view) {}

    /** As the catalog, and every message, spells it. */
    String title();

    /** The name of the object that this one is part of, or null. A part is not listed or shown, and goes with its owner. */
    default @Nullable String ownerOf(Definition definition) {
        return null;
    }

    /** What messages call {@link Definition#size}. */
    default String sizeName() {
        return "size";
    }

    /** The part of {@link Definition#size} that users choose and see. Joining an object compares only that. */
    default String shownSize(Definition definition) {
        return definition.size();
    }

    /** Whether code that asks for that layout may still join the object. */
    default boolean hasHadLayout(Definition stored, String layout) {
        return false;
    }

    /** The same for a {@link #shownSize}. */
    default boolean hasHadSize(Definition stored, String size) {
        return false;
    }

    /** What a mismatch of layouts adds to its advice. */
    default String layoutRemedy() {
        return "";
    }

    /** The same for sizes. */
    default String sizeRemedy() {
        return "";
    }

    /**
     * The size of the object's data block in {@code store}.
     *
     * @param recordedBytes its size in the store that it comes from, or zero for a new object
     * @throws IllegalArgumentException if the definition is beyond a limit
     */
    long bytes(StoreContents store, Definition definition, long recordedBytes);

    /** What the object takes in the file, with the blocks that it has added. */
    default long usedBytes(StoreContents store, Catalog.Entry entry) {
        return entry.bytes();
    }

    /** It writes nothing, and writers may be running. */
    default Usage usage(StoreContents store, Catalog.Entry entry) {
        return Usage.UNKNOWN;
    }

    /** Copies the object's rows for a snapshot, which should leave out the room that it no longer needs. */
    default void pack(StoreContents store, Catalog.Entry entry, Packing copy) {
        IntStream.range(0, arrays(store, entry).size()).forEach(copy::copyArray);
    }

    /** The object's transactional rows, numbered as in a {@link io.manyword.engine.rows.RowAddress}. */
    default List<RowArray> arrays(StoreContents store, Catalog.Entry entry) {
        return List.of();
    }

    /** How the object's rows look in a journal record. */
    default RowDecoder decoder(Definition definition) {
        return RowDecoder.NO_ROWS;
    }

    /** How much of the journal the object needs checkpoints to keep, or null. It writes nothing, and writers may be running. */
    default @Nullable Hold journalHold(StoreContents store, Catalog.Entry entry) {
        return null;
    }

    /** Whether it has state here that is not in {@link #arrays}, and that a copy must keep. A journal cannot. */
    default boolean hasStateOutsideRows(StoreContents store) {
        return false;
    }

    /**
     * Gives that state to the sink, as the rows that it would be in a store with a journal.
     *
     * @param live null if nobody is writing
     */
    default void copyState(StoreContents store, Catalog.Entry entry, Records.Sink sink, @Nullable LiveCopy live) {}

    /** Takes one row of such a copy, in a store that nobody has used yet. */
    default void restoreState(StoreContents store, Catalog.Entry entry, long index, long[] words, int start) {}

    /** Reports what is wrong between the object's rows, or outside them. It writes nothing, and writers may be running. */
    default void verify(StoreContents store, Catalog.Entry entry, Consumer<String> problems) {
        if (hasStateOutsideRows(store)) {
            copyState(store, entry, (type, body, words) -> {}, null);
        }
    }
}
