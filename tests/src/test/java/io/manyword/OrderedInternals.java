package io.manyword;

import io.manyword.engine.ordered.Tree;
import io.manyword.engine.rows.RowReader;
import io.manyword.kinds.index.IndexKind;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.verify.StructureCheck;
import java.util.ArrayList;
import java.util.List;

/** What tests need of ordered indexes that those keep to themselves. It sits in the API's package to reach that. */
public final class OrderedInternals {
    private static final int PROGRESS_ROW = 2;

    private OrderedInternals() {}

    /** Its nodes hold four items. */
    public static Index tinyIndex(KeyedTable table, String name, String fields, boolean unique) {
        return table.index(table.definitionOf(name, fields, unique).withCapacity(4));
    }

    public static long droppedFlag(Index index) {
        return index.droppedFlag;
    }

    /** Whether a builder of some index of the table has noted how far it has got. */
    public static boolean hasProgress(Store store, String table) {
        RowReader reader = new RowReader(store.contents.slots);
        return store.contents.partsOf(table).stream()
                .map(entry ->
                        store.contents.arrays(entry).get(Tree.CONTROL_ARRAY).find(PROGRESS_ROW))
                .anyMatch(row -> reader.readWord(row, Tree.CONTROL_WORDS, 0) != 0);
    }

    /** Finished or not. */
    public static int indexCount(Store store, String table) {
        return store.contents.partsOf(table).size();
    }

    /** What {@link Store#verify} would say of the indexes alone. */
    public static List<String> findingsInIndexes(StoreContents contents) {
        List<String> findings = new ArrayList<>();
        for (Catalog.Entry entry : contents.liveEntries()) {
            if (contents.kindOf(entry) == IndexKind.INSTANCE) {
                IndexKind.INSTANCE.verify(contents, entry, findings::add);
            }
        }
        return findings;
    }

    public static List<String> findingsIn(Store store) {
        return StructureCheck.findingsIn(store.contents);
    }
}
