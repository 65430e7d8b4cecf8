package io.manyword.kinds.index;

import io.manyword.engine.ordered.NodeFormat;
import io.manyword.kinds.history.Generation;
import io.manyword.kinds.keyed.KeyFormat;
import io.manyword.kinds.keyed.KeyedTableKind;
import io.manyword.layout.RowShape;
import io.manyword.storage.NamedObjects;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import org.jspecify.annotations.Nullable;

/**
 * What the catalog says about an index. It repeats its table's types, so that its size and its rows follow from this alone.
 *
 * @param capacity how many items a node holds
 */
public record IndexDefinition(
        String table, String name, KeyFormat keyFormat, RowShape shape, SortKey sortKey, boolean unique, int capacity) {
    /** No user's name has a control character, so an index's name is never that of another object. */
    private static final String AFTER_TABLE = "\t";

    private static final String BETWEEN = "; ";
    private static final String UNIQUE = "unique";

    /** With nodes of the usual size. */
    public static IndexDefinition on(Definition table, String name, String fields, boolean unique) {
        return on(table, RowShape.parse(table.layout()), name, fields, unique);
    }

    /** The same, for fields of one of the layouts that the table has had. */
    public static IndexDefinition on(Definition table, RowShape shape, String name, String fields, boolean unique) {
        NamedObjects.checkName(name);
        KeyFormat keyFormat = KeyFormat.of(table);
        SortKey sortKey = SortKey.parse(fields, keyFormat, shape);
        return new IndexDefinition(
                table.name(), name, keyFormat, shape, sortKey, unique, NodeFormat.usualCapacity(sortKey.words));
    }

    static IndexDefinition of(Definition stored) {
        String[] names = stored.name().split(AFTER_TABLE, -1);
        String[] parts = stored.size().split(BETWEEN, -1);
        KeyFormat keyFormat = KeyFormat.parse(parts[0]);
        RowShape shape = RowShape.parse(stored.layout());
        return new IndexDefinition(
                names[0],
                names[1],
                keyFormat,
                shape,
                SortKey.parse(parts[1], keyFormat, shape),
                parts[2].equals(UNIQUE),
                Integer.parseInt(parts[3]));
    }

    static String catalogName(String table, String name) {
        return table + AFTER_TABLE + name;
    }

    static String tableOf(Definition stored) {
        return stored.name().substring(0, stored.name().indexOf(AFTER_TABLE));
    }

    public IndexDefinition withCapacity(int items) {
        return new IndexDefinition(table, name, keyFormat, shape, sortKey, unique, items);
    }

    /**
     * The same index for another of its table's layouts. Null if that lacks one of its fields.
     *
     * @throws IllegalArgumentException if its fields are too long there
     */
    public @Nullable IndexDefinition movedTo(Generation from, Generation to) {
        String fields = sortKey.spelledFor(from, to);
        if (fields == null) {
            return null;
        }
        SortKey moved = SortKey.parse(fields, keyFormat, to.shape());
        int items = moved.words == sortKey.words ? capacity : NodeFormat.usualCapacity(moved.words);
        return new IndexDefinition(table, name, keyFormat, to.shape(), moved, unique, items);
    }

    /** Whether an index for another of the table's layouts is this one, whatever lengths the two give their fields. */
    boolean isTwinOf(IndexDefinition other, Generation own, Generation others) {
        String fields = sortKey.spelledFor(own, others);
        return name.equals(other.name)
                && unique == other.unique
                && fields != null
                && withoutLengths(fields).equals(withoutLengths(other.sortKey.toString()));
    }

    private static String withoutLengths(String fields) {
        return fields.replaceAll("\\(\\d+\\)", "");
    }

    Definition forCatalog(Catalog.Entry owner) {
        String size = String.join(
                BETWEEN, keyFormat.toString(), sortKey.toString(), unique ? UNIQUE : "any", Integer.toString(capacity));
        return new Definition(IndexKind.INSTANCE.title(), catalogName(table, name), shape.toString(), size)
                .asPartOf(owner);
    }

    NodeFormat nodeFormat() {
        return new NodeFormat(sortKey.words, capacity);
    }

    boolean fits(Definition other) {
        return other.kind().equals(KeyedTableKind.INSTANCE.title())
                && other.layout().equals(shape.toString())
                && other.size().equals(keyFormat.toString());
    }

    /** All that two users must agree on. */
    String describe() {
        return (unique ? "a unique index" : "an index") + " on \"" + sortKey + "\"";
    }
}
