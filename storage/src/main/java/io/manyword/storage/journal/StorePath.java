package io.manyword.storage.journal;

import java.nio.charset.StandardCharsets;

/**
 * Where a journal last saw its store, so that a copy of the store can be refused while the original is there. It is only
 * a hint: one that is stale or torn names no store, and then nothing is refused.
 */
public final class StorePath {
    private static final int MAX_BYTES = 4096;

    private StorePath() {}

    public static String of(Directory directory, Era era) {
        try (Directory.File file = directory.open(fileName(era))) {
            if (file == null) {
                return era.store();
            }
            byte[] bytes = new byte[MAX_BYTES];
            return new String(bytes, 0, file.read(0, bytes, 0, MAX_BYTES), StandardCharsets.UTF_8).split("\0", -1)[0];
        }
    }

    static void note(Directory directory, Era era, String path) {
        if (!of(directory, era).equals(path)) {
            byte[] bytes = (path + "\0").getBytes(StandardCharsets.UTF_8);
            try (Directory.File file = directory.create(fileName(era))) {
                file.write(0, bytes, 0, bytes.length);
            }
        }
    }

    private static String fileName(Era era) {
        return String.format("%016x.moved", era.number());
    }
}
