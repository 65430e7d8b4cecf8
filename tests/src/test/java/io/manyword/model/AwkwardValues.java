package io.manyword.model;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;

/** Values at the edges of each type, and the order that an index promises for them. */
final class AwkwardValues {
    private static final List<Object> LONGS = List.of(
            Long.MIN_VALUE,
            Long.MIN_VALUE + 1,
            -(1L << 32),
            -1L,
            0L,
            1L,
            2L,
            (1L << 53) + 1,
            1L << 60,
            Long.MAX_VALUE / 100,
            Long.MAX_VALUE / 100 + 1,
            Long.MAX_VALUE - 1,
            Long.MAX_VALUE);

    private static final List<Object> INTS = List.of(Integer.MIN_VALUE, -256, -1, 0, 1, 2, 256, Integer.MAX_VALUE);

    private static final List<Object> DOUBLES = List.of(
            Double.NEGATIVE_INFINITY,
            -Double.MAX_VALUE,
            -0x1p63,
            -1.5,
            -Double.MIN_VALUE,
            -0.0,
            0.0,
            Double.MIN_VALUE,
            0.01,
            1.0,
            0x1p53,
            0x1p60,
            0x1p63,
            Double.MAX_VALUE,
            Double.POSITIVE_INFINITY,
            Double.NaN,
            Double.longBitsToDouble(-1));

    private static final List<Object> OTHER_NUMBERS = List.of(
            new BigDecimal("0.01"),
            new BigDecimal("0.015"),
            new BigDecimal("-0.005"),
            new BigDecimal("1.000"),
            new BigDecimal("1E-2147483647"),
            new BigDecimal("-1E+2147483647"),
            new BigDecimal("1E+400"),
            new BigDecimal("9223372036854775807.5"),
            new BigDecimal("92233720368547758.07"),
            (short) 2,
            (byte) -1,
            -1.5f);

    /** In UTF-16 the last two sort the other way round. */
    private static final List<String> CHARACTERS =
            List.of("\0", "\0", "a", "a", "\u007f", "\u00e9", "\uffff", "\ud83d\ude00");

    private static final byte[] BYTES = {0, 0, 1, 127, -128, -1, -1};

    private AwkwardValues() {}

    /** @param type as a layout spells it */
    static Object value(String type, SplittableRandom random) {
        return switch (formOf(type)) {
            case "long" -> pick(LONGS, random);
            case "int" -> pick(INTS, random);
            case "double" -> pick(DOUBLES, random);
            case "decimal" -> BigDecimal.valueOf((Long) pick(LONGS, random), sizeOf(type));
            case "boolean" -> random.nextBoolean();
            default -> string(type, sizeOf(type), random);
        };
    }

    /** A value that such a field may be compared with, but need not be able to hold. It is often near the given one. */
    static Object bound(String type, Object near, SplittableRandom random) {
        if (random.nextBoolean()) {
            return near;
        }
        if (near instanceof Number) {
            return pick(pick(List.of(LONGS, INTS, DOUBLES, OTHER_NUMBERS), random), random);
        }
        if (near instanceof String text && random.nextBoolean()) {
            return text + string(type, 4, random);
        }
        if (near instanceof byte[] bytes && random.nextBoolean()) {
            return Arrays.copyOf(bytes, bytes.length + random.nextInt(20));
        }
        return near instanceof Boolean ? value(type, random) : string(type, 2 * sizeOf(type), random);
    }

    static int compare(Object one, Object other) {
        if (one instanceof Number left && other instanceof Number right) {
            int ranks = Integer.compare(rank(left), rank(right));
            return ranks != 0 || rank(left) != 0 ? ranks : exact(left).compareTo(exact(right));
        }
        return one instanceof Boolean flag
                ? flag.compareTo((Boolean) other)
                : Arrays.compareUnsigned(bytesOf(one), bytesOf(other));
    }

    /** Equal for equal keys. */
    static String show(Object value) {
        if (value instanceof List<?> parts) {
            return parts.stream().map(AwkwardValues::show).toList().toString();
        }
        return value instanceof String || value instanceof byte[]
                ? "x" + HexFormat.of().formatHex(bytesOf(value))
                : value.toString();
    }

    static <T> T pick(List<T> values, SplittableRandom random) {
        return values.get(random.nextInt(values.size()));
    }

    private static Object string(String type, int mostBytes, SplittableRandom random) {
        int length = random.nextBoolean() ? mostBytes : random.nextInt(Math.min(3, mostBytes) + 1);
        // A run of one unit, so that long values differ only near their ends.
        int run = random.nextBoolean() ? length - 2 : 0;
        if (formOf(type).equals("bytes")) {
            byte[] bytes = new byte[length];
            for (int i = 0; i < length; i++) {
                bytes[i] = i < run ? -1 : BYTES[random.nextInt(BYTES.length)];
            }
            return bytes;
        }
        List<String> characters = new ArrayList<>();
        for (int used = 0; used < length; ) {
            String next = used < run ? "a" : pick(CHARACTERS, random);
            if (used + bytesOf(next).length <= length) {
                characters.add(next);
                used += bytesOf(next).length;
            }
        }
        return String.join("", characters);
    }

    private static int rank(Number number) {
        if (!(number instanceof Double real) || Double.isFinite(real)) {
            return 0;
        }
        return real.isNaN() ? 2 : (int) Math.signum(real);
    }

    /** A double with a fraction stands for the decimal that it prints as. */
    private static BigDecimal exact(Number number) {
        return number instanceof Double real && real % 1 == 0
                ? new BigDecimal(real)
                : new BigDecimal(number.toString());
    }

    private static byte[] bytesOf(Object value) {
        return value instanceof String text ? text.getBytes(StandardCharsets.UTF_8) : (byte[]) value;
    }

    private static String formOf(String type) {
        return type.replaceAll("\\(.*", "");
    }

    private static int sizeOf(String type) {
        return Integer.parseInt(type.replaceAll("\\D", ""));
    }
}
