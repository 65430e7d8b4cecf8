package io.manyword.sim;

import java.util.BitSet;

/** All that is known of a few neighbouring lines, kept together so that a step finds it with one look-up. */
final class Block {
    // Shifts, since the quick compiler makes a call of each division of a long.
    static final int SHIFT = 9;
    private static final int WORD_SHIFT = Integer.numberOfTrailingZeros(Long.BYTES);
    private static final int LINE_SHIFT = Integer.numberOfTrailingZeros(Memory.LINE_BYTES);
    private static final int WORDS = 1 << (SHIFT - WORD_SHIFT);
    private static final int LINES = 1 << (SHIFT - LINE_SHIFT);

    private final long[] words = new long[WORDS];
    private Footprints.Author[] authors;

    /** For each line, the first 64 clients that have a valid copy. They are the same in both cache-coherent models. */
    private final long[] copies = new long[LINES];

    /** The same for later clients, which few runs have. */
    private BitSet laterCopies;

    /** A bit for each line whose only copy is its last writer's. */
    private int exclusive;

    long get(long offset) {
        return words[word(offset)];
    }

    void set(long offset, long value) {
        words[word(offset)] = value;
    }

    Footprints.Author author(long offset) {
        return authors == null ? null : authors[word(offset)];
    }

    void setAuthor(long offset, Footprints.Author author) {
        if (authors == null) {
            authors = new Footprints.Author[WORDS];
        }
        authors[word(offset)] = author;
    }

    /** Updates the caches, and returns the cache-coherent models in which the access is remote. */
    int access(int client, long offset, boolean writes) {
        int line = (int) (offset >> LINE_SHIFT) & (LINES - 1);
        boolean hasCopy = hasCopy(line, client);
        if (hasCopy && !writes) {
            return 0;
        }
        boolean owns = hasCopy && (exclusive & 1 << line) != 0;
        if (writes) {
            dropCopies(line);
            exclusive |= 1 << line;
        } else {
            exclusive &= ~(1 << line);
        }
        addCopy(line, client);
        return Memory.REMOTE_WRITE_THROUGH | (owns ? 0 : Memory.REMOTE_WRITE_BACK);
    }

    private boolean hasCopy(int line, int client) {
        return client < Long.SIZE
                ? (copies[line] & 1L << client) != 0
                : laterCopies != null && laterCopies.get(client * LINES + line);
    }

    private void addCopy(int line, int client) {
        if (client < Long.SIZE) {
            copies[line] |= 1L << client;
        } else {
            laterCopies = laterCopies == null ? new BitSet() : laterCopies;
            laterCopies.set(client * LINES + line);
        }
    }

    private void dropCopies(int line) {
        copies[line] = 0;
        for (int bit = Long.SIZE * LINES + line; laterCopies != null && bit < laterCopies.length(); bit += LINES) {
            laterCopies.clear(bit);
        }
    }

    private static int word(long offset) {
        return (int) (offset >> WORD_SHIFT) & (WORDS - 1);
    }
}
