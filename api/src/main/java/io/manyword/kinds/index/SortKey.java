package io.manyword.kinds.index;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.ordered.Bound;
import io.manyword.engine.ordered.Keys;
import io.manyword.kinds.history.Generation;
import io.manyword.kinds.keyed.KeyFormat;
import io.manyword.layout.FieldType;
import io.manyword.layout.RowShape;
import io.manyword.layout.ValueSite;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What an index sorts a row by: its fields, and then those parts of the table's key that are not among them. */
public final class SortKey {
    /** The most that the fields and the key may take together. */
    public static final int MAX_BYTES = 2560;

    private static final String KEY = "key";
    private static final Pattern FIELD =
            Pattern.compile("([^\\s(]+)(?:\\s*\\(\\s*(\\d{1,9})\\s*\\))?(?:\\s+(?i:(asc|desc)))?");

    public final int words;
    public final PlainWords plain;

    /** The index's own fields come first. */
    final SortField[] fields;

    final int ownFields;
    final int ownWords;

    private final KeyFormat keyFormat;
    private final SortField[] keyParts;
    private final SortField[] withCells;
    private final int[] sourceWords;
    private final int valueStart;

    private SortKey(List<SortField> own, List<SortField> parts, KeyFormat keyFormat) {
        this.keyFormat = keyFormat;
        valueStart = valueStartOf(keyFormat);
        List<SortField> all = new ArrayList<>(own);
        keyParts = new SortField[parts.size()];
        for (int i = 0; i < keyParts.length; i++) {
            SortField part = parts.get(i);
            SortField listed = named(own, part.name());
            keyParts[i] = listed != null ? listed : append(all, part, false);
        }
        fields = all.toArray(SortField[]::new);
        withCells = all.stream().filter(field -> field.site() != null).toArray(SortField[]::new);
        ownFields = own.size();
        ownWords = fields[ownFields - 1].endWord();
        words = fields[fields.length - 1].endWord();
        plain = new PlainWords(fields, valueStart / Long.BYTES);
        sourceWords =
                all.stream().flatMapToInt(SortField::sourceWords).distinct().toArray();
    }

    /** Reads a list such as {@code "side, price desc"}. */
    public static SortKey parse(String text, KeyFormat keyFormat, RowShape shape) {
        List<SortField> parts = partsOf(keyFormat);
        int valueStart = valueStartOf(keyFormat);
        List<SortField> values = shape.places().stream()
                .map(place -> fieldOf(place.name(), place, valueStart))
                .toList();
        List<SortField> own = new ArrayList<>();
        for (String item : text.split(",", -1)) {
            Matcher field = FIELD.matcher(item.strip());
            if (!field.matches()) {
                throw new IllegalArgumentException(
                        "\"" + item.strip() + "\" in \"" + text
                                + "\" is not a field of an index. Write each as a name, with desc after it for descending order, and commas between them.");
            }
            for (SortField found : resolve(field.group(1), parts, values)) {
                SortField meant = field.group(2) == null ? found : sized(found, Integer.parseInt(field.group(2)));
                if (named(own, meant.name()) != null) {
                    throw new IllegalArgumentException(
                            "\"" + text + "\" lists " + meant.name() + " twice. Leave one out.");
                }
                append(own, meant, "desc".equalsIgnoreCase(field.group(3)));
            }
        }
        SortField last = own.get(own.size() - 1);
        if (own.size() > 1
                && last.name().equals(KEY)
                && last.site() != null
                && !last.descending()
                && last.type().size() != SortField.USUAL_BYTES) {
            // It only gives the key its length, so that a unique index stays unique in the other fields.
            parts = List.of(own.remove(own.size() - 1));
        }
        SortKey key = new SortKey(own, parts, keyFormat);
        if (key.words * Long.BYTES > MAX_BYTES) {
            throw new IllegalArgumentException("An index on \"" + text + "\" would sort by " + key.words * Long.BYTES
                    + " bytes, the table's key included, but the limit is " + MAX_BYTES
                    + ". Index fewer or shorter fields. Text without a capacity takes " + SortField.USUAL_BYTES
                    + ", unless it is given another length, as in title(40).");
        }
        return key;
    }

    /** Whether the index is in the order of the table's key, ascending. */
    public boolean isOrderOfKey() {
        return Arrays.equals(fields, 0, keyParts.length, keyParts, 0, keyParts.length)
                && Arrays.stream(keyParts).noneMatch(SortField::descending);
    }

    /** The table's key, as {@link KeyFormat#decode} gives it. */
    public Object tableKey(long[] key) {
        if (!keyFormat.isComposite()) {
            return keyParts[0].decode(key);
        }
        Object[] parts = new Object[keyParts.length];
        for (int i = 0; i < parts.length; i++) {
            parts[i] = keyParts[i].decode(key);
        }
        return Collections.unmodifiableList(Arrays.asList(parts));
    }

    /** Only if the table's key is a {@code long}. */
    public long longKey(long[] key) {
        return keyParts[0].decodeNumber(key);
    }

    /** Where the field that starts at that byte of the table's value is among this key's, or -1. */
    public int positionOf(int valueOffset) {
        for (int position = 0; position < ownFields; position++) {
            if (fields[position].lengthOffset() == valueStart + valueOffset) {
                return position;
            }
        }
        return -1;
    }

    /** For a field that is a whole number or a decimal. */
    public long numberAt(int position, long[] key) {
        return fields[position].decodeNumber(key);
    }

    public boolean isNullAt(int position, long[] key) {
        return fields[position].isNull(key);
    }

    /** Whether one of the index's own fields is null. No unique index refuses such a row. */
    boolean hasNull(long[] key) {
        for (int position = 0; position < ownFields; position++) {
            if (isNullAt(position, key)) {
                return true;
            }
        }
        return false;
    }

    /** Puts the bound just after the sort key of the live entry row that starts at {@code start}. */
    void encode(long[] entry, int start, Bound key, WholeValues values) {
        encode(entry, start, key.words, values);
        key.place(words, true);
    }

    /** Of the live entry row that starts at {@code start}. */
    void encode(long[] entry, int start, long[] key, WholeValues values) {
        if (plain.isWholeKey) {
            plain.encode(entry, start, key);
            return;
        }
        for (SortField field : fields) {
            field.encode(entry, start, key, values);
        }
    }

    /** The first field whose value in a live entry row is too long for the index, if there is one. */
    @Nullable
    SortField tooLong(long[] entry, int start, WholeValues values) {
        for (SortField field : withCells) {
            if (field.excessiveLength(entry, start, values) != 0) {
                return field;
            }
        }
        return null;
    }

    /** How to index a value of that length. */
    String remedyFor(SortField field, int length) {
        return (words - field.words() + field.holding(length).words()) * (long) Long.BYTES > MAX_BYTES
                ? "index a shorter field in its place: an index sorts by at most " + MAX_BYTES + " bytes."
                : "create the index with a greater length, as in \"" + field.name() + "(" + length + ")\""
                        + (field.name().equals(KEY) && field.firstWord() >= ownWords ? " after its fields." : ".");
    }

    /** Whether a row can be too long for it. */
    boolean hasCells() {
        return withCells.length > 0;
    }

    /** False if two entry rows certainly have the same sort key, or are both free. */
    boolean mayDiffer(long[] one, int oneStart, long[] other, int otherStart) {
        if (one[oneStart + IndexFormat.STATE] != other[otherStart + IndexFormat.STATE]) {
            return true;
        }
        for (int word : sourceWords) {
            if (one[oneStart + word] != other[otherStart + word]) {
                return true;
            }
        }
        return false;
    }

    /** Whether two sort keys belong to the same key of the table. */
    boolean isOfSameRow(long[] one, int oneStart, long[] other) {
        for (SortField part : keyParts) {
            if (Keys.compare(one, oneStart + part.firstWord(), other, part.firstWord(), part.words()) != 0) {
                return false;
            }
        }
        return true;
    }

    /** The same for sort keys that {@link #isOfSameRow} takes for one row's. */
    long hashOfRow(long[] key, int start) {
        long hash = 0;
        for (SortField part : keyParts) {
            for (int word = 0; word < part.words(); word++) {
                hash = Key.mix(hash ^ key[start + part.firstWord() + word]);
            }
        }
        return hash;
    }

    /** The index's own fields, as {@link #parse} reads them. */
    @Override
    public String toString() {
        return listed().map(SortField::toString).collect(Collectors.joining(", "));
    }

    /** The same list for another of the table's layouts, with room for every value that this one takes. Null if that lacks a field. */
    @Nullable
    String spelledFor(Generation from, Generation to) {
        List<String> items = new ArrayList<>();
        for (SortField field : listed().toList()) {
            SortField twin = field;
            if (field.offset() >= valueStart) {
                int position = from.positionIn(to, from.positionOf(field.name().replace("value.", "")));
                if (position < 0) {
                    return null;
                }
                RowShape.Place place = to.shape().places().get(position);
                twin = fieldOf(place.name(), place, valueStart).at(0, field.descending());
                if (twin.site() != null && (field.site() != null || field.type().size() > SortField.USUAL_BYTES)) {
                    twin = twin.holding(field.type().size());
                }
            }
            items.add(twin.toString());
        }
        return String.join(", ", items);
    }

    /** Whether the same values give the same words in both. They must list the same fields. */
    boolean isEncodedAs(SortKey other) {
        for (int i = 0; i < fields.length; i++) {
            if (!fields[i].type().equals(other.fields[i].type())) {
                return false;
            }
        }
        return true;
    }

    private Stream<SortField> listed() {
        SortField last = fields[fields.length - 1];
        boolean sizesKey = last.site() != null && last.type().size() != SortField.USUAL_BYTES;
        return Arrays.stream(fields, 0, sizesKey ? fields.length : ownFields);
    }

    private static int valueStartOf(KeyFormat keyFormat) {
        return (IndexFormat.KEY + keyFormat.words()) * Long.BYTES;
    }

    private static List<SortField> resolve(String name, List<SortField> parts, List<SortField> values) {
        if (name.equals(KEY)) {
            return parts;
        }
        for (SortField field : Arrays.asList(named(values, name), named(parts, name), named(parts, KEY + "." + name))) {
            if (field != null) {
                return List.of(field);
            }
        }
        throw new IllegalArgumentException("The table has no field \"" + name + "\". An index can have "
                + Stream.concat(values.stream(), parts.stream())
                        .map(SortField::name)
                        .collect(Collectors.joining(", ")) + ".");
    }

    private static List<SortField> partsOf(KeyFormat format) {
        int start = IndexFormat.KEY * Long.BYTES;
        if (!format.isComposite()) {
            return List.of(withUsualLength(new SortField(
                    KEY, format.type(), start, SortField.KEY_LENGTH, RowShape.NEVER_NULL, false, 0, format.cell())));
        }
        return format.parts().places().stream()
                .map(place -> fieldOf(KEY + "." + place.name(), place, start))
                .toList();
    }

    /** A field that is itself called key is {@code value.key}. */
    private static SortField fieldOf(String name, RowShape.Place place, int rowStart) {
        int at = rowStart + place.offset();
        ValueSite site = place.site();
        return withUsualLength(new SortField(
                name.equals(KEY) ? "value." + KEY : name,
                place.type(),
                at + (place.type().hasLength() ? FieldType.LENGTH_BYTES : 0),
                at,
                place.type().nullable() ? rowStart * Byte.SIZE + place.presenceBit() : RowShape.NEVER_NULL,
                false,
                0,
                site == null ? null : site.movedBy(rowStart / Long.BYTES)));
    }

    private static SortField withUsualLength(SortField field) {
        return field.site() == null ? field : field.holding(SortField.USUAL_BYTES);
    }

    private static SortField sized(SortField field, int bytes) {
        if (field.site() == null) {
            throw new IllegalArgumentException(field.name() + " is of type " + field.type()
                    + ", but only text and bytes without a capacity take a length in an index. Leave (" + bytes
                    + ") out.");
        }
        if (bytes < 1 || bytes > MAX_BYTES) {
            throw new IllegalArgumentException("An index cannot take " + bytes + " bytes of " + field.name()
                    + ". Give a length of at least 1, and at most " + MAX_BYTES + " for all its fields together.");
        }
        return field.holding(bytes);
    }

    private static SortField append(List<SortField> fields, SortField field, boolean descending) {
        SortField placed =
                field.at(fields.isEmpty() ? 0 : fields.get(fields.size() - 1).endWord(), descending);
        fields.add(placed);
        return placed;
    }

    private static @Nullable SortField named(List<SortField> fields, String name) {
        return fields.stream()
                .filter(field -> field.name().equals(name))
                .findFirst()
                .orElse(null);
    }
}
