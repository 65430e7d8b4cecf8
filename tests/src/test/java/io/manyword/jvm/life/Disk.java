package io.manyword.jvm.life;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import io.manyword.storage.file.Session;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** What tools and power cuts do to files. It opens no lock file, since that would drop this process's locks. */
final class Disk {
    static final int PAGE = 4096;

    private static final int BOOT_ID = 192;
    private static final int BOOT_START = 200;

    private Disk() {}

    /** The regular files of one directory, by name. */
    record Image(Map<Path, ByteBuffer> files) {
        /** Every file that is still there keeps its inode. */
        void putBackIn(Path directory) throws IOException {
            for (Path file : dataFilesIn(directory)) {
                if (!files.containsKey(file.getFileName())) {
                    Files.delete(file);
                }
            }
            for (Map.Entry<Path, ByteBuffer> file : files.entrySet()) {
                overwrite(directory.resolve(file.getKey()), file.getValue().array());
            }
        }
    }

    /** As they were at one moment, though background threads may be writing. */
    static List<Image> imagesOf(List<Path> directories) throws IOException {
        for (List<Image> last = List.of(); ; ) {
            List<Image> images = new ArrayList<>();
            try {
                for (Path directory : directories) {
                    images.add(imageOf(directory));
                }
                if (images.equals(last)) {
                    return images;
                }
            } catch (NoSuchFileException deletedByACheckpoint) {
                images.clear();
            }
            last = images;
        }
    }

    static void overwrite(Path path, byte[] bytes) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            file.write(bytes);
            file.setLength(bytes.length);
        }
    }

    /** The same name and these bytes, under another inode. */
    static void replace(Path path, byte[] bytes) throws IOException {
        Files.move(Files.write(path.resolveSibling("copy"), bytes), path, StandardCopyOption.ATOMIC_MOVE);
    }

    /** Each page is the old one or the new one. */
    static byte[] mix(byte[] old, byte[] now, Random random) {
        byte[] mixed = now.clone();
        double oldShare = random.nextDouble();
        for (int at = 0; at + PAGE <= Math.min(old.length, now.length); at += PAGE) {
            if (random.nextDouble() < oldShare) {
                System.arraycopy(old, at, mixed, at, PAGE);
            }
        }
        return mixed;
    }

    /** Makes a store's bytes those of an earlier boot, whose id may have been hidden. */
    static byte[] age(byte[] store, boolean hideBootId) {
        ByteBuffer words = ByteBuffer.wrap(store).order(ByteOrder.LITTLE_ENDIAN);
        if (words.getLong(BOOT_START) != 0) {
            words.putLong(BOOT_ID, hideBootId || words.getLong(BOOT_ID) == 0 ? 0 : words.getLong(BOOT_ID) + 2);
            words.putLong(BOOT_START, words.getLong(BOOT_START) - 60_000);
        }
        return store;
    }

    static boolean isMarkedInUse(Path store) throws IOException {
        return Files.exists(store) && Session.readFrom(store).isInUse();
    }

    static void copyTree(Path from, Path to) throws IOException {
        try (Stream<Path> files = Files.walk(from)) {
            for (Path file : files.toList()) {
                Files.copy(file, to.resolve(from.relativize(file)), NOFOLLOW_LINKS, StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
    }

    static void deleteTree(Path top) throws IOException {
        try (Stream<Path> files = Files.walk(top)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(file);
            }
        }
    }

    /** Sorted, and empty if the directory is missing. */
    static List<Path> filesIn(Path directory) throws IOException {
        if (!Files.isDirectory(directory)) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(directory)) {
            return files.filter(file -> Files.isRegularFile(file, NOFOLLOW_LINKS))
                    .sorted()
                    .toList();
        }
    }

    private static Image imageOf(Path directory) throws IOException {
        Map<Path, ByteBuffer> files = new HashMap<>();
        for (Path file : dataFilesIn(directory)) {
            files.put(file.getFileName(), ByteBuffer.wrap(Files.readAllBytes(file)));
        }
        return new Image(files);
    }

    private static List<Path> dataFilesIn(Path directory) throws IOException {
        return filesIn(directory).stream()
                .filter(file -> !file.toString().endsWith(".lock"))
                .toList();
    }
}
