package io.manyword;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.Copies;
import io.manyword.engine.rows.Parts;
import io.manyword.engine.rows.PartsItem;
import io.manyword.engine.values.Units;
import io.manyword.kinds.keyed.KeyedTableKind;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.feed.ById;
import io.manyword.storage.feed.Commit;
import io.manyword.values.LongKeys;
import io.manyword.values.RowValues;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Change} that is valid only while its handler runs. The feed then fills this object and its rows again, and so
 * allocates nothing. Only {@link #key()}, {@link #copy} and {@link #toString} allocate.
 */
public final class ChangeView {
    private static final Map<RowChange.Effect, Change.Kind> KINDS = Arrays.stream(RowChange.Effect.values())
            .collect(Collectors.toMap(effect -> effect, effect -> Change.Kind.valueOf(effect.name())));

    /** What is reused for one object. */
    private static final class Shape {
        final @Nullable KeyType keyType;
        final @Nullable DetachedRow key;

        @Nullable
        DetachedRow value;

        @Nullable
        InParts inParts;

        Shape(Definition definition) {
            keyType =
                    definition.kind().equals(KeyedTableKind.INSTANCE.title()) ? KeyType.parse(definition.size()) : null;
            Layout parts = keyType == null ? null : keyType.parts();
            key = parts == null ? null : new DetachedRow(parts, parts);
        }
    }

    /** A value of which the journal has only some parts. It has no long values. */
    static final class InParts extends Row {
        private final Layout layout;
        private long parts;

        /** Of the stored row, which ends with the value. */
        private int rowWords;

        private InParts(Layout layout) {
            super(new Copies(new long[layout.words]), layout.identity());
            this.layout = layout;
            readableIn = IN_PARTS;
        }

        @Override
        public Layout layout() {
            return layout;
        }

        @Override
        RowValues values() {
            return new RowValues(copies, null);
        }

        @Override
        boolean reach(int firstWord, int lastWord, boolean changes) {
            int skipped = rowWords - layout.words;
            return (Parts.covering(Parts.shift(rowWords), skipped + firstWord, skipped + lastWord) & ~parts) == 0;
        }

        @Override
        boolean makeWhole() {
            return reach(0, layout.words - 1, false);
        }

        private Row fill(long[] record, RowChange change) {
            rowWords = change.rowWords();
            parts = PartsItem.parts(record, change.partsAt(), rowWords);
            PartsItem.copy(record, change.partsAt(), rowWords, rowWords - layout.words, copies.values, 0);
            return this;
        }
    }

    private final ById<Shape> shapes = new ById<>();
    private final long[] longKey = new long[LongKeys.EXPANDED_WORDS];
    private final byte[] restOfKey = new byte[Key.MAX_BYTES];
    private @Nullable Commit commit;
    private int index;

    ChangeView() {}

    /** What the commit did. */
    public Change.Kind kind() {
        return Objects.requireNonNull(KINDS.get(item().effect()));
    }

    /** The object's name. */
    public String object() {
        return item().object().definition().name();
    }

    /** Whether this is the last change that the feed shows of its commit. */
    public boolean endsCommit() {
        return index == commit().size() - 1;
    }

    /** As {@link Change#key}. */
    public @Nullable Object key() {
        Commit.Item item = item();
        return switch (item.keyForm()) {
            case NONE -> null;
            case NUMBER -> item.number();
            case TEXT -> item.text();
            case BYTES ->
                Objects.requireNonNull(shape().keyType).decode(keyWords(item), keyStart(item) - IndexFormat.KEY);
        };
    }

    /**
     * The key, if {@link Change#key} would be a {@code Long}.
     *
     * @throws IllegalStateException if it is of another type, as do the other methods for keys
     */
    public long longKey() {
        if (item().keyForm() != RowChange.KeyForm.NUMBER) {
            throw wrongKey("long");
        }
        return item().number();
    }

    /** Appends a text key to {@code target}, and returns that. */
    public StringBuilder appendKey(StringBuilder target) {
        Commit.Item item = withKey(KeyType.Form.TEXT);
        PackedText.decode(keyWords(item), keyStart(item) * Long.BYTES, item.keyLength(), target);
        return target;
    }

    /** Copies a key of bytes into {@code target} at {@code offset}, and returns how many there are. */
    public int key(byte[] target, int offset) {
        Commit.Item item = withKey(KeyType.Form.BYTES);
        Objects.checkFromIndexSize(offset, item.keyLength(), target.length);
        PackedBytes.copyOut(keyWords(item), keyStart(item) * Long.BYTES, target, offset, item.keyLength());
        return item.keyLength();
    }

    /** A composite key, in a row that is reused. */
    public Row keyRow() {
        Commit.Item item = withKey(KeyType.Form.COMPOSITE);
        return filled(Objects.requireNonNull(shape().key), item.keyStart());
    }

    /** Whether it has a {@link #row}, as {@code PUT} and {@code OFFERED} do. */
    public boolean hasRow() {
        return item().hasValue();
    }

    /**
     * The new value, in a row that is reused.
     *
     * @throws IllegalStateException if this kind of change has none
     */
    public Row row() {
        if (!hasRow() || item().partsAt() == 0) {
            return filled(valueRow(), item().valueStart());
        }
        Shape shape = shape();
        if (shape.inParts == null) {
            shape.inParts = new InParts(valueRow().layout());
        }
        return shape.inParts.fill(commit().words(), item());
    }

    /** As {@link Change#has}. */
    public boolean has(Field field) {
        if (!hasRow()) {
            return false;
        }
        field.checkBelongsTo(valueRow().layoutKey);
        if (item().partsAt() != 0) {
            return FieldValues.isKnown(row(), field);
        }
        if (!(field instanceof VariableField variable) || variable.site == null) {
            return true;
        }
        long[] words = commit().words();
        int start = item().valueStart();
        Units units = commit().unitsOf(item().object());
        int rest = variable.site.restLength(words, start, units);
        return rest == 0 || units.mayHave(variable.site.reference(words, start, units), rest);
    }

    /** The same change, as the caller's to keep. */
    public Change copy() {
        Row row = null;
        if (hasRow()) {
            Layout layout = valueRow().layout();
            row = item().partsAt() == 0
                    ? filled(new DetachedRow(layout, layout), item().valueStart())
                    : new InParts(layout).fill(commit().words(), item());
        }
        return new Change(kind(), object(), key(), row);
    }

    @Override
    public String toString() {
        return commit == null ? "no change" : copy().toString();
    }

    ChangeView show(Commit shown, int at) {
        commit = shown;
        index = at;
        return this;
    }

    void expire() {
        commit = null;
    }

    private DetachedRow valueRow() {
        if (!hasRow()) {
            throw new IllegalStateException("The change " + this + " has no row. Ask hasRow() or kind() first.");
        }
        Shape shape = shape();
        if (shape.value == null) {
            Layout layout = Layout.parse(item().layout());
            shape.value = new DetachedRow(layout, layout);
        }
        return shape.value;
    }

    private Row filled(DetachedRow row, int start) {
        System.arraycopy(commit().words(), start, row.words, 0, row.words.length);
        if (row.layout().shape.hasLongValues()) {
            row.values().fetch(row.layout().shape, commit().unitsOf(item().object()));
        }
        return row;
    }

    private boolean hasLongKey(Commit.Item item) {
        return item.keyLength() > Objects.requireNonNull(shape().keyType).format.words() * Long.BYTES;
    }

    /** The array that has the whole key, from {@link #keyStart} on. */
    private long[] keyWords(Commit.Item item) {
        if (!hasLongKey(item)) {
            return commit().words();
        }
        if (!LongKeys.expand(
                commit().words(),
                item.keyStart() - IndexFormat.KEY,
                commit().unitsOf(item.object()),
                restOfKey,
                longKey)) {
            throw new InvalidStoreException(
                    "The journal is damaged: a commit to " + object()
                            + " lacks the end of a long key. Go on from a new snapshot.",
                    null);
        }
        return longKey;
    }

    private int keyStart(Commit.Item item) {
        return hasLongKey(item) ? IndexFormat.KEY : item.keyStart();
    }

    private Commit.Item withKey(KeyType.Form form) {
        KeyType type = shape().keyType;
        if (item().keyForm() != RowChange.KeyForm.BYTES || type == null || type.form != form) {
            throw wrongKey(form.name().toLowerCase(Locale.ROOT));
        }
        return item();
    }

    private IllegalStateException wrongKey(String asked) {
        return new IllegalStateException(
                "The change " + this + " has no " + asked + " key. Ask kind() and object() first, or use key().");
    }

    private Shape shape() {
        int id = item().object().id();
        Shape shape = shapes.get(id);
        if (shape == null) {
            shape = new Shape(item().object().definition());
            shapes.put(id, shape);
        }
        return shape;
    }

    private Commit.Item item() {
        return commit().get(index);
    }

    private Commit commit() {
        if (commit == null) {
            throw new IllegalStateException(
                    "This change was kept past the end of its handler. Keep the result of copy() instead.");
        }
        return commit;
    }
}
