package io.manyword.engine.keyed;

import io.manyword.engine.rows.SharedReader;
import io.manyword.engine.values.Units;
import io.manyword.engine.values.WarmUp;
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

    /** The caller aims it at the key before each {@link #find}. */
    public final Shortcut shortcut = new Shortcut();

    private byte[] rest = new byte[0];
    private long place;
    private long head;

    /** The rests of long keys lie in {@code longKeys}, if the table can have any. */
    public Answer find(SharedReader reader, HashIndex index, Shortcuts all, @Nullable Units longKeys) {
        long known = shortcut.entry();
        if (known != HashIndex.NONE) {
            if (isIn(reader, index, longKeys, known)) {
                reader.region.reached(Shortcut.Branch.TOOK_SHORTCUT);
                return Answer.FOUND;
            }
            reader.region.reached(Shortcut.Branch.OUTDATED_SHORTCUT);
        }
        return findThroughBucket(reader, index, all, longKeys);
    }

    /** Of the entry that was found. */
    public long place() {
        return place;
    }

    public boolean stillHolds(SharedReader reader) {
        return reader.isUnchanged(place, head);
    }

    private Answer findThroughBucket(SharedReader reader, HashIndex index, Shortcuts all, @Nullable Units longKeys) {
        long entry = index.guess(key.hash);
        if (entry == HashIndex.NONE) {
            shortcut.noteAbsent();
            return isAbsent(reader, index) ? Answer.ABSENT : Answer.UNSURE;
        }
        if (!isIn(reader, index, longKeys, entry)) {
            return Answer.UNSURE;
        }
        shortcut.noteEntry(all, entry);
        return Answer.FOUND;
    }

    private boolean isIn(SharedReader reader, HashIndex index, @Nullable Units longKeys, long entry) {
        long offset = index.entryOffset(entry);
        if (offset == 0) {
            return false;
        }
        place = index.placeOfEntry(offset);
        head = reader.begin(place);
        WarmUp.fetchRow(reader.region, place, index.entryWords);
        return head != SharedReader.UNSETTLED
                && (index.isLong(key) ? hasLongKey(reader, longKeys) : startsAsKey(reader, key.wordCount));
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

    private boolean startsAsKey(SharedReader reader, int words) {
        return key.startsEntry(reader.region, SharedReader.homeOf(place), words);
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
