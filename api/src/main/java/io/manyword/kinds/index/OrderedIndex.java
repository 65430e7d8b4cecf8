package io.manyword.kinds.index;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.ordered.Tree;
import io.manyword.engine.rows.IndexRows;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.SegmentedRows;
import io.manyword.kinds.history.Generation;
import io.manyword.kinds.history.History;
import io.manyword.kinds.keyed.KeyedTableKind;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Lineage;
import io.manyword.storage.catalog.StoreContents;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One index of one table, for any thread. {@link IndexBuilder} explains its phases. */
public final class OrderedIndex {
    /** The control row of its phase, and of the count of duplicates that writers have made while it was being built. */
    static final int STATE = Tree.FIRST_FREE_CONTROL;

    static final int PHASE = 0;
    static final int DUPLICATES = 1;

    /** The control row whose first word counts the table's entries that a builder has gone through. */
    static final int PROGRESS = STATE + 1;

    static final long ANNOUNCED = 0;
    static final long FILLING = 1;
    static final long READY = 2;
    static final long DROPPED = 3;

    public final Catalog.Entry entry;
    public final IndexDefinition definition;
    public final SortKey sortKey;

    final Catalog.Entry tableEntry;
    final HashIndex table;
    final Tree tree;

    /** Once it has been ready, writers need not look at its phase. */
    volatile boolean wasReady;

    private OrderedIndex(
            StoreContents store, Catalog.Entry entry, IndexDefinition definition, Catalog.Entry tableEntry) {
        this.entry = entry;
        this.definition = definition;
        this.tableEntry = tableEntry;
        sortKey = definition.sortKey();
        table = KeyedTableKind.indexOf(store, tableEntry);
        tree = IndexKind.treeOf(store, entry);
    }

    /** Null if its table is gone, or does not fit it. */
    static @Nullable OrderedIndex of(StoreContents store, Catalog.Entry entry) {
        IndexDefinition definition = IndexDefinition.of(entry.definition());
        Catalog.Entry table = entry.role() == Lineage.Role.PART ? store.catalog.subjectOf(entry) : null;
        if (table == null || !definition.fits(table.definition())) {
            return null;
        }
        boolean isTooSmall = entry.bytes() < Tree.bytes(definition.nodeFormat()) || table.bytes() < IndexFormat.BYTES;
        if (isTooSmall && !store.catalog.isDropped(entry)) {
            throw new DamagedRegionException("a block too small for index " + definition.name(), entry.offset());
        }
        // A recovered store keeps no room for a dropped table.
        return isTooSmall ? null : new OrderedIndex(store, entry, definition, table);
    }

    /** The same index among the parts of another entry of its table. */
    public Optional<OrderedIndex> twinAmong(StoreContents store, Stream<Catalog.Entry> parts, Catalog.Entry owner) {
        Generation others = History.of(owner.definition()).stored();
        return parts.filter(part -> definition.isTwinOf(IndexDefinition.of(part.definition()), generation(), others))
                .findFirst()
                .map(part -> of(store, part));
    }

    /** Whether it is the index that code with that layout asks for. */
    public boolean isMeantBy(IndexDefinition asked, Generation layout) {
        return layout.isSameAs(generation())
                ? definition.describe().equals(asked.describe())
                : asked.isTwinOf(definition, layout, generation());
    }

    /** What it sorts by, in the names and types of another of the table's layouts if that has all its fields. */
    public SortKey sortKeyIn(Generation layout) {
        if (layout.isSameAs(generation())) {
            return sortKey;
        }
        try {
            IndexDefinition moved = definition.movedTo(generation(), layout);
            return moved == null ? sortKey : moved.sortKey();
        } catch (IllegalArgumentException tooLongThere) {
            return sortKey;
        }
    }

    /** The layout of its table's entry. */
    Generation generation() {
        return History.of(tableEntry.definition()).stored();
    }

    /** Whether those rows have it finished, and not yet dropped. */
    public boolean isReadyIn(IndexRows rows) {
        int state = tree.openControl(rows, STATE);
        return rows.values()[rows.start(state) + PHASE] == READY;
    }

    /** Outside any transaction. */
    long phase(RowReader reader) {
        return reader.readWord(tree.controlRow(STATE), Tree.CONTROL_WORDS, PHASE);
    }

    /** Where the entry lies that an item of the tree names. */
    long entryOffset(long number) {
        long offset = number < 0 || number >= SegmentedRows.MAX_ROWS ? 0 : table.entryOffset(number);
        if (offset == 0) {
            throw new DamagedRegionException("a row that does not exist, in " + this + ",", entry.offset());
        }
        return offset;
    }

    long entryAddress(long number) {
        return table.address(IndexFormat.ENTRY_ARRAY, number);
    }

    @Override
    public String toString() {
        return "index " + definition.name() + " of " + definition.table();
    }
}
