package io.manyword.kinds.history;

import io.manyword.layout.FieldType;
import java.math.BigDecimal;
import java.util.stream.LongStream;

/** Carries the bits of a field without a length from one type to another, and never rounds. */
public final class Numbers {
    private static final long[] POWERS =
            LongStream.iterate(1, power -> power * 10).limit(19).toArray();

    /** The unscaled value is multiplied by the one and divided by the other. */
    private final long factor;

    private final long divisor;
    private final long least;
    private final long most;
    private final FieldType from;

    public Numbers(FieldType from, FieldType to) {
        this.from = from;
        factor = POWERS[Math.max(0, to.size() - from.size())];
        divisor = POWERS[Math.max(0, from.size() - to.size())];
        boolean isInt = to.form() == FieldType.Form.INT;
        least = (isInt ? Integer.MIN_VALUE : Long.MIN_VALUE) / factor;
        most = (isInt ? Integer.MAX_VALUE : Long.MAX_VALUE) / factor;
    }

    public static boolean isExact(FieldType type) {
        return type.form() == FieldType.Form.LONG
                || type.form() == FieldType.Form.INT
                || type.form() == FieldType.Form.DECIMAL;
    }

    public boolean fits(long value) {
        if (divisor == 1) {
            return value >= least && value <= most;
        }
        return value % divisor == 0 && value / divisor >= least && value / divisor <= most;
    }

    /** The value must fit. */
    public long convert(long value) {
        return divisor == 1 ? value * factor : value / divisor;
    }

    /** For people to read. */
    public String show(long value) {
        return BigDecimal.valueOf(value, from.size()).toPlainString();
    }
}
