package io.manyword;

import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Slots;
import io.manyword.engine.rows.Tactics;
import io.manyword.kinds.KindList;
import io.manyword.memory.FileIdentity;
import io.manyword.memory.Liveness;
import io.manyword.memory.Region;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step.Kind;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.file.Header;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.opening.Medium;
import io.manyword.storage.snapshots.StoreImage;
import io.manyword.storage.views.ViewSite;
import io.manyword.storage.views.Views;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** A store file in a simulation, which each actor opens as a process would. It sits in the API's package to do so. */
public final class SimulatedStore {
    private static final Key KEY = new Key();
    private static final FileIdentity IDENTITY = new FileIdentity(1, 1);

    /** Whether some actor tends the views, so that a read-only opener should wait for it. */
    public BooleanSupplier listening = () -> false;

    /** What views are told of the room on the disk. */
    public long freeBytes = Long.MAX_VALUE;

    private final Simulation simulation;
    private final Limits limits;
    private final long salt;
    private final Region region;
    private final Locks locks = new Locks();
    private final ViewSite site = new Site();

    public SimulatedStore(Simulation simulation, Limits limits) {
        this(simulation, limits, simulation.seed());
    }

    SimulatedStore(Simulation simulation, Limits limits, long salt) {
        this.salt = salt;
        this.simulation = simulation;
        this.limits = limits;
        // Only the fixed parts exist at first, so that every allocation also grows the region.
        region =
                simulation.region(Geometry.heap(simulation.region(4096), limits).top() + Long.BYTES);
    }

    public Store open(Tactics tactics, StoreOptions options) {
        return open(options.tactics(tactics), null);
    }

    Store open(StoreOptions options, Journal journal) {
        return new Store(
                new Medium("simulated.mw", header(), region, 1, locks, site, journal, null, null, () -> {}), options);
    }

    Header header() {
        return new Header(limits, salt);
    }

    /** An opened snapshot, and its position in the journal. */
    public record Snapshot(Store store, long position) {}

    /** Takes a snapshot through an opener of this store, and opens it. Only the reading of this store takes steps. */
    public Store snapshot(Store opener) {
        return snapshotWithPosition(opener).store();
    }

    public Snapshot snapshotWithPosition(Store opener) {
        Simulation elsewhere = Simulation.scripted(0);
        SimulatedStore copy = new SimulatedStore(elsewhere, limits, salt);
        long position = opener.durability.capture(
                StoreImage.compacting(copy.region, header(), KindList.ALL, opener.contents.isRowsOnly()));
        return new Snapshot(copy.open(), position);
    }

    /** What the watching thread of a process that writes does now and then. */
    public static void tendViews(Store opener) {
        opener.storage.views.tend();
    }

    /** How many views are open, or have failed and not ended. */
    public int viewCount() {
        return slots().views.inUse();
    }

    public Store open() {
        return open(Tactics.DEFAULT, StoreOptions.defaults());
    }

    /** Any write through this opener fails the run. */
    public Store openReadOnly() {
        return openReadOnly(StoreOptions.defaults(), null);
    }

    Store openReadOnly(StoreOptions options, Journal journal) {
        Region readOnly = simulation.region(0, Kind.WRITE, Kind.CAS);
        return new Store(
                new Medium("simulated.mw", header(), readOnly, 1, null, site, journal, null, null, () -> {}), options);
    }

    /** Any write through it fails the run. */
    public StoreContents readOnlyContents() {
        return new StoreContents(simulation.region(0, Kind.WRITE, Kind.CAS), header(), KindList.ALL);
    }

    public StoreContents contents() {
        return new StoreContents(region, header(), KindList.ALL);
    }

    /** As an opener that writes has them. */
    public Views views() {
        return new Views(
                "simulated.mw",
                contents(),
                StoreOptions.defaults().tactics(new Tactics(0)).forStorage().viewRules(site, locks, 1));
    }

    public Region region() {
        return region;
    }

    public Slots slots() {
        return Geometry.transactionSlots(region, limits);
    }

    public static long hashOf(KeyedTable table, long key) {
        return table.encode(KEY, key).hash();
    }

    public static long offsetOf(Store store, Table table, long index) {
        return table.offsetOf(index, store);
    }

    /** A reader finds a listening writer, or none, as the scenario says. */
    private final class Site implements ViewSite {
        @Override
        public Liveness openLocks() {
            return locks;
        }

        @Override
        public boolean hasListeningWriter() {
            simulation.systemCall();
            return listening.getAsBoolean();
        }

        @Override
        public long freeBytes() {
            return freeBytes;
        }

        @Override
        public void pause() {
            simulation.systemCall();
        }

        @Override
        public Region scratch() {
            throw new AssertionError("No simulated view has so many changed rows");
        }
    }

    /** Kernel locks: a dead actor holds none. */
    private final class Locks implements Liveness {
        private final Map<Integer, Actor> holders = new HashMap<>();

        @Override
        public FileIdentity identity() {
            return IDENTITY;
        }

        @Override
        public boolean tryLock(int number) {
            simulation.systemCall();
            if (isHeld(number)) {
                return false;
            }
            holders.put(number, simulation.running());
            return true;
        }

        @Override
        public boolean tryToShare(int number) {
            return tryLock(number);
        }

        @Override
        public boolean isShared(int first, int count) {
            simulation.systemCall();
            return IntStream.range(first, first + count).anyMatch(this::isHeld);
        }

        private boolean isHeld(int number) {
            Actor holder = holders.get(number);
            return holders.containsKey(number) && (holder == null || !(holder.isDead() || holder.isDone()));
        }

        @Override
        public void unlock(int number) {
            simulation.systemCall();
            holders.remove(number);
        }

        @Override
        public void close() {}
    }
}
