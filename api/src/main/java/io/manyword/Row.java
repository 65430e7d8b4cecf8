package io.manyword;

import io.manyword.engine.rows.Copies;
import io.manyword.engine.rows.OpenRow;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import io.manyword.layout.RowShape;
import io.manyword.layout.ValueSite;
import io.manyword.values.LongText;
import io.manyword.values.RowValues;
import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A private copy of a row. A row from a {@link Transaction} is valid until that attempt ends, and its changes take
 * effect when the transaction commits.
 *
 * <p>Every method throws {@link IllegalArgumentException} for a field of another layout, or a value that does not
 * fit, and then leaves the row as it was. Only the methods that return an object allocate, apart from
 * working arrays for long values.
 *
 * <p>A field that {@link Field#isNullable allows null} is null until it is set. {@link #getObject} then returns null. Every
 * other method that reads its value, or adds to it, throws {@link java.util.NoSuchElementException}, so ask {@link #isNull} first.
 */
public abstract sealed class Row
        permits ChangeView.InParts, DetachedRow, OlderRow, PairRunner.Side, TransactionRow, TransactionRow.InView {
    /** In {@link #readableIn}: the copy of a wide row has gaps. No field is plain then, so each access goes through {@link #reach}. */
    static final long IN_PARTS = 1L << 62;

    final Copies copies;

    /** Where the copy starts in the array that {@link #readable} returns. */
    int start;

    Object layoutKey;

    /** The generation of the copies in which the row may be read. */
    long readableIn;

    /** The transaction's entry for the row, if it is ever to be committed. */
    OpenRow entry = OpenRow.NONE;

    /** The first of the rows that show this one in other layouts, or the next of those. */
    @Nullable
    OlderRow older;

    Row(Copies copies, Object layoutKey) {
        this.copies = copies;
        this.layoutKey = layoutKey;
    }

    /** For a change at the limit on writes, or one that an index must hear of. Only a transaction's rows have those. */
    void noteChangeWithCare() {}

    /** For the fields without a capacity. */
    abstract RowValues values();

    final boolean isLive() {
        return (readableIn & ~IN_PARTS) == copies.generation;
    }

    final boolean isInParts(Field field) {
        return readableIn == (copies.generation | IN_PARTS) && field.layoutKey == layoutKey;
    }

    /** For a row in parts: makes sure that the copy has those words. False if they cannot be had. */
    boolean reach(int firstWord, int lastWord, boolean changes) {
        return true;
    }

    /** The same for all words, which may then be changed freely. */
    boolean makeWhole() {
        return true;
    }

    /** Checks that the whole row may be read and that the field is one of its own. */
    long[] readable(Field field) {
        if ((readableIn != copies.generation || field.layoutKey != layoutKey) && !(isInParts(field) && makeWhole())) {
            throw FieldValues.refusal(this, field);
        }
        return copies.values;
    }

    /** As {@link #readable}, and notes that the row is being changed. A caller that fills the whole row ends with {@link #endWholeWrite}. */
    long[] writable(Field field) {
        long[] words = readable(field);
        noteChange();
        return words;
    }

    void endWholeWrite() {}

    /** As {@link #readable} or {@link #writable}, for a caller that touches only that field. */
    private long[] forField(Field field, boolean changes) {
        if (!isInParts(field)) {
            return changes ? writable(field) : readable(field);
        }
        if (!field.reachIn(this, changes)) {
            throw FieldValues.refusal(this, field);
        }
        if (changes) {
            noteChange();
        }
        return copies.values;
    }

    /** As {@link #readable}, and checks that the field is not null. */
    final long[] withValue(Field field) {
        if (!isPlain(field) && isNull(field)) {
            throw field.hasNoValue();
        }
        return copies.values;
    }

    /** As {@link #writable}, for a caller that is certain to give the field a value. */
    final long[] forValue(Field field) {
        if (isPlain(field)) {
            noteChange();
        } else {
            long[] words = forField(field, true);
            if (field.isNullable()) {
                RowShape.setPresent(field.presenceBit, words, start, true);
            }
        }
        return copies.values;
    }

    /** The row's fields. */
    public abstract Layout layout();

    /** Whether the field is null, which it never is unless it {@link Field#isNullable allows null}. */
    public final boolean isNull(Field field) {
        if (this instanceof OlderRow view) {
            return view.stored.isNull(view.twinOf(field));
        }
        return RowShape.isNull(field.presenceBit, forField(field, false), start);
    }

    /** Makes the field null. It refuses a field that does not {@link Field#isNullable allow null}. */
    public final void setNull(Field field) {
        if (!field.isNullable()) {
            throw new IllegalArgumentException("Field " + field
                    + " cannot hold null. Give it a value, or use a layout with " + field + "? in its place.");
        }
        if (this instanceof OlderRow view) {
            view.stored.setNull(view.twinOf(field));
            return;
        }
        FieldValues.zero(this, field);
        RowShape.setPresent(field.presenceBit, forField(field, true), start, false);
    }

    /** The field's value, which is 0 in a new row. */
    public final long get(LongField field) {
        return word(field);
    }

    /** Sets the field. It holds any {@code long}: no bits are reserved. */
    public final void set(LongField field, long value) {
        setWord(field, value);
    }

    /**
     * Adds {@code delta} to the field, and returns the new value.
     *
     * @throws ArithmeticException on overflow
     */
    public final long add(LongField field, long delta) {
        return addToWord(field, delta);
    }

    /** The field's value, which is 0 in a new row. */
    public final int get(IntField field) {
        return field.from(word(field));
    }

    /** Sets the field. */
    public final void set(IntField field, int value) {
        if (isPlain(field)) {
            noteChange();
            copies.values[start + field.word] = field.into(copies.values[start + field.word], value);
        } else {
            setNumber(field, value);
        }
    }

    /**
     * Adds {@code delta} to the field, and returns the new value.
     *
     * @throws ArithmeticException on overflow
     */
    public final int add(IntField field, int delta) {
        long sum = (long) get(field) + delta;
        if (sum != (int) sum) {
            throw overflow(field);
        }
        set(field, (int) sum);
        return (int) sum;
    }

    /** The field's value, which is 0.0 in a new row. */
    public final double get(DoubleField field) {
        return Double.longBitsToDouble(word(field));
    }

    /** Sets the field. Infinities, NaN and the sign of zero are kept. */
    public final void set(DoubleField field, double value) {
        setWord(field, Double.doubleToRawLongBits(value));
    }

    /** Adds {@code delta} to the field, and returns the new value. */
    public final double add(DoubleField field, double delta) {
        double sum = get(field) + delta;
        set(field, sum);
        return sum;
    }

    /** The field's value, which is false in a new row. */
    public final boolean get(BooleanField field) {
        return field.from(word(field));
    }

    /** Sets the field. */
    public final void set(BooleanField field, boolean value) {
        if (isPlain(field)) {
            noteChange();
            copies.values[start + field.word] = field.into(copies.values[start + field.word], value);
        } else {
            setNumber(field, value ? 1 : 0);
        }
    }

    /** The field's value, at the field's scale. {@link #getUnscaled} reads it without an allocation. */
    public final BigDecimal get(DecimalField field) {
        return field.from(word(field));
    }

    /**
     * Sets the field. It never rounds: it refuses a value with too many decimal places, and one that without its point
     * does not fit a {@code long}.
     */
    public final void set(DecimalField field, BigDecimal value) {
        setWord(field, field.unscaled(value));
    }

    /**
     * Adds {@code delta}, which must itself fit the field, and returns the new value.
     *
     * @throws ArithmeticException on overflow
     */
    public final BigDecimal add(DecimalField field, BigDecimal delta) {
        return field.from(addToWord(field, field.unscaled(delta)));
    }

    /** The value in units of its last decimal place. */
    public final long getUnscaled(DecimalField field) {
        return word(field);
    }

    /** Sets the field in units of its last decimal place: 1234 at scale 2 is 12.34. */
    public final void setUnscaled(DecimalField field, long value) {
        setWord(field, value);
    }

    /**
     * Adds {@code delta} units of the last decimal place, and returns the new value in those units.
     *
     * @throws ArithmeticException on overflow
     */
    public final long addUnscaled(DecimalField field, long delta) {
        return addToWord(field, delta);
    }

    /** The field's text, which is empty in a new row. {@link #appendTo} reads it without an allocation. */
    public final String get(TextField field) {
        if (this instanceof OlderRow view) {
            return view.stored.get(view.fittingTwinOf(field, TextField.class));
        }
        if (field.site != null) {
            return LongText.get(values(), field.site, length(field));
        }
        return appendTo(field, new StringBuilder()).toString();
    }

    /** Appends the text to {@code target} and returns it. */
    public final StringBuilder appendTo(TextField field, StringBuilder target) {
        if (this instanceof OlderRow view) {
            return view.stored.appendTo(view.fittingTwinOf(field, TextField.class), target);
        }
        long[] words = withValue(field);
        int length = field.lengthIn(this);
        int at = field.wholeAt(words, start);
        if (field.site == null || at != ValueSite.OUTSIDE) {
            PackedText.decode(words, at, length, target);
        } else {
            LongText.appendTo(values(), field.site, length, target);
        }
        return target;
    }

    /**
     * Sets the field. It never truncates: it refuses text whose UTF-8 form has more bytes than the field's
     * {@link VariableField#capacity capacity}, and text with a lone surrogate.
     */
    public final void set(TextField field, CharSequence value) {
        if (this instanceof OlderRow view) {
            view.stored.set(view.twinForLength(field, PackedText.encodedLength(value), TextField.class), value);
            return;
        }
        if (field.site == null) {
            long length = PackedText.encodedLength(value);
            PackedText.encode(value, resized(field, length), field.firstByte(start));
        } else {
            writable(field);
            field.checkFits(LongText.set(values(), field.site, value));
            forValue(field);
        }
    }

    /** The number of bytes that the field holds now. */
    public final int length(VariableField field) {
        if (this instanceof OlderRow view) {
            return view.stored.length(view.fittingTwinOf(field, VariableField.class));
        }
        withValue(field);
        return field.lengthIn(this);
    }

    /** The field's bytes, in a new array of the length that was stored. */
    public final byte[] get(BytesField field) {
        byte[] value = new byte[length(field)];
        get(field, value, 0);
        return value;
    }

    /** Copies the bytes into {@code target} at {@code offset}, and returns how many there are. */
    public final int get(BytesField field, byte[] target, int offset) {
        int length = length(field);
        Objects.checkFromIndexSize(offset, length, target.length);
        copyOut(field, 0, target, offset, length);
        return length;
    }

    /**
     * Copies a part of the field into {@code target} at {@code offset}: up to {@code length} bytes, from byte {@code from} on.
     * Text is read as UTF-8. The rest of a long value is not copied.
     *
     * @return how many bytes were copied, which is fewer than {@code length} only at the end of the value
     * @throws IndexOutOfBoundsException if {@code from} is negative, or the target lacks room for {@code length} bytes
     */
    public final int read(VariableField field, int from, byte[] target, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, target.length);
        int stored = length(field);
        int count = field.countFrom(from, stored, length);
        if (count > 0) {
            copyOut(field, from, target, offset, count);
        }
        return count;
    }

    /**
     * Sets the field to a copy of the bytes. It refuses more than the field's {@link VariableField#capacity capacity}.
     */
    public final void set(BytesField field, byte[] value) {
        set(field, value, 0, value.length);
    }

    /** As {@link #set(BytesField, byte[])}, with the {@code length} bytes at {@code offset}. */
    public final void set(BytesField field, byte[] source, int offset, int length) {
        if (this instanceof OlderRow view) {
            view.stored.set(view.twinForLength(field, length, BytesField.class), source, offset, length);
            return;
        }
        Objects.checkFromIndexSize(offset, length, source.length);
        if (field.site == null) {
            PackedBytes.copyIn(source, offset, resized(field, length), field.firstByte(start), length);
        } else {
            field.checkFits(length);
            writable(field);
            values().set(field.site, source, offset, length);
            forValue(field);
        }
    }

    /**
     * The value of a field of any type: a {@code Long}, {@code Integer}, {@code Double}, {@code Boolean},
     * {@code BigDecimal}, {@code String} or {@code byte[]}, or null.
     */
    public final @Nullable Object getObject(Field field) {
        return FieldValues.get(this, field);
    }

    /** Takes the class that {@link #getObject} returns for the field, and converts no other. Null is as by {@link #setNull}. */
    public final void setObject(Field field, @Nullable Object value) {
        FieldValues.set(this, field, value);
    }

    /** Sets every field to its value in {@code source}, which must have an equal layout. */
    public final void copyFrom(Row source) {
        FieldValues.copyAll(source, this);
    }

    /** The fields and their values, for people to read. */
    @Override
    public String toString() {
        return FieldValues.describe(this);
    }

    final long word(Field field) {
        return isPlain(field) ? copies.values[start + field.word] : wordWithCare(field);
    }

    long wordWithCare(Field field) {
        return withValue(field)[start + field.word];
    }

    /** Sets a field without a length to a number that it can hold. */
    void setNumber(Field field, long number) {
        long[] words = forValue(field);
        words[start + field.word] = field.withNumber(words[start + field.word], number);
    }

    long addWithCare(Field field, long delta) {
        long sum = sumOf(field, wordWithCare(field), delta);
        setNumber(field, sum);
        return sum;
    }

    /** Whether the row may be read, and the field is one of its own that cannot be null. */
    private boolean isPlain(Field field) {
        return readableIn == copies.generation && field.plainKey == layoutKey;
    }

    private void setWord(Field field, long value) {
        if (isPlain(field)) {
            noteChange();
            copies.values[start + field.word] = value;
        } else {
            setNumber(field, value);
        }
    }

    final long addToWord(Field field, long delta) {
        if (!isPlain(field)) {
            return addWithCare(field, delta);
        }
        long[] words = copies.values;
        int at = start + field.word;
        long sum = sumOf(field, words[at], delta);
        noteChange();
        words[at] = sum;
        return sum;
    }

    static long sumOf(Field field, long value, long delta) {
        try {
            return Math.addExact(value, delta);
        } catch (ArithmeticException e) {
            throw overflow(field);
        }
    }

    final void noteChange() {
        // The JIT knows the class, and so drops all of this for a row that is written from the start.
        if (!(this instanceof PairRunner.Side) && !entry.isFreeToChange() && !copies.tryToMarkWritten(entry)) {
            noteChangeWithCare();
        }
    }

    private void copyOut(VariableField field, int from, byte[] target, int offset, int count) {
        if (this instanceof OlderRow view) {
            view.stored.copyOut((VariableField) view.twinOf(field), from, target, offset, count);
            return;
        }
        int at = field.wholeAt(copies.values, start);
        if (field.site == null || at != ValueSite.OUTSIDE) {
            PackedBytes.copyOut(copies.values, at + from, target, offset, count);
        } else {
            values().read(field.site, from, target, offset, count);
        }
    }

    private long[] resized(VariableField field, long length) {
        field.checkFits(length);
        if (isInParts(field) && !field.reachBytes(this, (int) length, true)) {
            throw FieldValues.refusal(this, field);
        }
        long[] words = forValue(field);
        field.setLength(words, start, (int) length);
        return words;
    }

    private static ArithmeticException overflow(Field field) {
        return new ArithmeticException("The sum overflows " + field + ".");
    }
}
