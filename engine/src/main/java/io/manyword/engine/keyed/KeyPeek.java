package io.manyword.engine.keyed;

import io.manyword.engine.rows.SharedReader;
import io.manyword.engine.values.RestHints;
import io.manyword.engine.values.Units;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One thread's look-up of a key outside any transaction. It never retries: where it cannot be sure, a transaction must answer.
 *
 * <p>One row proves each answer, so the answer holds at the moment when that row is read. An entry that has the key proves it
 * present. The key's bucket proves it absent, if no pair there has its hash.
 */
public final class KeyPeek {
    /** What a look-up has shown. */
    public enum Answer {
        /** The entry has the key, provided that {@link #stillHolds} once its value has been read. */
        FOUND,
        ABSENT,
        UNSURE
    }

    private static final VarHandle WORD_OF_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** The caller fills it in before each {@link #find}. */
    public final Key key = new Key();

    private byte[] rest = new byte[0];
    private long place;
    private long head;

    /**
     * Looks for {@link #key}.
     *
     * @param longKeys has the rests of long keys, if the table can have any
     * @param hints null unless the caller will read a long value
     */
    public Answer find(SharedReader reader, HashIndex index, @Nullable Units longKeys, @Nullable RestHints hints) {
        long offset = index.entryOffset(guess(index, key, hints));
        if (offset == 0) {
            return isAbsent(reader, index) ? Answer.ABSENT : Answer.UNSURE;
        }
        place = index.placeOfEntry(offset);
        head = reader.begin(place);
        return head != SharedReader.UNSETTLED
                        && (index.isLong(key) ? hasLongKey(reader, longKeys) : startsAsKey(reader, key.wordCount))
                ? Answer.FOUND
                : Answer.UNSURE;
    }

    /** As {@link HashIndex#guess}. The hint's cache miss overlaps the bucket's, and the value's will overlap the entry's. */
    static long guess(HashIndex index, Key key, @Nullable RestHints hints) {
        int hint = hints == null ? 0 : hints.get(key.hash);
        long entry = index.guess(key.hash);
        if (hints != null) {
            hints.fetch(hint);
        }
        return entry;
    }

    /** Of the entry that was found. */
    public long place() {
        return place;
    }

    public boolean stillHolds(SharedReader reader) {
        return reader.isUnchanged(place, head);
    }

    private boolean hasLongKey(SharedReader reader, @Nullable Units longKeys) {
        int prefix = IndexFormat.LONG_KEY_HASH;
        if (longKeys == null || !startsAsKey(reader, prefix)) {
            return false;
        }
        if (rest.length == 0) {
            rest = new byte[Key.MAX_BYTES];
        }
        int length = key.length - prefix * Long.BYTES;
        Arrays.fill(rest, length, length + Long.BYTES, (byte) 0);
        long reference = reader.wordAtHome(place, IndexFormat.KEY + IndexFormat.LONG_KEY_WORDS - 1);
        boolean same = longKeys.read(reference, length, 0, rest, 0, length);
        for (int i = prefix; same && i < key.wordCount; i++) {
            same = (long) WORD_OF_BYTES.get(rest, (i - prefix) * Long.BYTES) == key.words[i];
        }
        return same;
    }

    /** Whether the entry has the key's length, and so many of its words. */
    private boolean startsAsKey(SharedReader reader, int words) {
        long difference = reader.wordAtHome(place, IndexFormat.STATE) ^ IndexFormat.liveState(key.length);
        // The JIT sets up a loop at more cost than that of two words.
        if (words > 0) {
            difference |= differenceAt(reader, 0) | differenceAt(reader, words - 1);
        }
        for (int i = 1; i < words - 1; i++) {
            difference |= differenceAt(reader, i);
        }
        return difference == 0;
    }

    private long differenceAt(SharedReader reader, int word) {
        return reader.wordAtHome(place, IndexFormat.KEY + word) ^ key.words[word];
    }

    private boolean isAbsent(SharedReader reader, HashIndex index) {
        int shard = IndexFormat.shardOf(key.hash);
        int number = index.guessBucket(key.hash);
        long offset = index.buckets.find(IndexFormat.index(shard, number));
        if (offset == 0) {
            return false;
        }
        long bucket = index.placeOfEntry(offset);
        long seen = reader.begin(bucket);
        long lead = reader.wordAtHome(bucket, 0);
        // A bucket's own depth says which hashes belong to it. One that does not exist yet has depth zero.
        return seen != SharedReader.UNSETTLED
                && ((int) key.hash & ((1 << IndexFormat.depth(lead)) - 1)) == number
                && lacksHash(reader, bucket)
                && (IndexFormat.overflowLink(lead) == 0
                        || overflowLacksHash(reader, index, IndexFormat.overflowLink(lead)))
                && reader.isUnchanged(bucket, seen);
    }

    /** It is the bucket's last overflow for as long as the bucket is unchanged. */
    private boolean overflowLacksHash(SharedReader reader, HashIndex index, long link) {
        long offset = index.overflows.find(IndexFormat.index(IndexFormat.shardOf(key.hash), link - 1));
        if (offset == 0) {
            return false;
        }
        long overflow = index.placeOfEntry(offset);
        long seen = reader.begin(overflow);
        return seen != SharedReader.UNSETTLED
                && reader.wordAtHome(overflow, 0) == 0
                && lacksHash(reader, overflow)
                && reader.isUnchanged(overflow, seen);
    }

    private boolean lacksHash(SharedReader reader, long row) {
        for (int at = 1; at <= IndexFormat.PAIRS; at++) {
            if (IndexFormat.hasHash(reader.wordAtHome(row, at), (int) key.hash)) {
                return false;
            }
        }
        return true;
    }
}
