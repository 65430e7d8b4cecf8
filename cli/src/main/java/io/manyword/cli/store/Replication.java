package io.manyword.cli.store;

import io.manyword.ReplicationStatus;
import io.manyword.Store;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Describes a store's part in its group. */
final class Replication {
    private Replication() {}

    /** Null for a store that is in no group. */
    static @Nullable Facts describe(Store store) {
        ReplicationStatus status = store.replication();
        if (status.role() == ReplicationStatus.Role.NONE) {
            return null;
        }
        return new Facts()
                .with("role", status.role().name().toLowerCase(Locale.ROOT))
                .with("term", status.term())
                .with("primary", status.primary().orElse(""))
                .with("lagBytes", status.lagBytes())
                .with("nodeRunning", status.isNodeRunning());
    }
}
