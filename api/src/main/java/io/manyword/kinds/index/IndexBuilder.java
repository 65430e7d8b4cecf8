package io.manyword.kinds.index;

import io.manyword.engine.ordered.Keys;
import io.manyword.kinds.history.Generation;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.errors.StorageException;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Creates and drops the indexes of one table while writers run. It works in small transactions, so a builder that stops
 * holds nothing, and any other goes on from where it got to.
 *
 * <ol>
 *   <li><b>Announced.</b> The index is in the catalog, and nobody touches its tree. The builder changes the epoch, after
 *       which every commit to the table reads the phase.
 *   <li><b>Filling.</b> Writers keep the tree right for the rows that they write, and the builder adds the others.
 *   <li><b>Ready.</b> Only now can anyone find it, and only now does a unique index refuse a commit.
 *   <li><b>Dropped.</b> This commit comes before the catalog's mark, at which writers stop. So a recovery that misses the
 *       mark does not bring back an index that they have neglected. The epoch changes between the two, so that no
 *       transaction that has scanned the index commits after the mark.
 * </ol>
 */
public final class IndexBuilder {
    public static final int MAX_INDEXES = 32;

    /** Runs a function as a transaction, and returns what its last attempt returned. */
    @FunctionalInterface
    public interface Transactor {
        long run(ToLongFunction<Upkeep> function);
    }

    /** Rare branches. */
    public enum Branch {
        RESUMED_BUILD,
        LOOKED_FOR_DUPLICATES_AGAIN
    }

    private static final int ROWS_IN_A_STEP = 16;
    private static final int ROWS_BETWEEN_NOTES = 1024;
    private static final int ATTEMPTS = 3;

    private final OpenStore store;
    private final Indexes indexes;
    private final Catalog.Entry table;
    private final Transactor transactor;

    /** The size of the running step, which halves with each conflict. */
    private int step;

    public IndexBuilder(OpenStore store, Indexes indexes, Catalog.Entry table, Transactor transactor) {
        this.store = store;
        this.indexes = indexes;
        this.table = table;
        this.transactor = transactor;
    }

    /** Throws unless a finished index is the one that was asked for. */
    public static OrderedIndex checked(OrderedIndex index, IndexDefinition asked, Object store) {
        return checked(index, asked, index.generation(), store);
    }

    /** The same, for code that has that layout of the table. */
    public static OrderedIndex checked(OrderedIndex index, IndexDefinition asked, Generation layout, Object store) {
        if (!index.isMeantBy(asked, layout)) {
            throw StorageException.mismatch(asked.name() + " of " + asked.table() + " in " + store + " is "
                    + index.definition.describe() + ", but " + asked.describe()
                    + " was asked for. Use the stored definition or another name, or drop it first.");
        }
        return index;
    }

    /** Returns the finished index, or throws and leaves none that users can find. Null if the table is dropped or replaced. */
    public @Nullable OrderedIndex build(IndexDefinition asked) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            OrderedIndex index = announce(asked);
            // Another's unfinished index is taken for abandoned, but only once, or two builders could go on for ever.
            if (index != null
                    && (index.definition.describe().equals(asked.describe())
                            ? finish(index)
                            : attempt > 0 || !dropUnlessReady(index))) {
                return checked(index, asked, store);
            }
            if (store.contents.catalog.isDropped(table)) {
                return null;
            }
        }
        throw new IllegalStateException("Index " + asked.name() + " of " + asked.table() + " in " + store
                + " was dropped while it was being built. Create it again.");
    }

    /** An unfinished index goes too. False if there was no finished one. */
    public boolean drop(String name) {
        OrderedIndex index = indexes.find(table, name);
        return index != null && drop(index, true) == OrderedIndex.READY;
    }

    /** Null if the table is gone. */
    private @Nullable OrderedIndex announce(IndexDefinition asked) {
        if (indexes.find(table, asked.name()) == null && indexes.of(table).count() >= MAX_INDEXES) {
            throw tooMany();
        }
        if (store.contents.catalog.isDropped(table)) {
            return null;
        }
        Catalog.Entry entry = store.objects.joinPart(asked.forCatalog(table));
        OrderedIndex index = OrderedIndex.of(store.contents, entry);
        if (index == null || isGone(index)) {
            return null;
        }
        // Several builders may have found room for one more.
        if (indexes.of(table).filter(other -> other.entry.id() < entry.id()).count() >= MAX_INDEXES
                && dropUnlessReady(index)) {
            throw tooMany();
        }
        return index;
    }

    /** It names them, since an unfinished one is listed nowhere else. */
    private IllegalStateException tooMany() {
        return new IllegalStateException(table.definition().name() + " in " + store + " has " + MAX_INDEXES
                + " indexes, finished or not, which is the most that a table can have. Drop one of "
                + indexes.of(table).map(index -> index.definition.name()).collect(Collectors.joining(", ")) + ".");
    }

    /** False if the index was dropped meanwhile. */
    private boolean finish(OrderedIndex index) {
        long phase = phase(index);
        if (phase == OrderedIndex.ANNOUNCED) {
            abandonSuccessorsWithout(index);
            if (isGone(index)) {
                return false;
            }
            store.durability.cutOffOperations();
            phase = advance(index, OrderedIndex.ANNOUNCED, OrderedIndex.FILLING, -1);
        }
        if (phase == OrderedIndex.FILLING) {
            try {
                phase = fillAndCheck(index);
            } catch (RuntimeException e) {
                // If a rival has finished or dropped it, what went wrong here no longer matters.
                // A store that is being closed refuses the drop too, which leaves the index to the next builder.
                if (!isGone(index) && dropUnlessReady(index)) {
                    throw e;
                }
                phase = OrderedIndex.READY;
            }
        }
        if (phase == OrderedIndex.DROPPED) {
            markDropped(index);
        }
        return phase == OrderedIndex.READY && !isGone(index);
    }

    /** For the empty index of an empty table. */
    void declareReady(OrderedIndex index) {
        advance(index, OrderedIndex.ANNOUNCED, OrderedIndex.READY, -1);
    }

    /** Finishes another's drop of it, if there is one. */
    boolean survives(OrderedIndex index) {
        if (phase(index) != OrderedIndex.DROPPED) {
            return true;
        }
        markDropped(index);
        return false;
    }

    /** Goes on with another's build. False if the index is gone afterwards, as it is if the rows do not suit it. */
    boolean tryToFinish(OrderedIndex index) {
        try {
            return finish(index);
        } catch (StorageException | IllegalArgumentException refusal) {
            if (!isGone(index)) {
                throw refusal;
            }
            return false;
        }
    }

    private long phase(OrderedIndex index) {
        return read(index, OrderedIndex.STATE, OrderedIndex.PHASE);
    }

    /** A successor has twins only of the indexes before it. */
    private void abandonSuccessorsWithout(OrderedIndex index) {
        for (Catalog.Entry succession : store.contents.catalog.openSuccessions()) {
            if (succession.subject() == table.id() && succession.id() < index.entry.id()) {
                store.objects.switches.abandon(succession, null);
            }
        }
    }

    /** Returns the phase that it leaves the index in. */
    private long fillAndCheck(OrderedIndex index) {
        if (!fill(index)) {
            return OrderedIndex.DROPPED;
        }
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            long duplicates = read(index, OrderedIndex.STATE, OrderedIndex.DUPLICATES);
            if (duplicates != 0 && index.sortKey.hasCells()) {
                // A writer may have made a row too long, and that has no item.
                for (long next = 0, end = index.table.entries().extent(); next < end && !isGone(index); ) {
                    next = fillFrom(index, next, end);
                }
            }
            if (index.definition.unique()) {
                checkNoTwins(index);
            }
            long phase = advance(index, OrderedIndex.FILLING, OrderedIndex.READY, duplicates);
            if (phase != OrderedIndex.FILLING) {
                return phase;
            }
            store.contents.region.reached(Branch.LOOKED_FOR_DUPLICATES_AGAIN);
        }
        throw new StorageException(
                StorageException.Reason.DUPLICATE,
                "The unique " + index + " in " + store
                        + " was not created, because writers keep giving "
                        + (index.sortKey.hasCells() ? "a row too long a value for it, or " : "")
                        + "two rows the same \"" + index.sortKey
                        + "\". Stop them, or create an index that is not unique.");
    }

    /** Entries beyond today's extent will be written by clients that keep the index. False if it was dropped. */
    private boolean fill(OrderedIndex index) {
        long extent = index.table.entries().extent();
        long next = read(index, OrderedIndex.PROGRESS, 0);
        if (next < 0) {
            throw new DamagedRegionException("an impossible count of rows, in " + index + ",", index.entry.offset());
        }
        if (next > 0) {
            store.contents.region.reached(Branch.RESUMED_BUILD);
        }
        while (next < extent && !isGone(index)) {
            long end = Math.min(extent, next + ROWS_BETWEEN_NOTES);
            while (next < end) {
                next = fillFrom(index, next, end);
            }
            run(index, end, upkeep -> {
                int progress = index.tree.openControl(upkeep.rows, OrderedIndex.PROGRESS);
                upkeep.rows.writeIndexRow(progress);
                int at = upkeep.rows.start(progress);
                upkeep.rows.values()[at] = Math.max(upkeep.rows.values()[at], end);
                return end;
            });
        }
        return !isGone(index);
    }

    private long fillFrom(OrderedIndex index, long first, long end) {
        return inSteps(index, end, upkeep -> {
            long last = Math.min(end, first + step);
            for (long number = first; number < last; number++) {
                upkeep.fill(index, number);
            }
            return last;
        });
    }

    /** Two rows that keep the same values throughout are neighbours, or have a third with those values between them. */
    private void checkNoTwins(OrderedIndex index) {
        SortKey sortKey = index.sortKey;
        IndexWalk walk = new IndexWalk(index);
        walk.reset(index, sortKey);
        long[] previous = new long[sortKey.words];
        for (long[] last = null; ; last = walk.key().clone()) {
            long[] start = last;
            long more = inSteps(index, 0, upkeep -> {
                walk.resumeAfter(start);
                for (int i = 0; i < step; i++) {
                    Keys.copy(walk.key(), 0, previous, 0, sortKey.words);
                    if (!walk.next(upkeep)) {
                        return 0;
                    }
                    StorageException twins = Keys.compare(previous, 0, walk.key(), 0, sortKey.ownWords) == 0
                            ? upkeep.findTwins(index, walk.key())
                            : null;
                    if (twins != null) {
                        throw twins;
                    }
                }
                walk.detach();
                return 1;
            });
            if (more == 0 || isGone(index)) {
                return;
            }
        }
    }

    /** Each attempt looks for itself whether the index is gone, since its blocks may be another object's then. */
    private long run(OrderedIndex index, long ifGone, ToLongFunction<Upkeep> function) {
        return transactor.run(upkeep -> isGone(index) ? ifGone : function.applyAsLong(upkeep));
    }

    private long inSteps(OrderedIndex index, long ifGone, ToLongFunction<Upkeep> function) {
        step = 2 * ROWS_IN_A_STEP;
        return run(index, ifGone, upkeep -> {
            step = Math.max(1, step / 2);
            return function.applyAsLong(upkeep);
        });
    }

    /** Returns the phase afterwards. {@code duplicates} must be the count of those, unless it is negative. */
    private long advance(OrderedIndex index, long from, long to, long duplicates) {
        return run(index, OrderedIndex.DROPPED, upkeep -> {
            int state = index.tree.openControl(upkeep.rows, OrderedIndex.STATE);
            long[] values = upkeep.rows.values();
            int at = upkeep.rows.start(state);
            if (values[at + OrderedIndex.PHASE] == from
                    && (duplicates < 0 || values[at + OrderedIndex.DUPLICATES] == duplicates)) {
                upkeep.rows.writeIndexRow(state);
                values[at + OrderedIndex.PHASE] = to;
            }
            return values[at + OrderedIndex.PHASE];
        });
    }

    private boolean dropUnlessReady(OrderedIndex index) {
        return drop(index, false) != OrderedIndex.READY;
    }

    /** Returns the phase that it had. */
    private long drop(OrderedIndex index, boolean evenIfReady) {
        // The journal must know the index before any row of it, and its creator may have died.
        store.objects.checked(index.entry);
        long phase = run(index, OrderedIndex.DROPPED, upkeep -> {
            int state = index.tree.openControl(upkeep.rows, OrderedIndex.STATE);
            int at = upkeep.rows.start(state) + OrderedIndex.PHASE;
            long was = upkeep.rows.values()[at];
            if (evenIfReady || was != OrderedIndex.READY) {
                upkeep.rows.writeIndexRow(state);
                upkeep.rows.values()[at] = OrderedIndex.DROPPED;
            }
            return was;
        });
        if (evenIfReady || phase != OrderedIndex.READY) {
            markDropped(index);
        }
        return phase;
    }

    private void markDropped(OrderedIndex index) {
        store.durability.cutOffOperations();
        // A successor may have a twin of it, which nobody would finish once the mark hides the index.
        store.objects.switches.abandonAnyOf(table);
        // The handles on an index of a replaced table go on to its twin, unless they find it marked.
        Catalog catalog = store.contents.catalog;
        if (!catalog.isDropped(table) || catalog.isMarkedDropped(table)) {
            store.objects.drop(index.entry);
        }
    }

    private long read(OrderedIndex index, int row, int word) {
        return run(index, OrderedIndex.DROPPED, upkeep -> {
            int control = index.tree.openControl(upkeep.rows, row);
            return upkeep.rows.values()[upkeep.rows.start(control) + word];
        });
    }

    private boolean isGone(OrderedIndex index) {
        return store.contents.catalog.isDropped(index.entry) || store.contents.catalog.isDropped(table);
    }
}
