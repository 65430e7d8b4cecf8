package io.manyword;

import java.math.BigDecimal;

/** An exact fixed-point number, kept as a {@code long} count of its smallest unit: 12.34 at scale 2 is 1234. */
public final class DecimalField extends Field {

    private final int scale;

    DecimalField(Place place, int scale) {
        super(place, "decimal(" + scale + ")");
        this.scale = scale;
    }

    /** The number of digits after the point. */
    public int scale() {
        return scale;
    }

    BigDecimal from(long unscaled) {
        return BigDecimal.valueOf(unscaled, scale);
    }

    long unscaled(BigDecimal value) {
        try {
            return value.scaleByPowerOfTen(scale).longValueExact();
        } catch (ArithmeticException e) {
            throw new IllegalArgumentException(
                    value + " does not fit " + this + ", which holds at most " + scale + " decimal places, from "
                            + from(Long.MIN_VALUE) + " to " + from(Long.MAX_VALUE)
                            + ". Round it first, or use another scale.",
                    e);
        }
    }
}
