package io.manyword.cli.store;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Optional;

/** Finds the numeric type that holds all the numbers of a column without rounding any, or else a double for floats. */
final class NumberRange {
    private static final int MAX_SCALE = 18;

    /** A decimal holds every number of this many digits, and only some that have one more. */
    private static final int SAFE_DIGITS = 18;

    /** A double holds every number of this many digits, unless its exponent is extreme. */
    private static final int DOUBLE_DIGITS = 15;

    /** Floats are printed with up to this many digits, and a double is off by a little in the last of them at most. */
    private static final int FLOAT_DIGITS = 17;

    private static final int DOUBLE_EXPONENT = 290;

    private BigDecimal least = BigDecimal.ZERO;
    private BigDecimal greatest = BigDecimal.ZERO;
    private int scale;
    private int wholeDigits;
    private boolean whole = true;
    private boolean finite = true;
    private boolean doubles = true;
    private boolean floats = true;

    void add(BigDecimal value) {
        least = least.min(value);
        greatest = greatest.max(value);
        scale = Math.max(scale, value.scale());
        wholeDigits = Math.max(wholeDigits, value.precision() - value.scale());
        whole = whole && value.stripTrailingZeros().scale() <= 0;
        if (floats && !survivesAsDouble(value)) {
            doubles = false;
            floats = value.scale() != 0
                    && value.precision() <= FLOAT_DIGITS
                    && Math.abs(value.scale()) <= DOUBLE_EXPONENT;
        }
    }

    /** NaN or an infinity. */
    void addNotFinite() {
        finite = false;
    }

    Optional<String> type() {
        String exact = scale == 0 ? "long" : "decimal(" + scale + ")";
        boolean fitsExact = finite && scale <= MAX_SCALE && fitsAt(scale);
        // A decimal that is all but full would refuse the next file's numbers, so there a double comes first.
        if (fitsExact && (scale == 0 || wholeDigits + scale <= SAFE_DIGITS || !doubles)) {
            return Optional.of(exact);
        }
        if (floats && !(finite && scale == 0 && isSpelledOut())) {
            return Optional.of("double");
        }
        return fitsLong() ? Optional.of("long") : Optional.empty();
    }

    /** Some programs write 12 as 12.0. */
    boolean fitsLong() {
        return finite && whole && fitsAt(0);
    }

    /** Whether a double holds each number to its last digit. */
    boolean fitsDouble() {
        return doubles;
    }

    /** Whether the largest numbers were written digit by digit, as ids are, and not with an exponent. */
    private boolean isSpelledOut() {
        return least.scale() == 0 && greatest.scale() == 0;
    }

    private boolean fitsAt(int places) {
        return least.compareTo(BigDecimal.valueOf(Long.MIN_VALUE, places)) >= 0
                && greatest.compareTo(BigDecimal.valueOf(Long.MAX_VALUE, places)) <= 0;
    }

    /** Whether the number is what some program prints for a double: that double to as many digits, or its shortest form. */
    private static boolean survivesAsDouble(BigDecimal value) {
        if (value.precision() <= DOUBLE_DIGITS && Math.abs(value.scale()) <= DOUBLE_EXPONENT) {
            return true;
        }
        double nearest = value.doubleValue();
        if (Double.isInfinite(nearest)) {
            return false;
        }
        BigDecimal exact = new BigDecimal(nearest);
        return exact.round(new MathContext(value.precision(), RoundingMode.HALF_EVEN))
                                .compareTo(value)
                        == 0
                || new BigDecimal(Values.format(nearest)).compareTo(value) == 0
                || BigDecimal.valueOf(nearest).compareTo(value) == 0;
    }
}
