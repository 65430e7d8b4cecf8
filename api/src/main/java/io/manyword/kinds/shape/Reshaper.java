package io.manyword.kinds.shape;

import io.manyword.engine.rows.Attempt;
import io.manyword.kinds.history.Alterable;
import io.manyword.kinds.history.History;
import io.manyword.kinds.history.Request;
import io.manyword.kinds.index.IndexTwins;
import io.manyword.kinds.index.Indexes;
import io.manyword.storage.NamedObjects;
import io.manyword.storage.OpenStore;
import io.manyword.storage.Switches;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.Lineage.Role;
import io.manyword.storage.catalog.Successions.State;
import io.manyword.storage.errors.Misuse;
import io.manyword.storage.errors.StorageException;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Makes one clear, alter, resize or rename, with one client and within its guard. It publishes a succession, prepares it and
 * switches to it. Calls that want the same share one succession, so a call also finishes what a killed one began.
 */
public final class Reshaper {
    /** How often a copy of all rows may be abandoned by others before the call gives up. */
    private static final int COPIES = 20;

    private final OpenStore store;
    private final Catalog catalog;
    private final Worker worker;
    private final Attempt attempt;
    private final Switches switches;
    private final IndexTwins twins;

    /** How often others have abandoned this call's succession. */
    private int losses;

    public Reshaper(OpenStore store, Indexes indexes, Worker worker) {
        this.store = store;
        this.worker = worker;
        attempt = worker.attempt();
        catalog = store.contents.catalog;
        switches = store.objects.switches;
        twins = new IndexTwins(store, indexes, attempt, worker.transactor());
    }

    /** Empties the object that has or had that entry. False if it is dropped. */
    public boolean clear(Catalog.Entry object) {
        for (Catalog.Entry subject = now(object); subject != null; subject = now(subject)) {
            if (tryToMake(subject, subject.definition().as(Role.CLEARS, subject.id()), share -> {})) {
                return true;
            }
        }
        return false;
    }

    /** False if there was nothing to do. */
    public boolean alter(String name, Request request, boolean dryRun, DoubleConsumer progress) {
        return copy(name, dryRun, progress, stored -> Optional.ofNullable(
                        request.applyTo(History.of(stored), titleOf(stored)))
                .map(history -> stored.reshaped(request.shape().toString(), stored.size(), history.toString())));
    }

    /** False if it has that size, or has had it. */
    public boolean resize(String name, long size, boolean dryRun, DoubleConsumer progress) {
        return copy(name, dryRun, progress, stored -> {
            if (!((Alterable) store.contents.kinds.of(stored)).isResizable()) {
                throw StorageException.mismatch(titleOf(stored) + " is a " + stored.kind()
                        + ", which grows by itself. Resize only tables and queues.");
            }
            History history = History.of(stored);
            String asked = Long.toString(size);
            if (asked.equals(stored.size()) || history.earlierSizes().contains(asked)) {
                return Optional.empty();
            }
            if (size < Long.parseLong(stored.size())) {
                throw StorageException.mismatch(titleOf(stored) + " has size " + stored.size()
                        + ", and cannot shrink to " + size + ". Copy its rows into a smaller one.");
            }
            return Optional.of(stored.reshaped(
                    stored.layout(), asked, history.resizedFrom(stored.size()).toString()));
        });
    }

    /** False if the object has been given that name already. */
    public boolean rename(String from, String to, boolean dryRun) {
        NamedObjects.checkName(to);
        while (true) {
            Catalog.Entry subject = store.objects.findWhole(from, attempt);
            if (subject == null) {
                Catalog.Entry renamed = store.objects.findWhole(to, attempt);
                if (renamed != null && renamed.definition().wasNamed(from)) {
                    return false;
                }
                throw missing(from);
            }
            if (from.equals(to)) {
                return false;
            }
            Catalog.Entry namesake = dryRun ? store.objects.findWhole(to, attempt) : null;
            if (namesake != null) {
                throw nameTaken(subject, namesake);
            }
            if (dryRun
                    || tryToMake(
                            subject, subject.definition().renamed(to).as(Role.RENAMES, subject.id()), share -> {})) {
                return true;
            }
        }
    }

    private boolean copy(
            String name, boolean dryRun, DoubleConsumer progress, Function<Definition, Optional<Definition>> change) {
        Catalog.Entry subject = store.objects.findWhole(name, attempt);
        for (; subject != null; subject = now(subject)) {
            Definition stored = subject.definition();
            if (!(store.contents.kinds.of(stored) instanceof Alterable)) {
                throw StorageException.mismatch(
                        titleOf(stored) + " is a " + stored.kind()
                                + ", but only tables, keyed tables and queues can change their shape. Create another, and copy the values.");
            }
            Optional<Definition> changed = change.apply(stored);
            if (changed.isEmpty()) {
                return false;
            }
            Definition wanted = changed.get().as(Role.ALTERS, subject.id());
            twins.checkCanFollow(subject, wanted);
            if (dryRun ? check(subject, wanted, progress) : tryToMake(subject, wanted, progress)) {
                return true;
            }
            if (losses == COPIES) {
                throw new IllegalStateException(titleOf(stored) + " was not changed, because its copy was abandoned "
                        + COPIES
                        + " times. That happens when it is cleared or renamed, when its indexes change, and when this"
                        + " process stands still for " + Mirror.PATIENCE_MILLIS / 1000
                        + " s. Try again without those.");
            }
        }
        throw missing(name);
    }

    /** False if the subject was replaced or dropped meanwhile. */
    private boolean check(Catalog.Entry subject, Definition wanted, DoubleConsumer progress) {
        // It refuses a size beyond the limit.
        store.contents.bytes(wanted, 0);
        if (wanted.layout().equals(subject.definition().layout())) {
            return true;
        }
        Copier copier = new Copier(store, worker, new Passage(store.contents, subject, wanted), progress);
        boolean fits = copier.check();
        String misfit = copier.misfit();
        if (misfit != null) {
            throw Refusal.forValue(misfit).toException(titleOf(wanted));
        }
        return fits;
    }

    /** False if the subject may have changed, and the caller must look at it again. */
    private boolean tryToMake(Catalog.Entry subject, Definition wanted, DoubleConsumer progress) {
        if (store.isReadOnly()) {
            throw Misuse.readOnly(store, "change " + subject.definition().name());
        }
        Catalog.Entry found = switches.propose(subject, wanted, attempt);
        if (found == null) {
            return false;
        }
        if (!found.role().isSuccession()) {
            throw nameTaken(subject, found);
        }
        boolean mayResume = catalog.successions.state(found) != State.REPLAYED;
        if (!mayResume || !found.definition().equals(wanted)) {
            // A rival is taken for abandoned, but not once one has shown itself alive, or two could go on for ever.
            boolean helps = mayResume
                    && losses > 0
                    && (found.role() != Role.ALTERS || wanted.lineage().role() == Role.ALTERS);
            if (helps) {
                carryOut(found, share -> {});
            } else {
                switches.abandon(found, attempt);
            }
            return false;
        }
        if (carryOut(found, progress)) {
            return true;
        }
        Refusal refusal = found.role() == Role.ALTERS ? Refusal.at(catalog.successions, found) : null;
        if (refusal != null) {
            throw refusal.toException(titleOf(wanted));
        }
        losses++;
        return false;
    }

    /** Returns once the succession is settled: false if it was abandoned. */
    private boolean carryOut(Catalog.Entry succession, DoubleConsumer progress) {
        boolean prepared;
        try {
            prepared = prepare(succession, progress);
        } catch (RuntimeException failure) {
            try {
                // Or else the writers would go on keeping it.
                switches.abandon(succession, attempt);
            } catch (RuntimeException alsoFailed) {
                failure.addSuppressed(alsoFailed);
            }
            throw failure;
        }
        boolean made = prepared ? switches.make(succession, attempt) : switches.abandon(succession, attempt);
        // This client was itself holding the entry that has just died.
        attempt.hazard.renew();
        store.space.reclaim();
        return made;
    }

    private boolean prepare(Catalog.Entry succession, DoubleConsumer progress) {
        if (succession.role().replaces() && !twins.prepare(succession)) {
            return false;
        }
        if (succession.role() != Role.ALTERS) {
            return true;
        }
        Passage passage = new Passage(store.contents, catalog.subjectOf(succession), succession.definition());
        Copier copier = new Copier(store, worker, passage, progress);
        boolean copied = copier.copyTo(succession);
        String misfit = copier.misfit();
        if (misfit != null) {
            Refusal.forValue(misfit).leaveAt(catalog.successions, succession);
        }
        return copied;
    }

    /** Null if the object is dropped. */
    private Catalog.@Nullable Entry now(Catalog.Entry object) {
        Catalog.Entry holder = catalog.standingAlone(catalog.asOf(object, Long.MAX_VALUE));
        return catalog.isMarkedDropped(holder) ? null : holder;
    }

    private StorageException nameTaken(Catalog.Entry subject, Catalog.Entry namesake) {
        return StorageException.mismatch(
                store + " has a " + namesake.definition().kind() + " named "
                        + namesake.definition().name() + " already, so "
                        + subject.definition().name()
                        + " cannot get that name. Use another, or drop that one first.");
    }

    private String titleOf(Definition definition) {
        return definition.name() + " in " + store;
    }

    private NoSuchElementException missing(String name) {
        return new NoSuchElementException(store + " has no object named \"" + name + "\". Check the name.");
    }
}
