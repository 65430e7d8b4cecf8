package io.manyword.transaction;

import io.manyword.engine.rows.Attempt;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Successions;
import io.manyword.storage.catalog.Switch;

/**
 * Keeps one client's attempt on one side of every clear and alter. The attempt takes each object as it was after a fixed number
 * of switches, and restarts when it finds that there have been more. It looks only when it could have seen the other side: on a
 * handle's slow path, and at a row with an unfamiliar head.
 */
public final class SwitchWatch {
    private final OpenStore store;
    private final Successions successions;
    private final Attempt attempt;
    private final OpenRows rows;
    private long count;

    SwitchWatch(OpenStore store, Attempt attempt, OpenRows rows) {
        this.store = store;
        this.attempt = attempt;
        this.rows = rows;
        successions = store.contents.catalog.successions;
        count = successions.count();
    }

    public long count() {
        return count;
    }

    /** Restarts the attempt if another switch has taken effect. */
    public void check() {
        if (hasMoved()) {
            rows.restart();
        }
    }

    boolean isCurrent() {
        return successions.count() == count;
    }

    /** Whether another switch has taken effect. The attempt must then restart, and the next one knows of it. */
    boolean hasMoved() {
        long before = count;
        count = successions.count();
        return count != before;
    }

    /** Comes before the use of an entry that this successor has marked. A client that could write there never gets past it. */
    public void help(Catalog.Entry successor) {
        if (store.objects.switches.mayHelp()) {
            rows.checkSound();
            store.contents.region.reached(Switch.Branch.FINISHED_FOREIGN_SWITCH);
            settle(successor, true);
            count = successions.count();
            rows.restart();
        }
    }

    /** Gives up a succession that the attempt cannot serve. The attempt must then run again. */
    public void abandon(Catalog.Entry successor) {
        settle(successor, false);
    }

    private void settle(Catalog.Entry successor, boolean makes) {
        try {
            if (makes) {
                store.objects.switches.make(successor, attempt);
            } else {
                store.objects.switches.abandon(successor, attempt);
            }
        } catch (RuntimeException | Error e) {
            // Logging has emptied the attempt, which must not go on even if its function catches this.
            rows.beginEdit();
            rows.interruption = e;
            throw e;
        }
    }
}
