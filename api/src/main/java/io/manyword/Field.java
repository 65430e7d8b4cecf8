package io.manyword;

import io.manyword.layout.RowShape;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** One field of a {@link Layout}. It works on the rows of every layout that equals its own. */
public abstract sealed class Field permits LongField, IntField, DoubleField, BooleanField, DecimalField, VariableField {
    /** Where a field lies: in which layout, at which byte of the row, and with which {@link RowShape presence bit}. */
    record Place(String name, String layoutKey, int position, int offset, int presenceBit) {}

    /** The layout's interned text, so that comparing references compares layouts. */
    final Object layoutKey;

    /**
     * {@link #layoutKey}, or null if the field may be null. Accessors compare this with the row's key, so the one comparison
     * that turns away foreign fields also sends these to a slower path, and other fields pay nothing for them.
     */
    final @Nullable Object plainKey;

    final int presenceBit;

    final int word;

    /** The position of the field's lowest bit in its word. */
    final int shift;

    /** Among the fields of its layout. */
    final int position;

    private final String name;
    private final String type;

    Field(Place place, String type) {
        this.name = place.name();
        this.layoutKey = place.layoutKey();
        this.position = place.position();
        this.word = place.offset() / Long.BYTES;
        this.shift = place.offset() % Long.BYTES * Byte.SIZE;
        this.presenceBit = place.presenceBit();
        this.plainKey = isNullable() ? null : layoutKey;
        this.type = isNullable() ? type + "?" : type;
    }

    /** The field's name in its layout. */
    public final String name() {
        return name;
    }

    /** The type as a layout spells it, such as {@code long}, {@code text(12)} or {@code decimal(1)?}. */
    public final String type() {
        return type;
    }

    /** Whether the field may be null, as it is in a new row. */
    public final boolean isNullable() {
        return presenceBit != RowShape.NEVER_NULL;
    }

    @Override
    public final String toString() {
        return name + ":" + type;
    }

    /** The number that the field's word holds. */
    long numberIn(long word) {
        return word;
    }

    /** The field's word with that number, which must fit. */
    long withNumber(long word, long number) {
        return number;
    }

    /** As {@link Row#reach}, for all the words that tell the field's value. */
    boolean reachIn(Row row, boolean changes) {
        int presence = presenceBit / Long.SIZE;
        return row.reach(word, word, changes) && (!isNullable() || row.reach(presence, presence, changes));
    }

    final void checkBelongsTo(Object rowLayoutKey) {
        if (layoutKey != rowLayoutKey) {
            throw ofAnotherLayout(rowLayoutKey);
        }
    }

    final NoSuchElementException hasNoValue() {
        return new NoSuchElementException(
                "Field " + this + " is null in this row. Ask Row.isNull first, or read it with Row.getObject.");
    }

    final IllegalArgumentException ofAnotherLayout(Object rowLayoutKey) {
        return new IllegalArgumentException("Field " + name + " belongs to another layout, \"" + layoutKey
                + "\"; this row has layout \"" + rowLayoutKey + "\". Take the field from the row's own layout.");
    }
}
