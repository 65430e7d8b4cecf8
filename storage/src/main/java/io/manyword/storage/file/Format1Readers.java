package io.manyword.storage.file;

import io.manyword.memory.MappedRegion;
import io.manyword.memory.Region;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The processes that may be reading an upgraded store with the first release. Those never look whether a block has been
 * reused, so none is while they last. They would also take some saved parts of a wide row for all of it, so commits save it whole.
 *
 * <p>They take no lock, so only /proc shows them: as processes that map the file read-only. None can open the store after
 * the upgrade, so a process that has started since is not among them. One that /proc hides from this process is missed.
 */
public final class Format1Readers {
    /** The header's word is zero if there were none, this during the upgrade, and otherwise boot:24, latest start:40. */
    private static final long UNCOUNTED = -1;

    private static final long START_MASK = (1L << 40) - 1;
    private static final long THIS_BOOT = (Boot.hashOf(Boot.kernelId()) | Long.MIN_VALUE) & ~START_MASK;

    /** In /proc/PID/stat, counted from the field after the name. */
    private static final int START_FIELD = 19;

    /** In a line of /proc/PID/maps. */
    private static final int DEVICE_FIELD = 3;

    private static final int INODE_FIELD = 4;

    private final String store;
    private final Region region;

    /** Null until it is first needed. It can only shrink. */
    private volatile @Nullable List<Reader> remaining;

    /** @param start in clock ticks since the boot */
    private record Reader(String pid, long start) {}

    public Format1Readers(String store, Region region) {
        this.store = store;
        this.region = region;
    }

    /** Before the version is raised, so that the next opener counts them if this one dies. */
    static void expect(Region region) {
        region.compareAndSet(Geometry.FORMAT_1_READERS, 0, UNCOUNTED);
    }

    /** After the version is raised. */
    static void countIfExpected(MappedRegion region) {
        if (region.getVolatile(Geometry.FORMAT_1_READERS) == UNCOUNTED) {
            long word = readersOf(region, START_MASK)
                    .mapToLong(reader -> THIS_BOOT | reader.start())
                    .max()
                    .orElse(0);
            region.compareAndSet(Geometry.FORMAT_1_READERS, UNCOUNTED, word);
        }
    }

    /** Whether any is left. The first yes comes with a warning that names them. */
    public boolean remain() {
        if (!(region instanceof MappedRegion file)) {
            return false;
        }
        List<Reader> known = remaining;
        List<Reader> now = known == null
                ? find(file)
                : known.stream()
                        .filter(reader -> reader.equals(readerOf(file, reader.pid(), reader.start())))
                        .toList();
        remaining = now;
        if (known == null && !now.isEmpty()) {
            System.getLogger("io.manyword")
                    .log(
                            System.Logger.Level.WARNING,
                            store + " does not yet reuse the space of dropped objects or commit wide rows in parts,"
                                    + " since these processes have been reading it from before its upgrade, perhaps with the first release: "
                                    + now.stream().map(Reader::pid).toList() + ". Restart them with this release.");
        }
        return !now.isEmpty();
    }

    private static List<Reader> find(MappedRegion file) {
        long word = file.getVolatile(Geometry.FORMAT_1_READERS);
        return word == UNCOUNTED || (word & ~START_MASK) == THIS_BOOT
                ? readersOf(file, word & START_MASK).toList()
                : List.of();
    }

    /** This process is left out, since its own closed openers stay mapped until they are collected. */
    private static Stream<Reader> readersOf(MappedRegion file, long latestStart) {
        String self = read("self", "stat").split(" ", 2)[0];
        return Arrays.stream(Objects.requireNonNullElse(new File("/proc").list(), new String[0]))
                .filter(name -> Character.isDigit(name.charAt(0)) && !name.equals(self))
                .map(pid -> readerOf(file, pid, latestStart))
                .filter(Objects::nonNull);
    }

    /** Null unless the process had started by then, and maps the file read-only. */
    private static @Nullable Reader readerOf(MappedRegion file, String pid, long latestStart) {
        String stat = read(pid, "stat");
        String[] fields = stat.substring(stat.lastIndexOf(')') + 1).trim().split(" ", -1);
        if (fields.length <= START_FIELD || Long.parseLong(fields[START_FIELD]) > latestStart) {
            return null;
        }
        // Overlays and subvolumes show another device here than they do to stat, so this process's own mapping names
        // it.
        return devicesOf(file, pid, " r--s ")
                        .anyMatch(device -> devicesOf(file, "self", " rw-s ").anyMatch(device::equals))
                ? new Reader(pid, Long.parseLong(fields[START_FIELD]))
                : null;
    }

    /** The devices of the process's mappings that have the file's inode and that access. */
    private static Stream<String> devicesOf(MappedRegion file, String pid, String access) {
        String inode = Long.toUnsignedString(file.identity().inode());
        return read(pid, "maps")
                .lines()
                .filter(line -> line.contains(access))
                .map(line -> line.split(" ", -1))
                .filter(fields -> fields[INODE_FIELD].equals(inode))
                .map(fields -> fields[DEVICE_FIELD]);
    }

    /** Empty if the process is gone or hidden. */
    private static String read(String pid, String name) {
        try (InputStream in = new FileInputStream("/proc/" + pid + "/" + name)) {
            return new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
        } catch (IOException goneOrHidden) {
            return "";
        }
    }
}
