package io.manyword.storage;

import io.manyword.engine.rows.Attempt;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.CatalogLog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.Lineage;
import io.manyword.storage.catalog.Switch;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One opener's work on successions. Where a method takes an attempt, that is the caller's, which must be between two
 * transactions or about to restart. For null it connects a client of its own, if the journal needs one.
 */
public final class Switches {
    private final OpenStore store;
    private final Catalog catalog;

    Switches(OpenStore store, Catalog catalog) {
        this.store = store;
        this.catalog = catalog;
    }

    /** False for a read-only opener and on a replica, which use an object's old entry until others have switched it. */
    public boolean mayHelp() {
        return !store.isReadOnly() && store.role.mayWrite();
    }

    /** As {@link Catalog#propose}. */
    public Catalog.@Nullable Entry propose(Catalog.Entry subject, Definition succession, @Nullable Attempt attempt) {
        long bytes = succession.lineage().role() == Lineage.Role.RENAMES ? 1 : store.contents.bytes(succession, 0);
        return publish(() -> catalog.propose(subject, succession, bytes), attempt);
    }

    /** As {@link Catalog#firstOrCreate}. */
    public Catalog.@Nullable Entry firstPart(Definition part, Attempt attempt) {
        long bytes = store.contents.bytes(part, 0);
        return publish(() -> catalog.firstOrCreate(part, bytes), attempt);
    }

    /** As {@link Switch#make}. */
    public boolean make(Catalog.Entry succession, @Nullable Attempt attempt) {
        return run(steps -> steps.make(succession), attempt);
    }

    /** As {@link Switch#abandon}. */
    public boolean abandon(Catalog.Entry succession, @Nullable Attempt attempt) {
        return run(steps -> steps.abandon(succession), attempt);
    }

    /** Settles the open succession of that entry, if it has one. */
    public void abandonAnyOf(Catalog.Entry subject) {
        for (Catalog.Entry succession : catalog.openSuccessions()) {
            if (succession.subject() == subject.id()) {
                abandon(succession, null);
            }
        }
    }

    /** Finishes every switch that somebody has begun, if this opener may. */
    public void finishAll(@Nullable Attempt attempt) {
        for (Catalog.Entry succession : catalog.halfSwitched()) {
            if (mayHelp()) {
                store.contents.region.reached(Switch.Branch.FINISHED_FOREIGN_SWITCH);
                make(succession, attempt);
            }
        }
    }

    private Catalog.@Nullable Entry publish(Supplier<Catalog.@Nullable Entry> publisher, @Nullable Attempt attempt) {
        Optional<Catalog.Entry> published = store.durability.withLogger(
                attempt,
                logger -> store.role.changingShape(() -> {
                    Catalog.Entry entry = publisher.get();
                    if (entry != null && logger != null) {
                        CatalogLog.defineUpTo(store.contents, entry, logger);
                    }
                    return Optional.ofNullable(entry);
                }));
        store.noteObjects();
        return published.orElse(null);
    }

    private boolean run(Predicate<Switch> steps, @Nullable Attempt attempt) {
        boolean made = store.durability.withLogger(
                attempt,
                logger -> store.role.changingShape(
                        () -> steps.test(new Switch(store.contents, store.durability::cutOffOperations, logger))));
        store.noteObjects();
        store.space.reclaim();
        return made;
    }
}
