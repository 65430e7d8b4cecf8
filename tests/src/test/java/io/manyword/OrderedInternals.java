package io.manyword;

import io.manyword.kinds.index.IndexKind;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.verify.StructureCheck;
import java.util.ArrayList;
import java.util.List;

/** What tests need of ordered indexes that those keep to themselves. It sits in the API's package to reach that. */
public final class OrderedInternals {
    private OrderedInternals() {}

    /** Its nodes hold four items. */
    public static Index tinyIndex(KeyedTable table, String name, String fields, boolean unique) {
        return table.index(table.definitionOf(name, fields, unique).withCapacity(4));
    }

    public static long droppedFlag(Index index) {
        return index.droppedFlag;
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
