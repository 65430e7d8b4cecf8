package io.manyword.kinds.index;

import io.manyword.engine.rows.Attempt;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.StoreContents;
import org.jspecify.annotations.Nullable;

/**
 * Gives a table's successor an empty twin of each index, ready from the start. Those are the indexes that were published before
 * the successor, so all who prepare it agree on them. The builder of a later one abandons the successor.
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
        Definition wanted = index.definition.forCatalog(table);
        return store.catalog.namesakesOf(wanted).stream()
                .filter(entry -> entry.definition().size().equals(wanted.size()))
                .findFirst()
                .map(entry -> OrderedIndex.of(store, entry))
                .orElse(null);
    }

    public void prepare(Catalog.Entry successor) {
        Catalog.Entry table = catalog.subjectOf(successor);
        IndexBuilder builder = new IndexBuilder(store, indexes, table, transactor);
        for (OrderedIndex index : indexes.of(table).toList()) {
            if (index.entry.id() < successor.id() && builder.phase(index) != OrderedIndex.DROPPED) {
                Catalog.Entry entry = store.objects.switches.firstPart(index.definition.forCatalog(successor), attempt);
                OrderedIndex twin = catalog.isDropped(entry) ? null : OrderedIndex.of(store.contents, entry);
                if (twin != null) {
                    new IndexBuilder(store, indexes, successor, transactor).declareReady(twin);
                }
            }
        }
    }
}
