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
 * has a clear bit and a value of zeros, so a row of zeros is a row of nulls.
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
        List<Place> placed = new ArrayList<>();
        int offset = 0;
        boolean shares = types.values().stream().filter(FieldType::isUnlimited).count() > 1;
        Cell only = null;
        for (Map.Entry<String, FieldType> field : types.entrySet()) {
            FieldType type = field.getValue();
            Cell own = null;
            if (type.isUnlimited() && !shares) {
                offset = BitUtil.align(offset, Long.BYTES);
                own = new Cell(offset / Long.BYTES, Cell.USUAL_WORDS, type.form() == FieldType.Form.TEXT, false);
                only = own;
            }
            offset = BitUtil.align(offset, type.alignment());
            placed.add(new Place(field.getKey(), type, offset, NEVER_NULL, own));
            offset += own != null ? own.words() * Long.BYTES : type.storedBytes();
        }
        members = shares ? bundle(placed, BitUtil.align(offset, Long.BYTES) / Long.BYTES) : List.of();
        cell = shares ? members.get(0).cell : only;
        offset = shares ? (members.get(0).cell.referenceWord(0) + 1) * Long.BYTES : offset;
        sites = Stream.<ValueSite>concat(members.stream(), Stream.ofNullable(cell))
                .toList();
        firstPresenceBit = offset * Byte.SIZE;
        int bit = firstPresenceBit;
        for (int i = 0; i < placed.size(); i++) {
            Place place = placed.get(i);
            if (place.type.nullable()) {
                placed.set(i, new Place(place.name, place.type, place.offset, bit++, place.site));
            }
        }
        endPresenceBit = bit;
        places = List.copyOf(placed);
        text = places.stream()
                .map(Place::toString)
                .collect(Collectors.joining(", "))
                .intern();
        words = BitUtil.align(endPresenceBit, Long.SIZE) / Long.SIZE;
    }

    /** Makes the fields without a capacity members of a cell at that word. */
    private static List<Member> bundle(List<Place> placed, int word) {
        int[] lengthOffsets = placed.stream()
                .filter(place -> place.type.isUnlimited())
                .mapToInt(Place::offset)
                .toArray();
        Cell shared = Cell.ofBundle(word, lengthOffsets.length);
        List<Member> members = new ArrayList<>();
        for (int i = 0; i < placed.size(); i++) {
            Place place = placed.get(i);
            if (place.type.isUnlimited()) {
                boolean isText = place.type.form() == FieldType.Form.TEXT;
                Member member = new Member(shared, members.size(), isText, lengthOffsets, 0);
                members.add(member);
                placed.set(i, new Place(place.name, place.type, place.offset, NEVER_NULL, member));
            }
        }
        return List.copyOf(members);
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
