package io.manyword.storage.catalog;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.LogCollector;
import io.manyword.storage.catalog.Successions.State;
import io.manyword.storage.journal.Records;
import org.jspecify.annotations.Nullable;

/**
 * One client's steps to make a prepared succession take effect, or to give it up. Any number of clients may take them at once.
 *
 * <ol>
 *   <li>The subject's flag gets the succession's id, unless it is dropped. Its handles now take their slow path, where each client that may write
 *       goes on with these steps instead of using the subject. A rename leaves the flag in use.
 *   <li><b>Decided.</b> The commits under way are cut off, so the subject's rows never change again.
 *   <li><b>Logged.</b> The journal has the record. Commits are cut off once more, so that no helper logs it late.
 *   <li><b>Done.</b> The switch word changes. Until then readers use the subject, so they need not help.
 * </ol>
 *
 * <p>The client must be between two attempts, or give up the one that it is in.
 */
public final class Switch {
    /** Rare branches. */
    public enum Branch {
        FINISHED_FOREIGN_SWITCH,
        ABANDONED_SUCCESSION
    }

    private final StoreContents store;
    private final Catalog catalog;
    private final Successions successions;
    private final Runnable cutOff;
    private final @Nullable Attempt logger;

    /** @param logger null if the store has no journal */
    public Switch(StoreContents store, Runnable cutOff, @Nullable Attempt logger) {
        this.store = store;
        this.cutOff = cutOff;
        this.logger = logger;
        catalog = store.catalog;
        successions = catalog.successions;
    }

    /** False if the succession was abandoned first, or its subject dropped. */
    public boolean make(Catalog.Entry succession) {
        while (successions.state(succession).isUndecided() && !catalog.mark(succession)) {
            Catalog.Entry subject = catalog.subjectOf(succession);
            Catalog.Entry marker = catalog.markerOf(subject);
            if (marker != null && successions.state(marker) == State.ABANDONED) {
                catalog.unmarkReplaced(marker);
            } else if (catalog.isDropped(subject)) {
                successions.advance(succession, State.ABANDONED);
            }
        }
        successions.advance(succession, State.DECIDED);
        return settle(succession);
    }

    /** Returns once the succession is settled. True if it had been decided, and so has taken effect. */
    public boolean abandon(Catalog.Entry succession) {
        successions.advance(succession, State.ABANDONED);
        return settle(succession);
    }

    private boolean settle(Catalog.Entry succession) {
        if (successions.state(succession) == State.ABANDONED) {
            discard(succession);
            return false;
        }
        if (successions.state(succession) == State.DECIDED) {
            cutOff.run();
            successions.fixPosition(succession, LogCollector.reserved(store.slots));
            if (logger != null) {
                CatalogLog.defineUpTo(store, succession, logger);
                logger.log(
                        Records.SWITCH,
                        CatalogRecords.encodeSwitch(catalog, succession),
                        () -> successions.state(succession) == State.DECIDED);
            }
            successions.move(succession, State.DECIDED, State.LOGGED);
        }
        if (successions.state(succession) == State.LOGGED) {
            cutOff.run();
            successions.takeEffect(succession);
        }
        return true;
    }

    private void discard(Catalog.Entry succession) {
        if (succession.role().replaces()) {
            catalog.unmarkReplaced(succession);
            if (catalog.drop(succession)) {
                store.region.reached(Branch.ABANDONED_SUCCESSION);
                cutOff.run();
                if (logger != null) {
                    CatalogLog.drop(store, succession, logger);
                }
            }
        }
    }
}
