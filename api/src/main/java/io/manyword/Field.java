package io.manyword;

/** One field of a {@link Layout}. It works on the rows of every layout that equals its own. */
public abstract sealed class Field permits LongField, IntField, DoubleField, BooleanField, DecimalField, VariableField {
    /** Where a field lies: in which layout, and at which byte of the row. */
    record Place(String name, String layoutKey, int offset) {}

    /** The layout's interned text, so that comparing references compares layouts. */
    final Object layoutKey;

    final int word;

    /** The position of the field's lowest bit in its word. */
    final int shift;

    private final String name;
    private final String type;

    Field(Place place, String type) {
        this.name = place.name();
        this.layoutKey = place.layoutKey();
        this.word = place.offset() / Long.BYTES;
        this.shift = place.offset() % Long.BYTES * Byte.SIZE;
        this.type = type;
    }

    /** The field's name in its layout. */
    public final String name() {
        return name;
    }

    /** The type as a layout spells it, such as {@code long} or {@code text(12)}. */
    public final String type() {
        return type;
    }

    @Override
    public final String toString() {
        return name + ":" + type;
    }

    final void checkBelongsTo(Object rowLayoutKey) {
        if (layoutKey != rowLayoutKey) {
            throw ofAnotherLayout(rowLayoutKey);
        }
    }

    final IllegalArgumentException ofAnotherLayout(Object rowLayoutKey) {
        return new IllegalArgumentException("Field " + name + " belongs to another layout, \"" + layoutKey
                + "\"; this row has layout \"" + rowLayoutKey + "\". Take the field from the row's own layout.");
    }
}
