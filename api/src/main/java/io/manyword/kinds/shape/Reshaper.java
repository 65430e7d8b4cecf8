package io.manyword.kinds.shape;

import io.manyword.engine.rows.Attempt;
import io.manyword.kinds.index.IndexBuilder;
import io.manyword.kinds.index.IndexTwins;
import io.manyword.kinds.index.Indexes;
import io.manyword.storage.OpenStore;
import io.manyword.storage.Switches;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.Lineage.Role;
import io.manyword.storage.catalog.Successions.State;

/** Prepares successors and switches to them, with one client and within its guard. */
public final class Reshaper {
    private final Catalog catalog;
    private final Attempt attempt;
    private final Switches switches;
    private final IndexTwins twins;

    /** Whether a rival has made this call start again. */
    private boolean displaced;

    public Reshaper(OpenStore store, Indexes indexes, Attempt attempt, IndexBuilder.Transactor transactor) {
        this.attempt = attempt;
        catalog = store.contents.catalog;
        switches = store.objects.switches;
        twins = new IndexTwins(store, indexes, attempt, transactor);
    }

    /** Empties the object that has or had that entry. False if it is dropped. */
    public boolean clear(Catalog.Entry object) {
        while (true) {
            Catalog.Entry subject = catalog.standingAlone(catalog.asOf(object, Long.MAX_VALUE));
            if (catalog.isMarkedDropped(subject)) {
                return false;
            }
            if (tryToReplace(subject, subject.definition().as(Role.CLEARS, subject.id()))) {
                return true;
            }
        }
    }

    /** False if the subject may have changed, and the caller must look at it again. */
    private boolean tryToReplace(Catalog.Entry subject, Definition wanted) {
        Catalog.Entry successor = switches.propose(subject, wanted, attempt);
        if (successor == null) {
            return false;
        }
        boolean mayResume = catalog.successions.state(successor) != State.REPLAYED;
        if (successor.definition().equals(wanted) && mayResume) {
            boolean done = carryOut(successor);
            displaced |= !done;
            return done;
        }
        // A rival is taken for abandoned, but not once it has shown itself alive, or two could go on for ever.
        if (displaced && mayResume) {
            carryOut(successor);
        } else {
            switches.abandon(successor, attempt);
        }
        return false;
    }

    /** False if it was abandoned. */
    private boolean carryOut(Catalog.Entry successor) {
        if (successor.role().replaces()) {
            twins.prepare(successor);
        }
        return switches.make(successor, attempt);
    }
}
