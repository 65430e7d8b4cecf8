package io.manyword;

import io.manyword.engine.rows.Copies;
import io.manyword.kinds.history.Generation;
import io.manyword.kinds.history.History;
import io.manyword.kinds.shape.Conversion;
import io.manyword.kinds.shape.FieldCopy;
import io.manyword.kinds.shape.RowAt;
import io.manyword.layout.RowShape;
import io.manyword.storage.catalog.Catalog;
import io.manyword.values.FlatRows;
import io.manyword.values.RowValues;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A stored row as code sees it that has another of the object's layouts. It holds no values: each field is read from, or written
 * to, its twin in the stored row. So fields that it does not have stay as they are, and a value that does not fit troubles only
 * those who ask for it. Its own words serve only to copy a whole row.
 */
final class OlderRow extends Row {
    /** How many of them a stored row keeps for reuse. */
    private static final int KEPT = 4;

    /** How one layout sees the rows of one catalog entry. Any thread may use it. */
    static final class Lens {
        private final String object;
        private final Layout layout;
        private final Generation seen;
        private final Generation stored;

        /** By the position in the layout: the stored field, or null if there is none. */
        private final @Nullable Field[] twins;

        /** The same, but only where the two have one type that does not allow null. */
        private final @Nullable Field[] equalTwins;

        private final boolean hasEveryField;
        private final Conversion fromStored;
        private final Conversion toStored;
        private final Conversion betweenStored;

        private Lens(String object, Layout layout, Generation seen, Layout storedLayout, History history) {
            this.object = object;
            this.layout = layout;
            this.seen = seen;
            stored = history.stored();
            twins = new Field[layout.fields().size()];
            equalTwins = new Field[twins.length];
            for (Field field : layout.fields()) {
                int there = seen.positionIn(stored, field.position);
                Field twin = there < 0 ? null : storedLayout.fields().get(there);
                twins[field.position] = twin;
                equalTwins[field.position] =
                        twin != null && twin.type().equals(field.type()) && !field.isNullable() ? twin : null;
            }
            hasEveryField = Arrays.stream(twins).allMatch(Objects::nonNull);
            fromStored = new Conversion(stored, seen, Map.of());
            toStored = new Conversion(seen, stored, history.defaults());
            betweenStored = new Conversion(seen, stored, stored, Map.of());
        }

        /** Null if the entry has that very layout. */
        static @Nullable Lens of(
                Store store, Layout layout, Generation seen, Layout storedLayout, Catalog.Entry entry) {
            History history = History.of(entry.definition());
            return seen.isSameAs(history.stored())
                    ? null
                    : new Lens(entry.definition().name() + " in " + store, layout, seen, storedLayout, history);
        }

        /** The stored row itself, if there is no lens. */
        static Row show(@Nullable Lens lens, Row row) {
            return lens == null ? row : lens.on(row);
        }

        /** The same for a row of zeros that was just added, which gets the defaults of the fields that the layout lacks. */
        static Row showNew(@Nullable Lens lens, Row row) {
            if (lens == null) {
                return row;
            }
            OlderRow older = lens.on(row);
            row.writable(row.layout().anyField());
            lens.toStored.start(older.storedWords);
            return older;
        }

        /** The field itself if there is no lens. Null if the stored layout lacks it. */
        static @Nullable Field twinIfAny(@Nullable Lens lens, Field field) {
            if (lens == null) {
                return field;
            }
            return field.layoutKey == lens.layout.identity() ? lens.twins[field.position] : null;
        }

        /** The word of a field's twin, as a word of the field. */
        static long wordFrom(@Nullable Lens lens, Field twin, long word, Field field) {
            return lens == null ? word : lens.numberFrom(twin, twin.numberIn(word)) << field.shift;
        }

        Field twinOf(Field field) {
            field.checkBelongsTo(layout.identity());
            Field twin = twins[field.position];
            if (twin == null) {
                throw removed(field.toString());
            }
            return twin;
        }

        /** The number of a field's twin, as a number of the field. */
        long numberFrom(Field twin, long number) {
            return converted(Objects.requireNonNull(fromStored.field(twin.position)), number, true);
        }

        private OlderRow on(Row row) {
            OlderRow first = row.older;
            return first != null && first.lens == this ? first : find(row);
        }

        private OlderRow find(Row row) {
            int count = 0;
            for (OlderRow kept = row.older; kept != null; kept = kept.older) {
                if (kept.lens == this) {
                    return kept;
                }
                kept.older = ++count == KEPT - 1 ? null : kept.older;
            }
            OlderRow made = new OlderRow(this, row);
            made.older = row.older;
            row.older = made;
            return made;
        }

        private long converted(FieldCopy copy, long number, boolean isRead) {
            String misfit = copy.misfit(number);
            if (misfit != null) {
                throw isRead ? unreadable(copy.describe(misfit)) : unwritable(copy.describe(misfit));
            }
            return copy.convert(number);
        }

        private MismatchException removed(String field) {
            return new MismatchException(object + " has been altered, and does not have the field " + field
                    + ". Use its layout \"" + stored.shape() + "\".");
        }

        private MismatchException unreadable(String misfit) {
            return new MismatchException(object + " has been altered, and this row has " + misfit
                    + ". Read it with the layout \"" + stored.shape() + "\".");
        }

        private IllegalArgumentException unwritable(String misfit) {
            return new IllegalArgumentException(object + " has been altered, and was given " + misfit
                    + ". Give a value that fits its layout \"" + stored.shape() + "\".");
        }
    }

    private record Words(Row row) implements RowAt {
        @Override
        public Copies copies() {
            return row.copies;
        }

        @Override
        public byte[] workingArray(int length) {
            return FlatRows.ofThread().workingArray(length);
        }

        @Override
        public int start() {
            return row.start;
        }

        @Override
        public RowValues values() {
            return row.values();
        }
    }

    final Row stored;

    private final Lens lens;
    private final Words storedWords;
    private @Nullable Words ownWords;
    private @Nullable RowValues values;

    private OlderRow(Lens lens, Row stored) {
        // No field has this key, so every accessor takes its slow branch.
        super(new Copies(new long[0]), "");
        this.lens = lens;
        this.stored = stored;
        storedWords = new Words(stored);
    }

    /** Copies a row out of its transaction, into {@code reused} if that is fit for it. Values that do not fit are copied too. */
    static Row copyOut(Row source, @Nullable Row reused) {
        Row from = source instanceof OlderRow older ? older.stored : source;
        Row to = reused instanceof OlderRow older ? older.stored : reused;
        if (to == null || to.layoutKey != from.layoutKey) {
            to = from.layout().newRow();
        }
        to.copyFrom(from);
        return source instanceof OlderRow older ? older.lens.on(to) : to;
    }

    /** This row, or else a copy with zeros in the fields that are removed or whose values do not fit. */
    Row withoutUnreadableFields() {
        if (lens.hasEveryField && lens.fromStored.misfit(wholeStoredRow()) == null) {
            return this;
        }
        Row copy = lens.layout.newRow();
        for (Field field : lens.layout.fields()) {
            Field twin = lens.twins[field.position];
            FieldCopy conversion = twin == null ? null : lens.fromStored.field(twin.position);
            if (conversion != null && conversion.misfit(wholeStoredRow()) == null) {
                copy.setObject(field, getObject(field));
            }
        }
        return copy;
    }

    @Override
    public Layout layout() {
        if (!stored.isLive()) {
            throw FieldValues.keptTooLong();
        }
        return lens.layout;
    }

    /** A value that cannot be read in this layout is shown all the same. */
    @Override
    public String toString() {
        try {
            return super.toString();
        } catch (MismatchException | IllegalStateException unreadable) {
            return stored.toString();
        }
    }

    @Override
    RowValues values() {
        if (values == null) {
            values = new RowValues(copies, null);
        }
        return values;
    }

    @Override
    long[] readable(Field field) {
        field.checkBelongsTo(lens.layout.identity());
        for (Field each : lens.layout.fields()) {
            lens.twinOf(each);
        }
        String misfit = lens.fromStored.misfit(wholeStoredRow());
        if (misfit != null) {
            throw lens.unreadable(misfit);
        }
        lens.fromStored.copy(storedWords, ownWords());
        return copies.values;
    }

    @Override
    long[] writable(Field field) {
        field.checkBelongsTo(lens.layout.identity());
        wholeStoredRow();
        return ownWords().copies().values;
    }

    @Override
    void endWholeWrite() {
        RowShape.Place lost = lens.toStored.lostValue(ownWords());
        if (lost != null) {
            throw lens.removed(lost.toString());
        }
        String misfit = lens.toStored.misfit(ownWords());
        if (misfit != null) {
            throw lens.unwritable(misfit);
        }
        stored.writable(stored.layout().anyField());
        lens.toStored.copy(ownWords(), storedWords);
    }

    /** Copies the layout's fields without converting them, if the source sees the same stored layout in the same way. */
    boolean tryToCopyFrom(OlderRow source) {
        if (!source.lens.seen.isSameAs(lens.seen) || !source.lens.stored.isSameAs(lens.stored)) {
            return false;
        }
        source.wholeStoredRow();
        stored.writable(stored.layout().anyField());
        lens.betweenStored.copy(source.storedWords, storedWords);
        return true;
    }

    Field twinOf(Field field) {
        return lens.twinOf(field);
    }

    /** The stored field, if its value is one that this field can hold. */
    <F extends Field> F fittingTwinOf(F field, Class<F> type) {
        Field twin = lens.twinOf(field);
        FieldCopy copy = Objects.requireNonNull(lens.fromStored.field(twin.position));
        String misfit = copy.misfit(wholeStoredRow());
        if (misfit != null) {
            throw lens.unreadable(copy.describe(misfit));
        }
        return type.cast(twin);
    }

    /** The stored field, if this one can hold so many bytes too. */
    <F extends VariableField> F twinForLength(F field, long length, Class<F> type) {
        Field twin = lens.twinOf(field);
        field.checkFits(length);
        return type.cast(twin);
    }

    @Override
    long wordWithCare(Field field) {
        Field twin = equalTwinOf(field);
        if (twin != null) {
            return stored.word(twin) >>> twin.shift << field.shift;
        }
        twin = fittingTwinOf(field, Field.class);
        return Lens.wordFrom(lens, twin, stored.word(twin), field);
    }

    @Override
    long addWithCare(Field field, long delta) {
        Field twin = equalTwinOf(field);
        return twin != null ? stored.addToWord(twin, delta) : super.addWithCare(field, delta);
    }

    @Override
    void setNumber(Field field, long number) {
        Field twin = lens.twinOf(field);
        stored.setNumber(
                twin, lens.converted(Objects.requireNonNull(lens.toStored.field(field.position)), number, false));
    }

    private @Nullable Field equalTwinOf(Field field) {
        return field.layoutKey == lens.layout.identity() ? lens.equalTwins[field.position] : null;
    }

    private RowAt wholeStoredRow() {
        stored.readable(stored.layout().anyField());
        return storedWords;
    }

    private Words ownWords() {
        if (ownWords == null) {
            copies.values = new long[lens.layout.words];
            ownWords = new Words(this);
        }
        return ownWords;
    }
}
