package io.manyword.kinds.index;

import io.manyword.engine.ordered.Keys;
import io.manyword.engine.ordered.TreeWalk;
import io.manyword.layout.FieldType;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Narrows a walk to the sort keys that a user's prefix and bounds allow. It is reused, and then allocates nothing. */
public final class KeyRange {
    /** What a value is for. */
    public enum Role {
        PREFIX,
        FROM,
        AFTER,
        TO,
        BEFORE
    }

    private static final BigDecimal LONGEST = BigDecimal.valueOf(Long.MAX_VALUE);
    private static final BigDecimal SHORTEST = BigDecimal.valueOf(Long.MIN_VALUE);

    /** Outside every exact field, and small enough to scale. */
    private static final BigDecimal BEYOND = BigDecimal.TEN.pow(19);

    public final TreeWalk walk = new TreeWalk();

    private @Nullable SortKey sortKey;
    private @Nullable SortKey usersKey;
    private @Nullable RangeLog log;
    private long[] value = new long[0];
    private long[] bytes = new long[0];
    private int fixedFields;

    /** How many of the first fields are {@code long} and never null. */
    private int wholeNumbers;

    private boolean bounded;
    private boolean empty;

    /** From now on it remembers its values, so that it can {@link #moveTo} another index. */
    public void keepLog() {
        log = new RangeLog();
    }

    /** Makes it all of the index. {@code given} has the types that the user's layout gives the fields. */
    public void reset(SortKey key, SortKey given) {
        // Storing a reference costs a garbage collector's barrier, and a reused scan mostly keeps its index.
        if (usersKey != given) {
            usersKey = given;
        }
        if (log != null) {
            log.clear();
        }
        aimAt(key);
    }

    /** Makes it the same range of the same index in another layout. */
    void moveTo(SortKey key) {
        RangeLog values = Objects.requireNonNull(log);
        aimAt(key);
        log = null;
        try {
            values.replay(this);
        } finally {
            log = values;
        }
    }

    private void aimAt(SortKey key) {
        if (sortKey != key) {
            value = value.length < key.words ? new long[key.words] : value;
            wholeNumbers = key.plain.leadingLongs;
            sortKey = key;
        }
        walk.reset(key.words);
        fixedFields = 0;
        bounded = false;
        empty = false;
    }

    public boolean isEmpty() {
        return empty;
    }

    /** The usual value is for a {@code long} field after others of the kind, and needs no conversion. */
    public void narrow(Role role, long number) {
        int word = fixedFields;
        if (word >= wholeNumbers || bounded || log != null) {
            narrowAnyField(role, number);
            return;
        }
        long encoded = Objects.requireNonNull(sortKey).plain.encode(word, number);
        if (role == Role.PREFIX) {
            walk.low.extend(word, encoded, false);
            walk.high.extend(word, encoded, true);
            fixedFields++;
        } else {
            bounded = true;
            (role == Role.FROM || role == Role.AFTER ? walk.low : walk.high)
                    .extend(word, encoded, role == Role.AFTER || role == Role.TO);
        }
    }

    private void narrowAnyField(Role role, long number) {
        SortField field = nextField(role);
        switch (field.type().form()) {
            case LONG, INT -> applyNumber(role, field, number, 0);
            case DECIMAL -> applyScaled(role, field, number);
            case DOUBLE -> {
                double nearest = (double) number;
                applyNumber(
                        role,
                        field,
                        SortField.sortable(nearest),
                        nearest == 0x1p63 ? -1 : Long.compare(number, (long) nearest));
            }
            default -> throw wrongType(field, "long");
        }
        note(role, RangeLog.Form.WHOLE, number, null);
    }

    public void narrow(Role role, double number) {
        SortField field = nextField(role);
        if (field.type().form() == FieldType.Form.DOUBLE) {
            applyNumber(role, field, SortField.sortable(number), 0);
        } else if (!isExactNumber(field)) {
            throw wrongType(field, "double");
        } else if (Double.isFinite(number)) {
            applyDecimal(role, field, decimalOf(number));
        } else {
            applyNumber(role, field, number < 0 ? Long.MIN_VALUE : Long.MAX_VALUE, number < 0 ? -1 : 1);
        }
        note(role, RangeLog.Form.DOUBLE, Double.doubleToRawLongBits(number), null);
    }

    public void narrowUnscaled(Role role, long unscaled) {
        SortField field = nextField(role);
        FieldType given = Objects.requireNonNull(usersKey).fields[fixedFields].type();
        if (given.form() != FieldType.Form.DECIMAL) {
            throw wrongType(field, "unscaled decimal");
        }
        if (given.size() == field.type().size()) {
            applyNumber(role, field, unscaled, 0);
        } else {
            applyDecimal(role, field, BigDecimal.valueOf(unscaled, given.size()));
        }
        note(role, RangeLog.Form.UNSCALED, unscaled, null);
    }

    void narrowBytes(Role role, long[] source, int length) {
        System.arraycopy(source, 0, bytesFor(length), 0, length / Long.BYTES + 1);
        applyBytes(role, nextField(role), length);
    }

    public void narrow(Role role, @Nullable Object given) {
        SortField field = nextField(role);
        FieldType.Form form = field.type().form();
        if (given == null && field.type().nullable()) {
            applyNull(role, field);
        } else if (given instanceof CharSequence text && form == FieldType.Form.TEXT) {
            int length = Math.toIntExact(PackedText.encodedLength(text));
            PackedText.encode(text, bytesFor(length), 0);
            applyBytes(role, field, length);
        } else if (given instanceof byte[] array && form == FieldType.Form.BYTES) {
            PackedBytes.copyIn(array, 0, bytesFor(array.length), 0, array.length);
            applyBytes(role, field, array.length);
        } else if (given instanceof Boolean flag && form == FieldType.Form.BOOLEAN) {
            applyNumber(role, field, flag ? 1 : 0, 0);
        } else if (given instanceof BigDecimal decimal && isExactNumber(field)) {
            applyDecimal(role, field, decimal);
        } else if (given instanceof BigDecimal decimal && form == FieldType.Form.DOUBLE) {
            double nearest = decimal.doubleValue();
            applyNumber(
                    role,
                    field,
                    SortField.sortable(nearest),
                    Double.isInfinite(nearest) ? -decimal.signum() : decimal.compareTo(decimalOf(nearest)));
        } else if (given instanceof Long
                || given instanceof Integer
                || given instanceof Short
                || given instanceof Byte) {
            narrow(role, ((Number) given).longValue());
        } else if (given instanceof Double || given instanceof Float) {
            narrow(role, ((Number) given).doubleValue());
        } else {
            throw wrongType(
                    field,
                    Objects.requireNonNull(given, () -> "The index's next field, " + field.name() + ", cannot be null.")
                            .getClass()
                            .getSimpleName());
        }
        if (given == null || given instanceof Boolean || given instanceof BigDecimal) {
            note(role, RangeLog.Form.OTHER, 0, given);
        }
    }

    private void note(Role role, RangeLog.Form form, long number, @Nullable Object other) {
        if (log != null) {
            log.add(role, form, number, other);
        }
    }

    private SortField nextField(Role role) {
        SortKey key = Objects.requireNonNull(sortKey);
        if (role == Role.PREFIX && bounded) {
            throw new IllegalStateException("A prefix cannot follow a bound. Give the prefixes first.");
        }
        if (fixedFields == key.fields.length) {
            throw new IllegalStateException("The prefix already fixes all of \"" + key
                    + "\" and the table's key, so no field is left for another value.");
        }
        return key.fields[fixedFields];
    }

    private void applyScaled(Role role, SortField field, long number) {
        long unscaled = number;
        for (int digit = 0; digit < field.type().size(); digit++) {
            if (unscaled > Long.MAX_VALUE / 10 || unscaled < Long.MIN_VALUE / 10) {
                applyNumber(role, field, number < 0 ? Long.MIN_VALUE : Long.MAX_VALUE, Long.signum(number));
                return;
            }
            unscaled *= 10;
        }
        applyNumber(role, field, unscaled, 0);
    }

    private void applyDecimal(Role role, SortField field, BigDecimal decimal) {
        BigDecimal scaled = decimal.min(BEYOND)
                .max(BEYOND.negate())
                .scaleByPowerOfTen(field.type().size());
        // A value of less than one is not rounded, which for an extreme exponent would take very long.
        long nearest = scaled.abs().compareTo(BigDecimal.ONE) < 0
                ? 0
                : scaled.min(LONGEST)
                        .max(SHORTEST)
                        .setScale(0, RoundingMode.DOWN)
                        .longValueExact();
        applyNumber(role, field, nearest, scaled.compareTo(BigDecimal.valueOf(nearest)));
    }

    /** As a row holds it: with a value of zeros. */
    private void applyNull(Role role, SortField field) {
        field.encodePresence(false, value);
        if (field.type().hasLength()) {
            field.encodeBytes(bytes, 0, 0, value);
        } else {
            field.encodeNumber(0, value);
        }
        apply(role, field, 0);
    }

    private void applyNumber(Role role, SortField field, long nearest, int excess) {
        field.encodePresence(true, value);
        field.encodeNumber(nearest, value);
        apply(role, field, excess);
    }

    private void applyBytes(Role role, SortField field, int length) {
        int kept = Math.min(length, field.type().size());
        field.encodePresence(true, value);
        field.encodeBytes(bytes, 0, kept, value);
        apply(role, field, length - kept);
        if (log != null) {
            log.addBytes(role, bytes, length);
        }
    }

    /** @param excess says on which side of the encoded value the given one lies, if the field cannot hold that */
    private void apply(Role role, SortField field, int excess) {
        int later = field.descending() ? -excess : excess;
        int first = field.firstWord();
        int end = field.endWord();
        bounded = role != Role.PREFIX;
        if (role == Role.PREFIX) {
            empty |= excess != 0;
            Keys.copy(value, first, walk.low.words, first, end - first);
            Keys.copy(value, first, walk.high.words, first, end - first);
            fixUpTo(end);
        } else if (role == Role.FROM || role == Role.AFTER) {
            walk.low.advance(value, first, end, later > 0 || (later == 0 && role == Role.AFTER), true);
        } else {
            walk.high.advance(value, first, end, later > 0 || (later == 0 && role == Role.TO), false);
        }
    }

    private void fixUpTo(int words) {
        walk.low.place(words, false);
        walk.high.place(words, true);
        fixedFields++;
    }

    private long[] bytesFor(int length) {
        if (bytes.length <= length / Long.BYTES) {
            bytes = new long[length / Long.BYTES + 1];
        }
        return bytes;
    }

    /** A fraction is meant as it prints, but a large whole number prints rounded. */
    private static BigDecimal decimalOf(double number) {
        return number == Math.rint(number) ? new BigDecimal(number) : BigDecimal.valueOf(number);
    }

    private static boolean isExactNumber(SortField field) {
        FieldType.Form form = field.type().form();
        return form == FieldType.Form.LONG || form == FieldType.Form.INT || form == FieldType.Form.DECIMAL;
    }

    private static IllegalArgumentException wrongType(SortField field, String given) {
        return new IllegalArgumentException(
                "The index's next field is " + field.name() + ":" + field.type() + ", but it was given a value of type "
                        + given + ". Give one value for each field, in the index's order.");
    }
}
