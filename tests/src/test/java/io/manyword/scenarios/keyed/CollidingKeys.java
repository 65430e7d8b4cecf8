package io.manyword.scenarios.keyed;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedInternals;
import io.manyword.KeyedTable;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Transaction;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntToLongFunction;

/**
 * Keys, known by number, whose hashes are chosen: all in one shard, most of them alike in the bits that pick a bucket,
 * and some in all the bits that a bucket keeps. They are found by running the hash function backwards.
 */
final class CollidingKeys {
    static final long ABSENT = -1;

    /** Longer keys share their first word, so only their last tells them apart. */
    static final KeyType TWO_WORDS = KeyType.bytes(2 * Long.BYTES);

    private static final int SHARD_SHIFT = 58;
    private static final long INVERSE_MULTIPLIER = BigInteger.valueOf(0xD6E8FEB86659FD93L)
            .modInverse(BigInteger.ONE.shiftLeft(Long.SIZE))
            .longValue();

    final int shard;
    private final boolean numeric;
    private final List<Object> keys = new ArrayList<>();

    CollidingKeys(KeyedTable table, int count, SplittableRandom random) {
        numeric = table.keyType().equals(KeyType.LONG);
        shard = random.nextInt(1 << (Long.SIZE - SHARD_SHIFT));
        long alike = (1L << random.nextInt(6)) - 1;
        long pattern = random.nextLong();
        int strayOdds = 4 << random.nextInt(5);
        int twinOdds = 2 << random.nextInt(5);
        long beforeLastWord = unmix(KeyedInternals.hashOf(table, keyEndingIn(0)));
        long hash = pattern;
        while (keys.size() < count) {
            long kept = random.nextInt(twinOdds) == 0 ? 0xFFFF_FFFFL : random.nextInt(strayOdds) == 0 ? 0 : alike;
            hash = ((kept == alike ? pattern : hash) & kept)
                    | (random.nextLong(1L << SHARD_SHIFT) & ~kept)
                    | (long) shard << SHARD_SHIFT;
            Object key = keyEndingIn(unmix(hash) ^ beforeLastWord);
            assertThat(KeyedInternals.hashOf(table, key))
                    .as("a made-up key's hash")
                    .isEqualTo(hash);
            keys.add(key);
        }
    }

    int count() {
        return keys.size();
    }

    int numberOf(Object key) {
        for (int number = 0; number < keys.size(); number++) {
            if (Objects.deepEquals(keys.get(number), key)) {
                return number;
            }
        }
        throw new AssertionError("The table has a key that nobody put there");
    }

    /** Outside a transaction, which for a numeric key has a path of its own. */
    long get(Client client, KeyedTable table, int key, LongField field) {
        if (numeric) {
            return table.get(client, (long) keys.get(key), field, ABSENT);
        }
        Row row = table.get(client, (byte[]) keys.get(key));
        return row == null ? ABSENT : row.get(field);
    }

    /** Through a map view, which looks with no client. The function takes a key's number. */
    IntToLongFunction viewOf(KeyedTable table, LongField field) {
        Map<?, Long> map = numeric ? mapOf(table, Long.class, field) : mapOf(table, ByteBuffer.class, field);
        return key -> map.getOrDefault(numeric ? keys.get(key) : ByteBuffer.wrap((byte[]) keys.get(key)), ABSENT);
    }

    private static <K> Map<K, Long> mapOf(KeyedTable table, Class<K> keyClass, LongField field) {
        return table.asMap(keyClass, row -> row.get(field), (row, value) -> row.set(field, value));
    }

    Row find(Transaction tx, KeyedTable table, int key) {
        return numeric ? tx.find(table, (long) keys.get(key)) : tx.find(table, (byte[]) keys.get(key));
    }

    Row upsert(Transaction tx, KeyedTable table, int key) {
        return numeric ? tx.upsert(table, (long) keys.get(key)) : tx.upsert(table, (byte[]) keys.get(key));
    }

    boolean remove(Transaction tx, KeyedTable table, int key) {
        return numeric ? tx.remove(table, (long) keys.get(key)) : tx.remove(table, (byte[]) keys.get(key));
    }

    private Object keyEndingIn(long word) {
        return numeric
                ? (Object) word
                : ByteBuffer.allocate(2 * Long.BYTES)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putLong(1)
                        .putLong(word)
                        .array();
    }

    private static long unmix(long hash) {
        long value = (hash ^ (hash >>> 32)) * INVERSE_MULTIPLIER;
        value = (value ^ (value >>> 32)) * INVERSE_MULTIPLIER;
        return value ^ (value >>> 32);
    }
}
