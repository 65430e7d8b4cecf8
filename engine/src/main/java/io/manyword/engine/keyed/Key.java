package io.manyword.engine.keyed;

import io.manyword.memory.Region;
import java.util.Arrays;

/** A reusable key: bytes packed into words and padded with zeros, and their hash. */
public final class Key {
    public static final int MAX_BYTES = 1024;

    public final long[] words = new long[MAX_BYTES / Long.BYTES];
    int length;
    int wordCount;
    long hash;

    /** Makes room for that many bytes, which the caller then fills in before it calls {@link #seal}. */
    public void resize(int bytes) {
        length = bytes;
        wordCount = wordsFor(bytes);
        words[Math.max(0, wordCount - 1)] = 0;
    }

    public void seal(long seed) {
        // An empty key hashes as its one word of zeros. The JIT sets up a loop at more cost than that of two words.
        long mixed = mix((seed + length) ^ words[0]);
        if (wordCount > 1) {
            mixed = mix(mixed ^ words[1]);
            for (int i = 2; i < wordCount; i++) {
                mixed = mix(mixed ^ words[i]);
            }
        }
        hash = mixed;
    }

    /** In place of {@link #resize} and {@link #seal}, for a caller that has filled whole words, and at least one. */
    public Key sealFilled(int bytes, long seed) {
        length = bytes;
        wordCount = wordsFor(bytes);
        seal(seed);
        return this;
    }

    /** In bytes. */
    public int length() {
        return length;
    }

    public long hash() {
        return hash;
    }

    /** Writes the state and the key as an entry row would hold them, in that many words. */
    public void copyAsEntry(long[] target, int count) {
        target[IndexFormat.STATE] = IndexFormat.liveState(length);
        if (wordCount == 1 && count == IndexFormat.KEY + 1) {
            target[IndexFormat.KEY] = words[0];
        } else {
            Arrays.fill(target, IndexFormat.KEY, count, 0);
            System.arraycopy(words, 0, target, IndexFormat.KEY, wordCount);
        }
    }

    /** Whether the copy of an entry that starts there has this key, which must not be too long for it. */
    public boolean isInCopy(long[] values, int start) {
        int first = start + IndexFormat.KEY;
        if (values[start + IndexFormat.STATE] != IndexFormat.liveState(length)) {
            return false;
        }
        return (wordCount == 1 || wordCount == 2)
                ? values[first] == words[0] && values[first + wordCount - 1] == words[wordCount - 1]
                : Arrays.equals(values, first, first + wordCount, words, 0, wordCount);
    }

    /** Whether the entry whose value lies at that place has this key, which must not be too long for it. */
    public boolean isInEntry(Region memory, long home) {
        return startsEntry(memory, home, wordCount);
    }

    /** Whether the entry whose value lies at that place has this key's length, and so many of its words. */
    boolean startsEntry(Region memory, long home, int count) {
        long[] own = words;
        long first = home + IndexFormat.KEY * Long.BYTES;
        int last = Math.max(0, count - 1);
        long difference = (memory.getPlainAt(home + IndexFormat.STATE * Long.BYTES) ^ IndexFormat.liveState(length))
                | (memory.getPlainAt(first) ^ own[0])
                | (memory.getPlainAt(first + (long) last * Long.BYTES) ^ own[last]);
        for (int i = 1; i < last; i++) {
            difference |= memory.getPlainAt(first + (long) i * Long.BYTES) ^ own[i];
        }
        return difference == 0;
    }

    public static int wordsFor(int bytes) {
        return (bytes + Long.BYTES - 1) / Long.BYTES;
    }

    /** What {@link #seal} makes of a key that is one {@code long}. */
    public static long hashOf(long key, long seed) {
        return mix((seed + Long.BYTES) ^ key);
    }

    /** Every input bit reaches every output bit, so keys that share a pattern spread like random ones. */
    public static long mix(long value) {
        long mixed = (value ^ (value >>> 32)) * 0xD6E8FEB86659FD93L;
        mixed = (mixed ^ (mixed >>> 32)) * 0xD6E8FEB86659FD93L;
        return mixed ^ (mixed >>> 32);
    }
}
