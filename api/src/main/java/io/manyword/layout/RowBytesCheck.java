package io.manyword.layout;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;

/** Accepts exactly the bytes that a row's setters could have made, so that equal values stay equal words. */
public final class RowBytesCheck {
    private static final VarHandle LENGTH = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    /** Makes the exception for a finding. */
    @FunctionalInterface
    public interface Refusal {
        RuntimeException of(RowShape layout, String finding);
    }

    private RowBytesCheck() {}

    /** Throws {@link IllegalArgumentException} unless {@code bytes} starts with a row of the layout */
    public static void check(RowShape layout, byte[] bytes) {
        check(layout, bytes, RowBytesCheck::notARow);
    }

    /** The same, with the exception that {@code refusal} makes of the finding. */
    public static void check(RowShape layout, byte[] bytes, Refusal refusal) {
        List<RowShape.Place> fields = layout.places();
        int checked = 0;
        RowShape.Place inCell = null;
        for (int i = 0; i < fields.size(); i++) {
            RowShape.Place field = fields.get(i);
            if (field.site() == null) {
                checked = checkField(layout, refusal, field, bytes, checked);
            } else {
                inCell = field;
            }
        }
        if (!layout.members().isEmpty()) {
            Cell cell = layout.cell();
            int offset = cell.word() * Long.BYTES;
            checkZeros(layout, refusal, bytes, checked, offset);
            // The bundle is checked together with its rest.
            int length = Math.max(0, (int) LENGTH.get(bytes, offset));
            checked = cell.firstByte(0) + Math.min(length, cell.inlineBytes());
        } else if (inCell != null) {
            checked = checkField(layout, refusal, inCell, bytes, checked);
        }
        checkZeros(layout, refusal, bytes, checked, layout.words() * Long.BYTES);
    }

    /** Checks the bytes from {@code checked} to the end of the field's value, and returns that end. */
    private static int checkField(RowShape layout, Refusal refusal, RowShape.Place field, byte[] bytes, int checked) {
        int offset = field.offset();
        checkZeros(layout, refusal, bytes, checked, offset);
        return isNull(field, bytes) ? offset : offset + checkValue(layout, refusal, field, bytes, offset);
    }

    private static boolean isNull(RowShape.Place field, byte[] bytes) {
        int bit = field.presenceBit();
        return bit != RowShape.NEVER_NULL && (bytes[bit / Byte.SIZE] & (1 << (bit % Byte.SIZE))) == 0;
    }

    /** Returns how many bytes the value uses. */
    private static int checkValue(RowShape layout, Refusal refusal, RowShape.Place field, byte[] bytes, int offset) {
        if (field.type().form() == FieldType.Form.BOOLEAN) {
            int value = Byte.toUnsignedInt(bytes[offset]);
            if (value > 1) {
                throw refusal.of(layout, field + " is " + value + ", not 0 or 1");
            }
            return 1;
        }
        if (field.type().hasLength()) {
            int length = (int) LENGTH.get(bytes, offset);
            ValueSite site = field.site();
            if (length < 0 || length > (site == null ? field.type().size() : ValueSite.MAX_BYTES)) {
                throw refusal.of(layout, field + " claims " + Integer.toUnsignedLong(length) + " bytes");
            }

            if (site instanceof Cell cell && length > cell.inlineBytes()) {
                // A long value is checked together with its rest.
                return cell.words() * Long.BYTES;
            }
            int first = offset + FieldType.LENGTH_BYTES;
            if (field.type().form() == FieldType.Form.TEXT && !PackedText.isWellFormed(bytes, first, first + length)) {
                throw refusal.of(layout, field + " is not UTF-8");
            }
            return FieldType.LENGTH_BYTES + length;
        }
        return field.type().valueBytes();
    }

    private static void checkZeros(RowShape layout, Refusal refusal, byte[] bytes, int from, int end) {
        for (int at = from; at < end; at++) {
            if (bytes[at] != 0 && (Byte.toUnsignedInt(bytes[at]) & ~layout.presenceMask(at)) != 0) {
                throw refusal.of(layout, "byte " + at + " is unused, but not zero");
            }
        }
    }

    public static IllegalArgumentException notARow(RowShape layout, String finding) {
        return new IllegalArgumentException("The bytes are not a row of layout \"" + layout + "\": " + finding
                + ". Check the offset, and that the sender uses the same layout.");
    }
}
