package io.manyword.kinds.index;

import io.manyword.engine.ordered.Keys;
import io.manyword.kinds.history.Numbers;
import io.manyword.layout.FieldType;
import io.manyword.layout.PackedBytes;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;

/** Finds a cursor's place again, after an alter has changed the types of its index's fields. */
final class KeyMove {
    private static final BigDecimal LONGEST = BigDecimal.valueOf(Long.MAX_VALUE);
    private static final BigDecimal SHORTEST = BigDecimal.valueOf(Long.MIN_VALUE);

    private KeyMove() {}

    /** The key after which a walk in that direction goes on. The new types need not hold the old key's values. */
    static long[] moved(SortKey from, long[] key, SortKey to, boolean backwards) {
        long[] moved = new long[to.words];
        for (int i = 0; i < to.fields.length; i++) {
            SortField field = to.fields[i];
            boolean isNull = from.fields[i].isNull(key);
            boolean lacksNull = isNull && !field.type().nullable();
            int excess = lacksNull ? -1 : encodeNearest(from.fields[i], key, field, moved);
            field.encodePresence(!isNull, moved);
            if (excess != 0) {
                boolean liesAfter = (excess > 0) != field.descending();
                int rest = lacksNull ? field.firstWord() : field.endWord();
                Arrays.fill(moved, rest, to.words, liesAfter ? Long.MAX_VALUE : Long.MIN_VALUE);
                return liesAfter == backwards ? stepBack(moved, backwards) : moved;
            }
        }
        return moved;
    }

    /** The walk has yet to come to this very key. */
    private static long[] stepBack(long[] key, boolean backwards) {
        long[] before = key.clone();
        return (backwards ? Keys.increment(before, 0, key.length) : Keys.decrement(before, 0, key.length))
                ? before
                : key;
    }

    /** Returns the side of the encoded value on which the old one lies. */
    private static int encodeNearest(SortField from, long[] key, SortField to, long[] moved) {
        FieldType type = to.type();
        if (type.hasLength()) {
            byte[] bytes = from.decodeBytes(key);
            long[] words = new long[bytes.length / Long.BYTES + 1];
            PackedBytes.copyIn(bytes, 0, words, 0, bytes.length);
            to.encodeBytes(words, 0, Math.min(bytes.length, type.size()), moved);
            return bytes.length > type.size() ? 1 : 0;
        }
        if (!Numbers.isExact(type)) {
            to.encodeNumber(from.decodeNumber(key), moved);
            return 0;
        }
        BigDecimal exact =
                BigDecimal.valueOf(from.decodeNumber(key), from.type().size()).scaleByPowerOfTen(type.size());
        BigDecimal nearest = exact.min(LONGEST).max(SHORTEST).setScale(0, RoundingMode.DOWN);
        to.encodeNumber(nearest.longValueExact(), moved);
        return exact.compareTo(nearest);
    }
}
