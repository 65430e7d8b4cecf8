package io.manyword.storage.file;

import io.manyword.memory.Region;

/**
 * The word that says whether a store file can be trusted.
 *
 * <p>A store is <em>clean</em> when all of it is on disk and nobody has it open for writing. Otherwise it is in use,
 * and only the page cache of its <em>owner</em>, that file in that boot of that machine, is known to be whole. The mark
 * of use reaches the disk before any data is written, and the clean mark only after all of it.
 *
 * <pre>
 * owner:31 changing:1 opens:28 sealed:1 ready:1 journaled:1 in use:1
 * </pre>
 */
public record Session(long word) {
    private static final long IN_USE = 1;
    private static final long JOURNALED = 2;
    private static final long READY = 4;
    private static final long SEALED = 8;
    private static final int OPENS_SHIFT = 4;
    private static final int OWNER_SHIFT = 33;
    private static final long CHANGING = 1L << 32;
    private static final long OPENS_MASK = CHANGING - (1L << OPENS_SHIFT);

    public static Session read(Region region) {
        return new Session(region.getVolatile(Geometry.SESSION));
    }

    static Session sealed() {
        return new Session(SEALED);
    }

    public boolean isInUse() {
        return (word & IN_USE) != 0;
    }

    public boolean isJournaled() {
        return (word & JOURNALED) != 0;
    }

    /** Whether the mark of use is on disk, and the journal, if any, is attached. */
    public boolean isReady() {
        return (word & READY) != 0;
    }

    /** A snapshot that nobody has opened for writing. It has a checksum over everything. */
    public boolean isSealed() {
        return (word & SEALED) != 0;
    }

    /** In use by another file or another boot, so its pages may be of different ages. */
    public boolean isDoubtfulTo(int owner) {
        return (word & CHANGING) != 0 && !isInUseBy(owner);
    }

    public boolean isInUseBy(int owner) {
        return isInUse() && word >>> OWNER_SHIFT == owner;
    }

    /** The mark of use. A session that never got this far has changed no data. */
    public Session changing() {
        return new Session(word | CHANGING);
    }

    /** Every open changes the word, so that a closer that saw nobody else cannot call the store clean afterwards. */
    public Session opened(int owner, boolean journaled) {
        long flags = isInUseBy(owner)
                ? word & (IN_USE | JOURNALED | CHANGING | READY)
                : IN_USE | (journaled ? JOURNALED : 0);
        return new Session(((long) owner << OWNER_SHIFT) | ((word + (1L << OPENS_SHIFT)) & OPENS_MASK) | flags);
    }

    public Session ready() {
        return new Session(word | READY);
    }

    public Session clean() {
        return new Session(word & OPENS_MASK);
    }

    public boolean replaceWith(Region region, Session next) {
        return region.compareAndSet(Geometry.SESSION, word, next.word);
    }
}
