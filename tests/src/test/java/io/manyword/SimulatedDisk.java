package io.manyword;

import io.manyword.sim.Simulation;
import io.manyword.storage.journal.Directory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;

/**
 * A directory whose power can be cut. Each unsynced sector then has any of the contents that it had since its last
 * sync, each file any of its lengths, and each unsynced change of a name has happened or not.
 */
public final class SimulatedDisk implements Directory {
    /** Far smaller than a real one, so that small records straddle several. */
    private static final int SECTOR_BYTES = 64;

    private record NameChange(String name, Inode inode) {}

    private final Map<String, Inode> names = new TreeMap<>();
    private final Map<String, Inode> syncedNames = new TreeMap<>();
    private final List<NameChange> unsyncedChanges = new ArrayList<>();
    private Simulation simulation;
    private long nameChanges;
    private boolean full;
    private boolean failingSyncs;

    /** Each call is then a step of that simulation. */
    public void attachTo(Simulation machine) {
        simulation = machine;
    }

    public void setFull(boolean isFull) {
        full = isFull;
    }

    /** While set, a sync fails and, as on Linux, forgets that the data was dirty. */
    public void setFailingSyncs(boolean failing) {
        failingSyncs = failing;
    }

    /** Another disk with what this one's cache holds, all of it durable. */
    public SimulatedDisk copy() {
        SimulatedDisk copy = new SimulatedDisk();
        names.forEach((name, inode) -> copy.put(name, inode.cached));
        return copy;
    }

    /** Another disk with what a power cut would leave of this one if nothing survived that was not synced. */
    public SimulatedDisk copyOfSynced() {
        SimulatedDisk copy = new SimulatedDisk();
        syncedNames.forEach((name, inode) -> copy.put(name, inode.onDisk));
        return copy;
    }

    /** As an operator would, whose change has reached the disk: an open file is left behind. Null deletes. */
    public void put(String name, byte[] content) {
        Inode inode = content == null ? null : new Inode().replace(content);
        apply(names, new NameChange(name, inode));
        apply(syncedNames, new NameChange(name, inode));
        unsyncedChanges.removeIf(change -> change.name().equals(name));
        nameChanges++;
    }

    /** As {@link #put}, but into the file that has the name. */
    public void overwrite(String name, byte[] content) {
        names.get(name).replace(content);
    }

    /** What the files hold, by name. It is no step of a simulation. */
    public Map<String, byte[]> contents() {
        Map<String, byte[]> contents = new TreeMap<>();
        names.forEach((name, inode) -> contents.put(name, inode.cached.clone()));
        return contents;
    }

    public void cutPower(SplittableRandom random) {
        // Now and then nearly all or nearly nothing survives.
        double survival = List.of(0.05, 0.5, 0.5, 0.95).get(random.nextInt(4));
        for (NameChange change : unsyncedChanges) {
            if (random.nextDouble() < survival) {
                apply(syncedNames, change);
            }
        }
        unsyncedChanges.clear();
        names.clear();
        names.putAll(syncedNames);
        Map<Inode, Inode> done = new IdentityHashMap<>();
        names.values().forEach(inode -> done.computeIfAbsent(inode, same -> same.cutPower(random, survival)));
    }

    @Override
    public List<String> list() {
        simulation.systemCall();
        return List.copyOf(names.keySet());
    }

    @Override
    public boolean has(String name) {
        simulation.systemCall();
        return name.equals(ITSELF) || names.containsKey(name);
    }

    @Override
    public Status status(String name) {
        simulation.systemCall();
        Inode inode = names.get(name);
        return inode == null ? null : new Status(inode, inode.cached.length, inode.writes);
    }

    @Override
    public long namesStamp() {
        simulation.systemCall();
        return nameChanges;
    }

    @Override
    public long usableBytes() {
        simulation.systemCall();
        return full ? 0 : UNLIMITED;
    }

    @Override
    public File open(String name) {
        simulation.systemCall();
        return names.get(name);
    }

    @Override
    public File create(String name) {
        simulation.systemCall();
        if (!names.containsKey(name)) {
            change(name, new Inode());
        }
        return names.get(name);
    }

    @Override
    public boolean link(String name, String newName) {
        simulation.systemCall();
        boolean possible = names.containsKey(name) && !names.containsKey(newName);
        if (possible) {
            change(newName, names.get(name));
        }
        return possible;
    }

    @Override
    public void delete(String name) {
        simulation.systemCall();
        change(name, null);
    }

    @Override
    public void sync() {
        simulation.systemCall();
        unsyncedChanges.forEach(change -> apply(syncedNames, change));
        unsyncedChanges.clear();
    }

    @Override
    public String toString() {
        return "the simulated disk";
    }

    private void change(String name, Inode inode) {
        NameChange change = new NameChange(name, inode);
        apply(names, change);
        unsyncedChanges.add(change);
        nameChanges++;
    }

    private static void apply(Map<String, Inode> directory, NameChange change) {
        directory.compute(change.name(), (name, old) -> change.inode());
    }

    private final class Inode implements File {
        private byte[] cached = new byte[0];
        private byte[] onDisk = new byte[0];
        private final Map<Integer, List<byte[]>> dirtyVersions = new TreeMap<>();
        private final List<Integer> unsyncedLengths = new ArrayList<>();
        private long writes;

        @Override
        public int read(long position, byte[] target, int offset, int length) {
            simulation.systemCall();
            int count = (int) Math.max(0, Math.min(length, cached.length - position));
            System.arraycopy(cached, (int) Math.min(position, cached.length), target, offset, count);
            return count;
        }

        @Override
        public void write(long position, byte[] source, int offset, int length) {
            simulation.systemCall();
            store((int) position, Arrays.copyOfRange(source, offset, offset + length));
        }

        @Override
        public void appendZeros(int length) {
            simulation.systemCall();
            store(cached.length, new byte[length]);
        }

        @Override
        public long size() {
            simulation.systemCall();
            return cached.length;
        }

        @Override
        public void sync() {
            simulation.systemCall();
            if (!failingSyncs) {
                onDisk = Arrays.copyOf(onDisk, cached.length);
                dirtyVersions.forEach((sector, versions) -> putOnDisk(sector, versions.get(versions.size() - 1)));
            }
            dirtyVersions.clear();
            unsyncedLengths.clear();
            if (failingSyncs) {
                throw new UncheckedIOException(new IOException("Input/output error"));
            }
        }

        @Override
        public void close() {}

        private void store(int position, byte[] bytes) {
            if (full && position + bytes.length > cached.length) {
                throw new UncheckedIOException(new IOException("No space left on device"));
            }
            cached = Arrays.copyOf(cached, Math.max(cached.length, position + bytes.length));
            System.arraycopy(bytes, 0, cached, position, bytes.length);
            unsyncedLengths.add(cached.length);
            writes++;
            for (int sector = position / SECTOR_BYTES; sector * SECTOR_BYTES < position + bytes.length; sector++) {
                byte[] version = Arrays.copyOfRange(cached, sector * SECTOR_BYTES, (sector + 1) * SECTOR_BYTES);
                dirtyVersions
                        .computeIfAbsent(sector, first -> new ArrayList<>())
                        .add(version);
            }
        }

        private Inode replace(byte[] content) {
            cached = content.clone();
            onDisk = content.clone();
            dirtyVersions.clear();
            unsyncedLengths.clear();
            writes++;
            return this;
        }

        private Inode cutPower(SplittableRandom random, double survival) {
            if (!unsyncedLengths.isEmpty() && random.nextDouble() < survival) {
                onDisk = Arrays.copyOf(onDisk, unsyncedLengths.get(random.nextInt(unsyncedLengths.size())));
            }
            dirtyVersions.forEach((sector, versions) -> {
                if (random.nextDouble() < survival) {
                    putOnDisk(sector, versions.get(random.nextInt(versions.size())));
                }
            });
            dirtyVersions.clear();
            unsyncedLengths.clear();
            cached = onDisk.clone();
            return this;
        }

        private void putOnDisk(int sector, byte[] version) {
            int start = sector * SECTOR_BYTES;
            if (start < onDisk.length) {
                System.arraycopy(version, 0, onDisk, start, Math.min(SECTOR_BYTES, onDisk.length - start));
            }
        }
    }
}
