package io.manyword.layout;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * Where each field of a layout lies in a row. After the last field comes a presence bit for each field that may be null. A null
 * has a clear bit and a value of zeros, so a row of zeros is a row of nulls. Fields without a capacity lie in a {@link Cell} at the very end.
 */
public final class RowShape {
    public static final int MAX_BYTES = 64 * 1024;

    /** In place of the presence bit of a field that cannot be null. */
    public static final int NEVER_NULL = -1;

    private static final int MAX_FIELDS = 1024;
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{M}\\p{N}_]{1,64}");

    /** Opening one object asks for its stored layout many times. Shapes are immutable, so threads may race here. */
    private static final @Nullable RowShape[] RECENT = new RowShape[64];

    /**
     * A field, the byte of the row at which it starts, and the bit of the row that is set unless it is null.
     *
     * @param offset for one of several fields without a capacity, its cell's plus its number. That only tells it from the others.
     * @param site only of text and bytes without a capacity
     */
    public record Place(
            String name,
            FieldType type,
            int offset,
            int presenceBit,
            @Nullable ValueSite site) {
        /** For the row that starts at word {@code start}. */
        public boolean isNull(long[] words, int start) {
            return RowShape.isNull(presenceBit, words, start);
        }

        @Override
        public String toString() {
            return name + ":" + type;
        }
    }

    private final List<Place> places;
    private final List<Member> members;
    private final List<ValueSite> sites;
    private final @Nullable Cell cell;
    private final String text;
    private final int words;
    private final int firstPresenceBit;
    private final int endPresenceBit;

    private RowShape(Map<String, FieldType> types) {
        int end = 0;
        for (FieldType type : types.values()) {
            end = type.isUnlimited() ? end : BitUtil.align(end, type.alignment()) + type.storedBytes();
        }
        firstPresenceBit = end * Byte.SIZE;
        endPresenceBit = firstPresenceBit
                + (int) types.values().stream().filter(FieldType::nullable).count();
        int fixedWords = BitUtil.align(endPresenceBit, Long.SIZE) / Long.SIZE;
        List<FieldType> unlimited =
                types.values().stream().filter(FieldType::isUnlimited).toList();
        cell = unlimited.isEmpty()
                ? null
                : Cell.after(
                        fixedWords, unlimited.size() == 1 && unlimited.get(0).form() == FieldType.Form.TEXT);
        words = fixedWords + (cell == null ? 0 : cell.words());
        places = placesOf(types, cell, unlimited.size(), firstPresenceBit);
        members = places.stream()
                .map(Place::site)
                .filter(Member.class::isInstance)
                .map(Member.class::cast)
                .toList();
        sites = Stream.<ValueSite>concat(members.stream(), Stream.ofNullable(cell))
                .toList();
        text = places.stream()
                .map(Place::toString)
                .collect(Collectors.joining(", "))
                .intern();
    }

    private static List<Place> placesOf(
            Map<String, FieldType> types, @Nullable Cell cell, int unlimited, int firstPresenceBit) {
        List<Place> placed = new ArrayList<>();
        int offset = 0;
        int nextBit = firstPresenceBit;
        int number = 0;
        for (Map.Entry<String, FieldType> field : types.entrySet()) {
            FieldType type = field.getValue();
            int bit = type.nullable() ? nextBit++ : NEVER_NULL;
            if (cell != null && type.isUnlimited()) {
                ValueSite site = unlimited == 1
                        ? cell
                        : new Member(cell, number, unlimited, type.form() == FieldType.Form.TEXT, bit);
                placed.add(new Place(field.getKey(), type, cell.word() * Long.BYTES + number++, bit, site));
            } else {
                offset = BitUtil.align(offset, type.alignment());
                placed.add(new Place(field.getKey(), type, offset, bit, null));
                offset += type.storedBytes();
            }
        }
        return List.copyOf(placed);
    }

    public static RowShape parse(String text) {
        int place = text.hashCode() & (RECENT.length - 1);
        RowShape shape = RECENT[place];
        if (shape == null || !shape.text.equals(text)) {
            shape = parseAnew(text);
            RECENT[place] = shape;
        }
        return shape;
    }

    private static RowShape parseAnew(String text) {
        Builder builder = new Builder();
        for (String field : text.split(",", -1)) {
            String[] parts = field.split(":", -1);
            if (parts.length != 2) {
                throw new IllegalArgumentException("\"" + field.strip() + "\" in layout \"" + text
                        + "\" is not a field. Write each as name:type, with commas between them.");
            }
            builder.add(parts[0].strip(), FieldType.parse(parts[1].strip().toLowerCase(Locale.ROOT)));
        }
        return builder.build();
    }

    /** Whether the field with that presence bit is null in the row that starts at word {@code start}. */
    public static boolean isNull(int presenceBit, long[] words, int start) {
        return presenceBit != NEVER_NULL && (words[start + presenceBit / Long.SIZE] & (1L << presenceBit)) == 0;
    }

    /** Only for a field that may be null. The caller zeroes the value of one that it makes null. */
    public static void setPresent(int presenceBit, long[] words, int start, boolean present) {
        int at = start + presenceBit / Long.SIZE;
        words[at] = present ? words[at] | (1L << presenceBit) : words[at] & ~(1L << presenceBit);
    }

    /** The bits of that byte of a row that are presence bits. */
    int presenceMask(int at) {
        int left = endPresenceBit - at * Byte.SIZE;
        return at * Byte.SIZE < firstPresenceBit || left <= 0 ? 0 : (1 << Math.min(left, Byte.SIZE)) - 1;
    }

    public static boolean isName(String name) {
        return NAME.matcher(Objects.requireNonNull(name, "name")).matches();
    }

    public List<Place> places() {
        return places;
    }

    /** The fields without a capacity, if there are several. */
    public List<Member> members() {
        return members;
    }

    /** Of the only such field, or of the bundle. Only if it {@link #hasLongValues}. */
    public Cell cell() {
        return Objects.requireNonNull(cell);
    }

    /** All that can have a rest: the members, and then the cell. */
    public List<ValueSite> sites() {
        return sites;
    }

    public boolean hasLongValues() {
        return cell != null;
    }

    public int words() {
        return words;
    }

    /** The text that {@link #parse} reads. It is the same object for all equal shapes. */
    @Override
    public String toString() {
        return text;
    }

    /** Takes fields in order, and holds them to the limits. */
    public static final class Builder {
        private final Map<String, FieldType> types = new LinkedHashMap<>();
        private int valueBytes;

        public void add(String name, FieldType type) {
            if (!isName(name)) {
                throw new IllegalArgumentException(
                        "\"" + name + "\" cannot name a field. Use 1 to 64 letters, digits and underscores.");
            }
            if (types.containsKey(name)) {
                throw new IllegalArgumentException("The layout has two fields named " + name + ". Rename one.");
            }
            if (types.size() == MAX_FIELDS) {
                throw new IllegalArgumentException("A layout has at most " + MAX_FIELDS + " fields.");
            }
            if (valueBytes + type.valueBytes() > MAX_BYTES) {
                throw new IllegalArgumentException("With " + name + " a row would hold "
                        + (valueBytes + type.valueBytes()) + " bytes, but the limit is " + MAX_BYTES
                        + " (64 KiB). Use text or bytes without a capacity, or split it over several rows.");
            }
            types.put(name, type);
            valueBytes += type.valueBytes();
        }

        public void allowNullInLast() {
            String last = types.keySet().stream()
                    .reduce((earlier, later) -> later)
                    .orElseThrow(() ->
                            new IllegalStateException("No field has been added that could allow null. Add one first."));
            types.computeIfPresent(last, (name, type) -> type.withNullable(true));
        }

        public RowShape build() {
            if (types.isEmpty()) {
                throw new IllegalArgumentException("A layout needs at least one field.");
            }
            return new RowShape(types);
        }
    }
}
