package io.manyword;

import io.manyword.engine.heap.Heap;
import io.manyword.kinds.history.Generation;
import io.manyword.kinds.history.History;
import io.manyword.kinds.shape.Follower;
import io.manyword.memory.Region;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Flag;
import io.manyword.storage.views.Census;
import io.manyword.transaction.ViewRows;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What every handle on a named object checks before each use: that it is the client's store's, and neither dropped nor replaced. */
class Handle {
    /**
     * The layout that a handle on rows has.
     *
     * @param age how many layouts its entry has had since that one
     * @param lens for a handle that stands in for another: how that one sees its rows, unless they have the same layout
     */
    record Outlook(Layout layout, Generation generation, int age, OlderRow.@Nullable Lens lens) {
        /** The entry must have had that layout. */
        static Outlook of(Layout layout, Catalog.Entry entry) {
            History history = History.of(entry.definition());
            Generation generation = Objects.requireNonNull(history.find(layout.toString()));
            List<Generation> all = history.generations();
            return new Outlook(layout, generation, all.size() - 1 - all.indexOf(generation), null);
        }

        /** That of the handle which stands in for this one on another entry. */
        Outlook onto(Catalog.Entry entry, Store store) {
            Layout stored = Layout.parse(entry.definition().layout());
            return new Outlook(
                    stored,
                    History.of(entry.definition()).stored(),
                    0,
                    OlderRow.Lens.of(store, layout, generation, stored, entry));
        }
    }

    final Store store;
    private final String title;
    final Region region;
    final Catalog.Entry entry;
    final int objectId;
    private final long droppedPlace;

    /** How many switches there must have been for the entry to hold the object. */
    final long since;

    /** Where the search for its present name starts, so that many clears do not make that long. Threads may race for it. */
    private Catalog.Entry lastHolder;

    /** @param title names the object in errors */
    Handle(Store store, String title, Catalog.Entry entry) {
        this(store, title, entry, 0);
    }

    /** @param age as an {@link Outlook} has it; a handle with an earlier layout always needs another to stand in for it */
    Handle(Store store, String title, Catalog.Entry entry, int age) {
        this.store = store;
        this.title = title;
        this.entry = entry;
        objectId = entry.id();
        lastHolder = entry;
        since = age == 0 ? store.contents.catalog.since(entry) : Long.MAX_VALUE;
        region = store.contents.region;
        // The header of the entry's own block has its size in the low half, so it never looks in use.
        droppedPlace = region.locate(age == 0 ? entry.flag() : entry.place() - Heap.LINE_BYTES, Long.BYTES);
    }

    /** The read is plain, to spare the JIT a barrier. Every operation also has a volatile access, so no loop can hoist it. */
    final boolean isUsableBy(Store user) {
        return user == store && isAliveIn(region);
    }

    /** The second half of {@link #isUsableBy}, for a caller that has the store's region at hand. */
    final boolean isAliveIn(Region memory) {
        return Flag.isInUse(memory.getPlainAt(droppedPlace));
    }

    /** The same for a view, which goes on reading what has been dropped or replaced since its instant. */
    final boolean isUsableIn(Store user, Census census) {
        return user == store && census.has(entry.id()) && since <= census.switches();
    }

    /**
     * The handle through which a running attempt or view reaches the object. That is the same one until the object is cleared or
     * altered. An attempt must not see the result of a switch that it does not know of, even through a new handle.
     */
    final <H> H in(Transaction tx, H object, Follower<H> follower) {
        tx.checkRunning();
        ViewRows view = tx.rows.view;
        if (view != null) {
            view.tidy();
            return isUsableIn(tx.store, view.census) ? object : follow(tx, follower);
        }
        return isUsableBy(tx.store) && since <= tx.rows.switches.count() ? object : follow(tx, follower);
    }

    /** The handle that stands in for this one, if it is at hand and current for an attempt that knows of so many switches. */
    final <H> @Nullable H quickly(Follower<H> follower, Store user, long switches) {
        return user == store ? follower.quickly(switches) : null;
    }

    private <H> H follow(Transaction tx, Follower<H> follower) {
        checkStore(tx.store);
        ViewRows view = tx.rows.view;
        try {
            return view == null
                    ? follower.in(tx.rows.switches)
                    : view.handleFor(follower, census -> Optional.ofNullable(follower.in(census))
                            .orElseThrow(this::absence));
        } catch (RuntimeException e) {
            throw tx.editFailed(e);
        }
    }

    /** The name that the object has now, or had last. */
    final String presentName() {
        Catalog catalog = store.contents.catalog;
        Catalog.Entry holder = catalog.asOf(lastHolder, Long.MAX_VALUE);
        lastHolder = holder;
        return catalog.standingAlone(holder).definition().name();
    }

    final IllegalStateException absence() {
        return new IllegalStateException(
                title + " did not exist at this view's instant: it was dropped before, or is newer."
                        + " Get a handle from the store, and then begin the view.");
    }

    final <H> Follower<H> follower(Function<Catalog.Entry, H> binder) {
        return new Follower<>(store.contents, entry, binder, () -> refusal(store));
    }

    /** For use outside transactions: the object's handle on the entry that it has now. */
    final <H> H now(H object, Follower<H> follower, Store user) {
        if (isUsableBy(user)) {
            return object;
        }
        checkStore(user);
        H now = follower.quickly(Long.MAX_VALUE);
        if (now != null) {
            return now;
        }
        finishSwitches(store);
        return store.whileOpen(follower::now);
    }

    /** A switch whose process was killed should not wait for the next transaction, which would make it look like that one's doing. */
    static void finishSwitches(Store store) {
        try {
            store.whileOpen(() -> {
                store.storage.objects.switches.finishAll(null);
                return store;
            });
        } catch (NoFreeSlotException cannotLog) {
            // The old entry is right until somebody else has finished.
        }
    }

    /** Empties a keyed table or a queue. */
    final void clear(Client client, Follower<?> follower) {
        checkStore(client.store);
        if (store.isReadOnly()) {
            throw store.readOnly("clear " + presentName());
        }
        if (!client.reshape(reshaper -> reshaper.clear(follower.entry()))) {
            throw refusal(store);
        }
    }

    final void checkStore(Store user) {
        if (user != store) {
            throw refusal(user);
        }
    }

    final void check(Store user) {
        if (!isUsableBy(user)) {
            throw refusal(user);
        }
    }

    final RuntimeException refusal(Store user) {
        return user != store
                ? user.foreign(title)
                : new IllegalStateException(
                        title + " has been dropped. If the name was created again, get a new handle from the store.");
    }
}
