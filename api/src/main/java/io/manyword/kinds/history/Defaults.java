package io.manyword.kinds.history;

import io.manyword.layout.FieldType;
import io.manyword.layout.PackedText;
import io.manyword.layout.RowShape;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Base64;

/** The default of a field, as a {@link History} spells it. The spelling stays right when the field's type changes. */
public final class Defaults {
    /** Of text or bytes. */
    static final int MAX_BYTES = 256;

    private Defaults() {}

    /** @throws IllegalArgumentException if the field cannot hold the value */
    static String spell(RowShape.Place field, Object value) {
        FieldType.Form form = field.type().form();
        String text = null;
        if (Numbers.isExact(field.type())
                && (value instanceof Long || value instanceof Integer || value instanceof BigDecimal)) {
            text = new BigDecimal(value.toString()).stripTrailingZeros().toString();
        } else if (form == FieldType.Form.DOUBLE && value instanceof Double number) {
            text = Long.toString(Double.doubleToRawLongBits(number));
        } else if (form == FieldType.Form.BOOLEAN && value instanceof Boolean flag) {
            text = flag ? "1" : "0";
        } else if (form == FieldType.Form.TEXT && value instanceof CharSequence chars) {
            // It refuses a lone surrogate.
            PackedText.encodedLength(chars);
            text = Base64.getEncoder().encodeToString(chars.toString().getBytes(StandardCharsets.UTF_8));
        } else if (form == FieldType.Form.BYTES && value instanceof byte[] bytes) {
            text = Base64.getEncoder().encodeToString(bytes);
        }
        if (text == null || !fits(field.type(), text)) {
            throw new IllegalArgumentException("The default of " + field + " cannot be the "
                    + value.getClass().getSimpleName() + " that was given. Give a value that the field holds exactly"
                    + (field.type().hasLength() ? ", of at most " + MAX_BYTES + " bytes." : "."));
        }
        return text;
    }

    static boolean fits(FieldType type, String text) {
        if (type.hasLength()) {
            return bytes(text).length <= MAX_BYTES && (type.isUnlimited() || bytes(text).length <= type.size());
        }
        try {
            long bits = bits(type, text);
            return type.form() != FieldType.Form.INT || bits == (int) bits;
        } catch (ArithmeticException inexact) {
            return false;
        }
    }

    /** Of a field without a length. */
    public static long bits(FieldType type, String text) {
        return new BigDecimal(text).scaleByPowerOfTen(type.size()).longValueExact();
    }

    public static byte[] bytes(String text) {
        return Base64.getDecoder().decode(text);
    }
}
