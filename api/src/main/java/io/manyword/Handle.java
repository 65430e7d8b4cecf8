package io.manyword;

import io.manyword.kinds.shape.Follower;
import io.manyword.memory.Region;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.views.Census;
import io.manyword.transaction.ViewRows;
import java.util.Optional;
import java.util.function.Function;

/** What every handle on a named object checks before each use: that it is the client's store's, and neither dropped nor replaced. */
class Handle {
    final Store store;
    private final String title;
    final Region region;
    final Catalog.Entry entry;
    private final long droppedPlace;
    private final long since;

    /** @param title names the object in errors */
    Handle(Store store, String title, Catalog.Entry entry) {
        this.store = store;
        this.title = title;
        this.entry = entry;
        since = store.contents.catalog.since(entry);
        region = store.contents.region;
        droppedPlace = region.locate(entry.flag(), Long.BYTES);
    }

    /** The read is plain, to spare the JIT a barrier. Every operation also has a volatile access, so no loop can hoist it. */
    final boolean isUsableBy(Store user) {
        return user == store && region.getPlainAt(droppedPlace) == 0;
    }

    /** The same, for an attempt that knows of so many switches, and must not see the result of a later one. */
    final boolean isUsableIn(Store user, long switches) {
        return isUsableBy(user) && since <= switches;
    }

    /** The same for a view, which goes on reading what has been dropped or replaced since its instant. */
    final boolean isUsableIn(Store user, Census census) {
        return user == store && census.has(entry.id()) && since <= census.switches();
    }

    /** For a view: the object's handle on the entry that it had at the instant. */
    final <H> H in(ViewRows view, Follower<H> follower) {
        return view.handleFor(
                follower, census -> Optional.ofNullable(follower.in(census)).orElseThrow(this::absence));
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
        try {
            return follower.now();
        } catch (RuntimeException e) {
            throw store.translate(e);
        }
    }

    /** Empties a keyed table or a queue. */
    final void clear(Client client, Follower<?> follower) {
        checkStore(client.store);
        if (!client.reshape("clear an object", reshaper -> reshaper.clear(follower.entry()))) {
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
