package io.manyword.storage.catalog;

import io.manyword.engine.rows.Attempt;
import io.manyword.storage.journal.Records;

/**
 * Puts the creation and dropping of objects into the journal, in order with the commits. Whoever joins an object makes
 * sure of its definition first, so no row's record comes before it, even if the creator died.
 */
public final class CatalogLog {
    private CatalogLog() {}

    public static boolean lacksDefinition(StoreContents contents, Catalog.Entry entry) {
        return contents.journalState.definedObjects() <= entry.id();
    }

    /** Within the client's guard. Racing callers may repeat a record, but never skip one. */
    public static void defineUpTo(StoreContents contents, Catalog.Entry entry, Attempt logger) {
        for (long id = contents.journalState.definedObjects();
                id <= entry.id();
                id = contents.journalState.definedObjects()) {
            Catalog.Entry next = contents.catalog.entry((int) id);
            logger.log(Records.DEFINE, CatalogRecords.encode(next, contents.catalog.isDropped(next)));
            contents.journalState.noteDefined(id + 1);
        }
    }

    /** Within the client's guard, once the object is marked as dropped. */
    public static void drop(StoreContents contents, Catalog.Entry entry, Attempt logger) {
        defineUpTo(contents, entry, logger);
        logger.log(Records.DROP, new long[] {entry.id()});
    }
}
