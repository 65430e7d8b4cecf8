package io.manyword.storage.file;

import io.manyword.memory.Region;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The word that says whether a store is in use. A <em>session</em> lasts from the first open for writing until the last
 * close. The mark of change reaches the disk before any data is written, and the clean mark only after all of it.
 *
 * <pre>
 * format 2   number:29 changing:1 in use:1 1 opens:28 sealed:1 ready:1 journaled:1 0
 * format 1   owner:31 changing:1 opens:28 sealed:1 ready:1 journaled:1 in use:1
 * </pre>
 *
 * <p>To the first release every word of format 2 looks like that of a doubtful file, so none of its processes can get
 * in once the word has changed, however long ago it read the header.
 */
public record Session(long word) {
    /** So many low bits of a session's number count the sessions. The rest are random. */
    public static final int SERIAL_BITS = 14;

    private static final long OLD_IN_USE = 1;
    private static final long JOURNALED = 2;
    private static final long READY = 4;
    private static final long SEALED = 8;
    private static final long ONE_OPEN = 16;
    private static final long OLD_CHANGING = 1L << 32;
    private static final long FORMAT_2 = OLD_CHANGING;
    private static final long OPENS = OLD_CHANGING - ONE_OPEN;
    private static final int OLD_OWNER_SHIFT = 33;
    private static final long IN_USE = 1L << 33;
    private static final long CHANGING = 1L << 34;
    private static final int NUMBER_SHIFT = 35;

    public static Session read(Region region) {
        return new Session(region.getVolatile(Geometry.SESSION));
    }

    /** As the file at that path has it now, which a mapping on an overlay may not. */
    public static Session readFrom(Path path) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
            file.seek(Geometry.SESSION);
            return new Session(Long.reverseBytes(file.readLong()));
        }
    }

    static Session sealed() {
        return new Session(SEALED);
    }

    /** In use by the first release, or left so by it. */
    public boolean isOfFormat1() {
        return (word & OLD_IN_USE) != 0;
    }

    public boolean isInUse() {
        return (word & (OLD_IN_USE | IN_USE)) != 0;
    }

    /** Whether data may have changed since the file was last clean. */
    public boolean isChanging() {
        return (word & (isOfFormat1() ? OLD_CHANGING : CHANGING)) != 0;
    }

    public boolean isJournaled() {
        return (word & JOURNALED) != 0;
    }

    /** Whether the mark of change is on disk, and the journal, if any, is attached. */
    public boolean isReady() {
        return (word & READY) != 0;
    }

    /** A snapshot that nobody has opened for writing. It has a checksum over everything. */
    public boolean isSealed() {
        return (word & SEALED) != 0;
    }

    /** Not in format 1. */
    public int number() {
        return (int) (word >>> NUMBER_SHIFT);
    }

    /** Only in format 1: see {@link Format1#ownerOf}. */
    int owner() {
        return (int) (word >>> OLD_OWNER_SHIFT);
    }

    /**
     * Joins the session, or starts one, with or without a journal. One of format 1 goes on in format 2. Every open changes the word, so that a closer that saw
     * nobody else cannot call the store clean afterwards.
     */
    public Session opened(boolean journaled) {
        long opens = (word + ONE_OPEN) & OPENS;
        if (isInUse() && !isOfFormat1()) {
            return new Session((word & ~OPENS) | opens);
        }
        long serial = isOfFormat1() ? 0 : (number() + 1) & ((1 << SERIAL_BITS) - 1);
        long number = (ThreadLocalRandom.current().nextLong() << SERIAL_BITS) | serial;
        long flags = isChanging() ? CHANGING | (word & (JOURNALED | READY)) : journaled ? JOURNALED : 0;
        return new Session((number << NUMBER_SHIFT) | IN_USE | FORMAT_2 | opens | flags);
    }

    public Session changing() {
        return new Session(word | CHANGING);
    }

    public Session ready() {
        return new Session(word | READY);
    }

    /** It keeps the format. */
    public Session clean() {
        return new Session(word & (isOfFormat1() ? OPENS : ~(IN_USE | CHANGING | READY | JOURNALED)));
    }

    public boolean replaceWith(Region region, Session next) {
        return region.compareAndSet(Geometry.SESSION, word, next.word);
    }
}
