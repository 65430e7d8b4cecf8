package io.manyword.storage.journal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What a real file system tells about its files and its room. None of it needs the proc file system. */
final class DiskFacts {
    private static final long FINE_TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    private static final long COARSE_TICK_NANOS = TimeUnit.SECONDS.toNanos(2);

    private DiskFacts() {}

    static Directory.@Nullable Status status(Path file) {
        try {
            BasicFileAttributes found = Files.readAttributes(file, BasicFileAttributes.class);
            return new Directory.Status(
                    found.fileKey(), found.size(), found.lastModifiedTime().to(TimeUnit.NANOSECONDS));
        } catch (NoSuchFileException e) {
            return null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * The time of the last change, which no tool can set back as it can the time of modification. It is a stamp only
     * once the file system's clock has moved on from it.
     */
    static long namesStamp(Path directory) {
        long now = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis());
        try {
            long changed = ((FileTime) Files.getAttribute(directory, "unix:ctime")).to(TimeUnit.NANOSECONDS);
            long tick = changed % TimeUnit.SECONDS.toNanos(1) == 0 ? COARSE_TICK_NANOS : FINE_TICK_NANOS;
            return now - changed > tick ? changed : Directory.NO_STAMP;
        } catch (IOException e) {
            return Directory.NO_STAMP;
        }
    }

    static long usableBytes(Path directory) {
        long usable = directory.toFile().getUsableSpace();
        boolean unknown = usable == 0 && directory.toFile().getTotalSpace() == 0;
        return unknown ? Directory.UNLIMITED : Math.min(usable, Directory.UNLIMITED);
    }
}
