package io.manyword.map;

import io.manyword.engine.keyed.Key;
import io.manyword.kinds.keyed.KeyFormat;
import io.manyword.layout.FieldType;
import io.manyword.layout.RowShape;
import java.math.BigDecimal;
import java.nio.BufferOverflowException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A record as a key of bytes, in which equal records have equal bytes. Each part is big-endian: eight bytes for a number or a
 * boolean, or a length of two bytes and then the text or the bytes. A part that may be null has 0 or 1 in front, and ends at the 0.
 */
public final class PackedParts {
    private PackedParts() {}

    /** Whether the layout has a field that a composite key cannot have. */
    public static boolean isNeededFor(RowShape shape) {
        return shape.places().stream()
                .map(RowShape.Place::type)
                .anyMatch(type -> type.nullable() || type.isUnlimited() || type.form() == FieldType.Form.DOUBLE);
    }

    /** The parts are as a row of that shape gives them. */
    public static byte[] pack(RowShape shape, List<@Nullable Object> parts) {
        ByteBuffer target = ByteBuffer.allocate(Math.min(
                Key.MAX_BYTES, parts.stream().mapToInt(PackedParts::mostBytes).sum()));
        try {
            for (int i = 0; i < parts.size(); i++) {
                Object part = parts.get(i);
                if (shape.places().get(i).type().nullable()) {
                    target.put((byte) (part == null ? 0 : 1));
                }
                if (part != null) {
                    put(part, target);
                }
            }
        } catch (BufferOverflowException e) {
            throw new IllegalArgumentException(
                    "The components of a key take at most " + Key.MAX_BYTES + " bytes together. Shorten them.", e);
        }
        return Arrays.copyOf(target.array(), target.position());
    }

    public static @Nullable Object[] unpack(RowShape shape, byte[] key) {
        ByteBuffer source = ByteBuffer.wrap(key);
        @Nullable Object[] parts = new Object[shape.places().size()];
        try {
            for (int i = 0; i < parts.length; i++) {
                FieldType type = shape.places().get(i).type();
                parts[i] = type.nullable() && source.get() == 0 ? null : get(type, source);
            }
        } catch (BufferUnderflowException e) {
            throw new IllegalStateException(
                    "The map's table has the key " + KeyFormat.show(key) + ", which is no record of \"" + shape
                            + "\". Remove that row through the table.",
                    e);
        }
        return parts;
    }

    private static int mostBytes(@Nullable Object part) {
        int units = part instanceof String text ? text.length() : part instanceof byte[] bytes ? bytes.length : 0;
        // A char takes up to three bytes of UTF-8.
        return 1 + Long.BYTES + 3 * Math.min(Key.MAX_BYTES, units);
    }

    private static void put(Object part, ByteBuffer target) {
        if (part instanceof String text) {
            put(text.getBytes(StandardCharsets.UTF_8), target);
        } else if (part instanceof byte[] bytes) {
            target.putShort((short) bytes.length).put(bytes);
        } else if (part instanceof Boolean flag) {
            target.putLong(flag ? 1 : 0);
        } else if (part instanceof Double number) {
            target.putLong(Double.doubleToLongBits(number));
        } else {
            target.putLong(
                    part instanceof BigDecimal number
                            ? number.unscaledValue().longValueExact()
                            : ((Number) part).longValue());
        }
    }

    private static Object get(FieldType type, ByteBuffer source) {
        if (type.hasLength()) {
            byte[] bytes = new byte[Short.toUnsignedInt(source.getShort())];
            source.get(bytes);
            return KeyFormat.valueOf(type, bytes);
        }
        return type.form() == FieldType.Form.DOUBLE
                ? Double.valueOf(source.getDouble())
                : KeyFormat.valueOf(type, source.getLong());
    }
}
