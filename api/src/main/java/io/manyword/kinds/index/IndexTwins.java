package io.manyword.kinds.index;

import io.manyword.engine.rows.Attempt;
import io.manyword.kinds.history.History;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.Lineage;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.errors.StorageException;
import org.jspecify.annotations.Nullable;

/**
 * Gives a table's successor an empty twin of each index, ready from the start. Those are the indexes that were published before
 * the successor, so all who prepare it agree on them. The builder of a later one abandons the successor, and so does whoever finds
 * one half dropped.
 */
public final class IndexTwins {
    private final OpenStore store;
    private final Catalog catalog;
    private final Indexes indexes;
    private final Attempt attempt;
    private final IndexBuilder.Transactor transactor;

    public IndexTwins(OpenStore store, Indexes indexes, Attempt attempt, IndexBuilder.Transactor transactor) {
        this.store = store;
        this.indexes = indexes;
        this.attempt = attempt;
        this.transactor = transactor;
        catalog = store.contents.catalog;
    }

    /** The same index on another entry of its table. Null if it has been dropped. */
    public static @Nullable OrderedIndex find(StoreContents store, OrderedIndex index, Catalog.Entry table) {
        if (store.catalog.isMarkedDropped(index.entry)) {
            return null;
        }
        return index.twinAmong(store, store.catalog.namesakesOf(index.definition.forCatalog(table)).stream(), table)
                .orElse(null);
    }

    /** Throws unless each of the table's indexes can have a twin in that layout. */
    public void checkCanFollow(Catalog.Entry table, Definition wanted) {
        for (OrderedIndex index : indexes.of(table).toList()) {
            if (twinOf(index, wanted) == null) {
                throw StorageException.mismatch(wanted.name() + " in " + store + " has the index "
                        + index.definition.name() + " on \"" + index.sortKey + "\", which needs a field that \""
                        + wanted.layout() + "\" would lose. Nothing was changed. Drop that index first.");
            }
        }
    }

    /** False if an index that was created just now cannot have a twin. */
    public boolean prepare(Catalog.Entry successor) {
        Catalog.Entry table = catalog.subjectOf(successor);
        IndexBuilder builder = new IndexBuilder(store, indexes, table, transactor);
        for (OrderedIndex index : indexes.of(table).toList()) {
            // Rows must not reach a twin before it is known that they suit it.
            if (index.entry.id() < successor.id()
                    && (successor.role() == Lineage.Role.ALTERS
                            ? builder.tryToFinish(index)
                            : builder.survives(index))) {
                IndexDefinition wanted = twinOf(index, successor.definition());
                if (wanted == null) {
                    return false;
                }
                Catalog.Entry entry = store.objects.switches.firstPart(wanted.forCatalog(successor), attempt);
                OrderedIndex twin =
                        entry == null || catalog.isDropped(entry) ? null : OrderedIndex.of(store.contents, entry);
                if (twin != null) {
                    new IndexBuilder(store, indexes, successor, transactor).declareReady(twin);
                }
            }
        }
        return true;
    }

    private static @Nullable IndexDefinition twinOf(OrderedIndex index, Definition table) {
        return index.definition.movedTo(index.generation(), History.of(table).stored());
    }
}
