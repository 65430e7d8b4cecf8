package io.manyword.kinds.index;

import static io.manyword.engine.ordered.Evidence.isZero;
import static io.manyword.engine.ordered.Evidence.require;
import static io.manyword.engine.ordered.TreeCheck.TRIES_OF_A_STEP;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.ordered.Evidence;
import io.manyword.engine.ordered.Keys;
import io.manyword.engine.ordered.Tree;
import io.manyword.engine.ordered.TreeCheck;
import io.manyword.engine.rows.RowInspector;
import io.manyword.engine.rows.SegmentedRows;
import io.manyword.engine.values.ValueSpace;
import io.manyword.kinds.keyed.KeyedTableKind;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Checks an index's tree, and then its items against its table's entries, in constant memory and while writers run. Each
 * step reads the phase, since that says what holds: no item is stale while it fills, and none is missing once it is ready.
 */
final class OrderedIndexCheck {
    private final StoreContents store;
    private final Catalog.Entry entry;
    private final Tree tree;
    private final Evidence evidence;
    private final TreeCheck treeCheck;
    private final long[] control = new long[Tree.CONTROL_WORDS];
    private final long[] key;
    private long phase;
    private @Nullable WholeValues values;

    OrderedIndexCheck(StoreContents store, Catalog.Entry entry) {
        this.store = store;
        this.entry = entry;
        tree = IndexKind.treeOf(store, entry);
        evidence = new Evidence(new RowInspector(store.slots));
        treeCheck = new TreeCheck(tree, evidence);
        key = new long[tree.format.keyWords];
    }

    /** Throws at the first finding, since most others would follow from it. */
    void run() {
        evidence.judge(TRIES_OF_A_STEP, this::checkControlRows);
        treeCheck.checkShape();
        OrderedIndex index = OrderedIndex.of(store, entry);
        if (index == null) {
            return;
        }
        long[] row = new long[index.table.entryWords];
        treeCheck.checkItems(this::readPhase, (words, start, number, leaf) -> {
            if (phase != OrderedIndex.DROPPED) {
                long offset = number < 0 || number >= SegmentedRows.MAX_ROWS ? 0 : index.table.entryOffset(number);
                require(offset != 0 && readKey(index, offset, row), "a row that its table lacks, in the node", leaf);
                require(
                        Keys.compare(words, start, key, 0, key.length) == 0,
                        "other values for a row than its table has, in the node",
                        leaf);
                evidence.forgetLastRow();
            }
        });
        for (long next = 0, extent = index.table.entries().extent(); next < extent; next++) {
            long number = next;
            evidence.judge(TRIES_OF_A_STEP, () -> checkEntry(index, number, row));
        }
    }

    private void checkControlRows() {
        readPhase();
        long state = tree.controlRow(OrderedIndex.STATE);
        require(
                phase >= OrderedIndex.ANNOUNCED
                        && phase <= OrderedIndex.DROPPED
                        && control[OrderedIndex.DUPLICATES] >= 0
                        && isZero(control, OrderedIndex.DUPLICATES + 1, control.length),
                "an impossible state",
                state);
        require(phase != OrderedIndex.ANNOUNCED || treeCheck.isUnused(), "items although it was never filled", state);
        for (int row = OrderedIndex.PROGRESS; row < Tree.CONTROL_ROWS; row++) {
            evidence.read(tree.controlRow(row), control);
            long most = row == OrderedIndex.PROGRESS && phase != OrderedIndex.ANNOUNCED ? Long.MAX_VALUE : 0;
            require(
                    control[0] >= 0 && control[0] <= most && isZero(control, 1, control.length),
                    "an impossible count of rows",
                    tree.controlRow(row));
        }
    }

    private void checkEntry(OrderedIndex index, long number, long[] row) {
        long offset = index.table.entryOffset(number);
        if (offset == 0 || !readKey(index, offset, row)) {
            return;
        }
        readPhase();
        if (phase == OrderedIndex.READY) {
            require(index.sortKey.tooLong(row, 0, wholeValuesOf(index)) == null, "no room for the table's row", offset);
            require(treeCheck.numberOf(key) == number, "no item for the table's row", offset);
            require(
                    !index.definition.unique()
                            || index.sortKey.hasNull(key)
                            || !treeCheck.nextSharesPrefix(key, index.sortKey.ownWords),
                    "a second row with the unique values of the row",
                    offset);
        }
    }

    /** False for a free entry. */
    private boolean readKey(OrderedIndex index, long offset, long[] row) {
        evidence.read(offset, row);
        boolean isLive = IndexFormat.isLive(row[IndexFormat.STATE]);
        if (isLive) {
            index.sortKey.encode(row, 0, key, wholeValuesOf(index));
        }
        return isLive;
    }

    private WholeValues wholeValuesOf(OrderedIndex index) {
        if (values == null) {
            ValueSpace space = KeyedTableKind.INSTANCE
                    .valueLayout(index.tableEntry.definition())
                    .space(store, index.tableEntry);
            values = new WholeValues((reference, length, from, target, offset, count) -> {
                boolean whole = space.read(reference, length, from, target, offset, count);
                VarHandle.acquireFence();
                require(whole, "a row with a broken link to a long value, in its table", index.tableEntry.offset());
                return true;
            });
        }
        return values;
    }

    private void readPhase() {
        evidence.read(tree.controlRow(OrderedIndex.STATE), control);
        phase = control[OrderedIndex.PHASE];
    }
}
