package io.manyword.storage.journal;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The files of a journal, on a disk or in a simulation of one. A power cut may undo anything that was not synced.
 * Failures are {@link java.io.UncheckedIOException}s, and interrupts have no effect.
 */
public interface Directory {
    /** An open file, for one thread at a time. */
    interface File extends AutoCloseable {
        /** Reads as much as the file has, and returns how much that was. */
        int read(long position, byte[] target, int offset, int length);

        /** If the file is cut meanwhile, that leaves no hole in the first 256 KiB with more than a single byte of them after it. */
        void write(long position, byte[] source, int offset, int length);

        /** Adds zeros at the end, wherever that is by then, so that it cannot overwrite anything. */
        void appendZeros(int length);

        long size();

        void sync();

        @Override
        void close();
    }

    /**
     * What a name leads to.
     *
     * @param identity equal for two names of one file
     * @param modified in any unit; it usually changes when the file is written
     */
    record Status(@Nullable Object identity, long size, long modified) {
        /** Written out for the same reason as {@link Era#equals}. */
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Status that
                    && Objects.equals(identity, that.identity)
                    && size == that.size
                    && modified == that.modified;
        }

        @Override
        public int hashCode() {
            return Objects.hash(identity, size, modified);
        }
    }

    /** The name of the directory itself. */
    String ITSELF = "";

    long NO_STAMP = Long.MIN_VALUE;

    /** The room of a disk that does not tell how much it has. */
    long UNLIMITED = 1L << 56;

    List<String> list();

    boolean has(String name);

    /** Null if there is no such file. */
    @Nullable
    Status status(String name);

    /** A number that will be different once any name has changed, or {@link #NO_STAMP}. */
    long namesStamp();

    long usableBytes();

    /** For reading and syncing. Null if there is no such file. */
    @Nullable
    File open(String name);

    /** For writing too. Creates the file if it is missing. */
    File create(String name);

    /** Gives a file a second name. False if that name is taken, or the file is gone. */
    boolean link(String name, String newName);

    void delete(String name);

    /** Makes the names durable. */
    void sync();
}
