package io.manyword.storage.file;

import io.manyword.engine.heap.Heap;
import io.manyword.memory.Access;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.FilePermissions;
import io.manyword.memory.Liveness;
import io.manyword.memory.LockFile;
import io.manyword.memory.MappedRegion;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.agrona.CloseHelper;

/**
 * An existing store file whose header is sound, mapped.
 *
 * @param path its real path, so that every name of the file leads to the same side files
 */
public record StoreFile(Path path, Header header, MappedRegion region) implements AutoCloseable {
    private static final String LOCK_SUFFIX = ".lock";

    /** Writes nothing. */
    public static StoreFile open(Path path, boolean readOnly, boolean preTouch) throws IOException {
        Path real = path.toRealPath();
        if (!Files.isRegularFile(real)) {
            throw new UnusableFileException("is " + (Files.isDirectory(real) ? "a directory" : "not a regular file")
                    + ", so it is not a Manyword store. Name a file.");
        }
        // Checked without opening it, since closing a lock file would drop this process's locks on it.
        if (real.toString().endsWith(LOCK_SUFFIX) && Files.size(real) == 0) {
            throw new UnusableFileException(
                    "is a lock file, not a Manyword store. Leave it in place, and name the store without \""
                            + LOCK_SUFFIX + "\".");
        }
        Header header = Header.decode(steadyStart(real));
        MappedRegion region = MappedRegion.open(real, readOnly, preTouch, Access.fastest());
        try {
            if (region.size() < Geometry.INITIAL_BYTES) {
                throw UnusableFileException.truncated(Files.size(real), Geometry.INITIAL_BYTES);
            }
            region.reserve(region.size());
            return new StoreFile(real, header, unpacked(region));
        } catch (IOException | RuntimeException e) {
            CloseHelper.quietClose(region);
            throw e;
        }
    }

    /** Whether it is a snapshot that is stored without its zeros. Its region is then read-only. */
    @SuppressWarnings("ReferenceEquality")
    public boolean isPacked() {
        return region.stored() != region;
    }

    /** Whether its path still leads to this file. */
    public boolean isStillAtItsPath() {
        return region.identity().isAt(path);
    }

    /** Fails if the file was cut short, or is a snapshot that does not match its checksum. */
    public void checkWhole() throws IOException {
        Heap heap = Geometry.heap(region, header.limits());
        // Each of the three only grows and is bounded by the next, so they are read in this order.
        long top = heap.top();
        long reserved = Math.max(heap.reservedBytes(), Geometry.INITIAL_BYTES);
        if (region.size() < reserved) {
            throw UnusableFileException.truncated(Files.size(path), reserved);
        }
        if (top < 0 || top >= reserved || top % Heap.LINE_BYTES != 0) {
            throw new DamagedRegionException("the end of the allocated space is", top);
        }
        if (!isPacked()) {
            Seal.check(region);
        }
    }

    public static Path lockPathOf(Path store) {
        return store.resolveSibling(store.getFileName() + LOCK_SUFFIX);
    }

    public Path lockPath() {
        return lockPathOf(path);
    }

    public Liveness openLocks() throws IOException {
        return LockFile.open(lockPath(), FilePermissions.of(path));
    }

    @Override
    public void close() {
        region.close();
    }

    /** The checksum of a packed snapshot comes first, since nothing can be found in it without its table. */
    private static MappedRegion unpacked(MappedRegion stored) {
        long table = stored.getVolatile(Geometry.PACKED_RUNS);
        if (table == 0 || !Session.read(stored).isSealed()) {
            return stored;
        }
        Seal.check(stored);
        return stored.unpacked(table);
    }

    /** Read until it is the same twice, since another opener may be raising its version. */
    private static byte[] steadyStart(Path file) throws IOException {
        for (byte[] last = null; ; ) {
            try (InputStream in = new FileInputStream(file.toFile())) {
                byte[] start = in.readNBytes(Header.BYTES);
                if (Arrays.equals(start, last)) {
                    return start;
                }
                last = start;
            }
        }
    }
}
