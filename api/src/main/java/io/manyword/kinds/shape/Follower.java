package io.manyword.kinds.shape;

import io.manyword.memory.Region;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Flag;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.views.Census;
import io.manyword.transaction.SwitchWatch;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The slow path of a handle whose catalog entry has been replaced. It keeps a second handle, on the entry that has the object
 * now. Handles never change, so no attempt finds one changed under it. Any thread may use this.
 */
public final class Follower<H> {
    private record Bound<H>(Catalog.Entry entry, long since, long flagPlace, H handle) {}

    private final Region region;
    private final Catalog catalog;
    private final Catalog.Entry origin;
    private final Function<Catalog.Entry, H> binder;
    private final Supplier<RuntimeException> dropped;

    /** Threads may race for it, since it is immutable and each use checks it. */
    private @Nullable Bound<H> bound;

    /**
     * @param binder makes a handle on any entry of the same object
     * @param dropped what to throw once the object is dropped
     */
    public Follower(
            StoreContents store,
            Catalog.Entry origin,
            Function<Catalog.Entry, H> binder,
            Supplier<RuntimeException> dropped) {
        region = store.region;
        catalog = store.catalog;
        this.origin = origin;
        this.binder = binder;
        this.dropped = dropped;
    }

    /** The second handle, if it is at hand and still current for an attempt that knows of so many switches. */
    public @Nullable H quickly(long switches) {
        Bound<H> last = bound;
        return last != null && last.since() <= switches && Flag.isInUse(region.getPlainAt(last.flagPlace()))
                ? last.handle()
                : null;
    }

    /** The handle for an attempt, which this may restart. */
    public H in(SwitchWatch watch) {
        H handle = quickly(watch.count());
        if (handle != null) {
            return handle;
        }
        Catalog.Entry entry = entryAsOf(watch.count());
        Catalog.Entry successor = catalog.markerOf(entry);
        watch.check();
        if (successor != null) {
            watch.help(successor);
        }
        return bind(entry);
    }

    /** The handle as of this moment, outside any attempt. */
    public H now() {
        H handle = quickly(Long.MAX_VALUE);
        return handle != null ? handle : bind(entry());
    }

    /** A handle on the entry that a view has, or null if that is none. */
    public @Nullable H in(Census census) {
        Catalog.Entry entry = entryAsOf(census.switches());
        if (!census.holds(entry)) {
            return null;
        }
        Bound<H> last = bound;
        return last != null && last.entry().id() == entry.id() ? last.handle() : binder.apply(entry);
    }

    /** The entry that has the object now, or had it last. */
    public Catalog.Entry entry() {
        return entryAsOf(Long.MAX_VALUE);
    }

    private Catalog.Entry entryAsOf(long switches) {
        Bound<H> last = bound;
        return catalog.asOf(last == null ? origin : last.entry(), switches);
    }

    private H bind(Catalog.Entry entry) {
        if (catalog.isMarkedDropped(entry)) {
            throw dropped.get();
        }
        Bound<H> last = bound;
        if (last == null || last.entry().id() != entry.id()) {
            last = new Bound<>(
                    entry, catalog.since(entry), region.locate(entry.flag(), Long.BYTES), binder.apply(entry));
            bound = last;
        }
        return last.handle();
    }
}
