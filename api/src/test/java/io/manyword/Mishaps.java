package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** What happens to a store's files, done without a second process. */
final class Mishaps {
    static final int SESSION = 64;
    static final int BOOT_ID = 192;
    static final int BOOT_START = 200;

    private Mishaps() {}

    /** Closes the store, and puts every file under its directory back in place as a kill would have left it. */
    static void kill(Store store) throws IOException {
        Path home = Path.of(store.toString()).getParent();
        Map<Path, byte[]> before = contentsUnder(home);
        store.close();
        for (Path file : contentsUnder(home).keySet()) {
            if (before.containsKey(file)) {
                Files.write(file, before.get(file));
            } else {
                Files.delete(file);
            }
        }
    }

    /** Makes the file's record of its boot that of another. */
    static void reboot(Path store) throws IOException {
        setWord(store, BOOT_ID, word(store, BOOT_ID) + 2);
        setWord(store, BOOT_START, word(store, BOOT_START) - 60_000);
    }

    /** As {@code cp -a} does it. */
    static Path copyTree(Path from, Path to) throws IOException {
        try (Stream<Path> files = Files.walk(from)) {
            for (Path file : files.toList()) {
                Files.copy(file, to.resolve(from.relativize(file)), LinkOption.NOFOLLOW_LINKS);
            }
        }
        return to;
    }

    static long word(Path file, long offset) throws IOException {
        try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "r")) {
            bytes.seek(offset);
            return Long.reverseBytes(bytes.readLong());
        }
    }

    static void setWord(Path file, long offset, long value) throws IOException {
        assertThat(file).exists();
        try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
            bytes.seek(offset);
            bytes.writeLong(Long.reverseBytes(value));
        }
    }

    static List<String> warningsOf(Runnable work) {
        List<String> warnings = new ArrayList<>();
        Logger log = Logger.getLogger("io.manyword");
        Handler handler = new Handler() {
            @Override
            public void publish(LogRecord record) {
                if (record.getLevel() == Level.WARNING) {
                    warnings.add(record.getMessage());
                }
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        };
        log.addHandler(handler);
        log.setUseParentHandlers(false);
        try {
            work.run();
        } finally {
            log.setUseParentHandlers(true);
            log.removeHandler(handler);
        }
        return warnings;
    }

    /** Lock files are empty, and opening one would drop this process's locks. */
    private static Map<Path, byte[]> contentsUnder(Path directory) throws IOException {
        Map<Path, byte[]> contents = new HashMap<>();
        try (Stream<Path> files = Files.walk(directory)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                if (!file.toString().endsWith(".lock")) {
                    contents.put(file, Files.readAllBytes(file));
                }
            }
        }
        return contents;
    }
}
