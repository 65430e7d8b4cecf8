package io.manyword.benchmarks.values;

import io.manyword.benchmarks.Contender;
import java.io.IOException;
import java.nio.file.Path;

/** Values by key, for one thread. Each call is atomic, and copies the whole value between the file and the caller's buffer. */
interface Blobs extends AutoCloseable {
    static Blobs open(Contender contender, Path file, int keys, int averageBytes, boolean equalSizes)
            throws IOException {
        return switch (contender) {
            case MANYWORD, MANYWORD_NO_FLAGS -> new ManywordBlobs(file);
            case CHRONICLE_MAP -> new ChronicleBlobs(file, keys, averageBytes, equalSizes);
            case LMDB -> new LmdbBlobs(file);
            default -> throw new IllegalArgumentException(contender.label() + " holds no long values");
        };
    }

    void put(long key, Blob value);

    /** The key must be there. */
    void get(long key, Blob target);

    @Override
    void close();
}
