package io.manyword.kinds.shape;

import io.manyword.kinds.history.Numbers;
import io.manyword.layout.FieldType;
import io.manyword.layout.RowShape;
import org.jspecify.annotations.Nullable;

/** Carries one field's value from a row of one layout to a row of another. It never cuts or rounds. */
public final class FieldCopy {
    final FieldSlot from;
    final FieldSlot to;

    /** Whether it is the same whole word on both sides, and never null. */
    final boolean isPlainWord;

    private final @Nullable Numbers numbers;

    FieldCopy(RowShape.Place from, RowShape.Place to) {
        this.from = new FieldSlot(from);
        this.to = new FieldSlot(to);
        FieldType fromType = from.type();
        boolean changes = fromType.form() != to.type().form()
                || fromType.size() != to.type().size();
        numbers = changes && !fromType.hasLength() ? new Numbers(fromType, to.type()) : null;
        isPlainWord = fromType.equals(to.type())
                && !fromType.hasLength()
                && !fromType.nullable()
                && fromType.valueBytes() == Long.BYTES;
    }

    boolean mayMisfit() {
        return from.capacity > to.capacity
                || numbers != null
                || (from.place.type().nullable() && !to.place.type().nullable());
    }

    /** What the row has that the other field cannot hold, such as "null", or else null. */
    public @Nullable String misfit(RowAt row) {
        long[] words = row.copies().values;
        int start = row.start();
        if (from.isNull(words, start)) {
            return to.place.type().nullable() ? null : "null";
        }
        if (from.hasLength) {
            int length = from.length(row);
            return length <= to.capacity ? null : length + " bytes";
        }
        return misfit(from.number(words, start));
    }

    /** The same for a number in the first field's type. */
    public @Nullable String misfit(long number) {
        return numbers == null || numbers.fits(number) ? null : numbers.show(number);
    }

    /** The number must fit. */
    public long convert(long number) {
        return numbers == null ? number : numbers.convert(number);
    }

    /** Puts a {@link #misfit} into words. */
    public String describe(String misfit) {
        return misfit + " in " + from.place + ", which " + to.place + " cannot hold";
    }

    /** For a target that is zeros or a copy of the earlier words: whether it has this value outside its row already. */
    boolean hasCopiedLongValue(RowAt source, long[] earlier, int earlierStart, RowAt target) {
        return to.site != null
                && to.site.restLength(target.copies().values, target.start(), target.values()) != 0
                && from.isUnchanged(source, earlier, earlierStart);
    }

    /** The value must fit, and the caller has noted the change. */
    void copy(RowAt source, RowAt target) {
        long[] words = source.copies().values;
        int start = source.start();
        if (from.hasLength) {
            int length = from.length(source);
            byte[] bytes = target.workingArray(length);
            from.read(source, bytes, length);
            to.write(target, bytes, length);
        } else {
            to.setNumber(target.copies().values, target.start(), convert(from.number(words, start)));
        }
        to.setPresent(target, !from.isNull(words, start));
    }
}
