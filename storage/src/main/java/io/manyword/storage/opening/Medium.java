package io.manyword.storage.opening;

import io.manyword.memory.Liveness;
import io.manyword.memory.Region;
import io.manyword.storage.file.Header;
import io.manyword.storage.file.Witness;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.views.ViewSite;
import org.jspecify.annotations.Nullable;

/**
 * What one opener of a store runs on: files and kernel locks, or a simulation of them.
 *
 * @param name for messages
 * @param session the number of the session that a writable opener is in
 * @param liveness null for a read-only opener
 * @param journal null if the store has none, or a read-only opener does not know where it is
 * @param witness null for a read-only opener
 * @param watch null where the store is not in a file
 * @param closer runs once the store and all its clients are closed
 */
public record Medium(
        String name,
        Header header,
        Region region,
        int session,
        @Nullable Liveness liveness,
        ViewSite viewSite,
        @Nullable Journal journal,
        @Nullable Witness witness,
        @Nullable FileWatch watch,
        Runnable closer) {}
