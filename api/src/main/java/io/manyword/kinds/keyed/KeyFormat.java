package io.manyword.kinds.keyed;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.layout.Cell;
import io.manyword.layout.FieldType;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import io.manyword.layout.RowBytesCheck;
import io.manyword.layout.RowShape;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.errors.StorageException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How a keyed table's keys lie in its entries. A composite key lies there as the bytes of a row of its parts. */
public final class KeyFormat {
    private static final Pattern LABELLED = Pattern.compile("bytes<[\\p{L}\\p{M}\\p{N}_:?(), ]++>");

    private final FieldType type;
    private final @Nullable RowShape parts;

    /** In angle brackets, what a map's keys of bytes stand for. It only makes two types differ, and is mostly empty. */
    private final String label;

    private KeyFormat(FieldType type, @Nullable RowShape parts, String label) {
        this.label = label;
        this.type = type;
        this.parts = parts;
    }

    public static KeyFormat of(Definition definition) {
        return parse(definition.size());
    }

    /** Reads a type, or a list of parts such as {@code (symbol:text(8), date:int)}, whose outer brackets may be left out. */
    public static KeyFormat parse(String text) {
        String bare = text.strip();
        if (LABELLED.matcher(bare).matches()) {
            return new KeyFormat(FieldType.parse("bytes"), null, bare.substring(bare.indexOf('<')));
        }
        if (bare.contains("?")) {
            throw new IllegalArgumentException(
                    "\"" + text + "\" is not a key type, since no key or part of one can be null. Leave the ? out.");
        }
        if (!bare.contains(":")) {
            FieldType type = FieldType.parse(bare);
            if (!type.hasLength() && !type.equals(FieldType.LONG)) {
                throw new IllegalArgumentException(
                        "\"" + text
                                + "\" is not a key type. Use long, text, bytes, text(bytes), bytes(n), or a list of name:type for a composite key.");
            }
            return new KeyFormat(type, null, "");
        }
        RowShape parts = RowShape.parse(
                bare.startsWith("(") && bare.endsWith(")") ? bare.substring(1, bare.length() - 1) : bare);
        for (RowShape.Place part : parts.places()) {
            if (part.type().equals(FieldType.DOUBLE)) {
                throw new IllegalArgumentException(
                        part + " cannot be part of a key, since equal doubles can have different bits. Use a decimal.");
            }
            if (part.type().isUnlimited()) {
                throw new IllegalArgumentException(
                        part + " cannot be part of a composite key without a capacity. Give it one, as in " + part
                                + "(32).");
            }
        }
        return new KeyFormat(FieldType.bytes(Math.min(RowShape.MAX_BYTES, parts.words() * Long.BYTES)), parts, "");
    }

    /** A value that is not a double, as {@code Row.getObject} gives it. */
    public static Object valueOf(FieldType type, long number) {
        return switch (type.form()) {
            case INT -> Integer.valueOf((int) number);
            case BOOLEAN -> Boolean.valueOf((number & 1) != 0);
            case DECIMAL -> BigDecimal.valueOf(number, type.size());
            default -> Long.valueOf(number);
        };
    }

    public static Object valueOf(FieldType type, byte[] bytes) {
        return type.form() == FieldType.Form.BYTES ? bytes : new String(bytes, StandardCharsets.UTF_8);
    }

    /** A key, for people to read. */
    public static String show(Object key) {
        if (key instanceof List<?> parts) {
            return parts.stream()
                    .map(part -> show(Objects.requireNonNull(part)))
                    .collect(Collectors.joining(", ", "(", ")"));
        }
        return key instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : key.toString();
    }

    /** For a composite key, the bytes that hold it. */
    public FieldType type() {
        return type;
    }

    public boolean isComposite() {
        return parts != null;
    }

    /** Only of a composite key. */
    public RowShape parts() {
        return Objects.requireNonNull(parts);
    }

    public int words() {
        return type.isUnlimited() ? IndexFormat.LONG_KEY_WORDS : Key.wordsFor(type.valueBytes());
    }

    /** The length of the longest key. */
    public int maxBytes() {
        return type.isUnlimited() ? Key.MAX_BYTES : type.valueBytes();
    }

    /** Null unless the keys are text or bytes without a capacity. */
    public @Nullable Cell cell() {
        return type.isUnlimited() ? Cell.ofKey(type.form() == FieldType.Form.TEXT) : null;
    }

    /** Whether the key of an entry row is one that a user could have put there, with zeros after it. */
    boolean isCanonical(long[] words, int start) {
        long length = words[start + IndexFormat.STATE] >>> 1;
        if (!type.hasLength()) {
            return length == type.valueBytes();
        }
        if (length > (long) words() * Long.BYTES || length > maxBytes()) {
            // A long key is checked together with its rest.
            return length <= maxBytes();
        }
        byte[] bytes = new byte[words() * Long.BYTES];
        PackedBytes.copyOut(words, (start + IndexFormat.KEY) * Long.BYTES, bytes, 0, bytes.length);
        if (parts != null) {
            RowBytesCheck.check(parts, bytes, (shape, finding) -> damaged(finding));
            return length == bytes.length;
        }
        for (int at = (int) length; at < bytes.length; at++) {
            if (bytes[at] != 0) {
                return false;
            }
        }
        return type.form() == FieldType.Form.BYTES || PackedText.isWellFormed(bytes, 0, (int) length);
    }

    /** The key of an entry row that starts at {@code start}: a {@code Long}, a {@code String}, a {@code byte[]}, or a list of its parts. A long key must have been expanded. */
    public Object decode(long[] words, int start) {
        int first = (start + IndexFormat.KEY) * Long.BYTES;
        if (parts != null) {
            return parts.places().stream()
                    .map(part -> decodePart(part.type(), words, first + part.offset()))
                    .toList();
        }
        int length = checkLength(type, IndexFormat.keyLength(words[start + IndexFormat.STATE]));
        return type.hasLength() ? decodeBytes(type, words, first, length) : words[start + IndexFormat.KEY];
    }

    /** Tells a change where the key is, in an entry row that starts at {@code start}. */
    void locate(long[] words, int start, RowChange into) {
        int length = checkLength(type, IndexFormat.keyLength(words[start + IndexFormat.STATE]));
        if (type.hasLength()) {
            into.withKey(start + IndexFormat.KEY, length);
        } else {
            into.withNumber(words[start + IndexFormat.KEY]);
        }
    }

    /** As {@link #parse} reads it. */
    @Override
    public String toString() {
        return parts == null ? type + label : "(" + parts + ")";
    }

    private static Object decodePart(FieldType type, long[] words, int at) {
        long bits = words[at / Long.BYTES] >>> (at % Long.BYTES * Byte.SIZE);
        return type.hasLength()
                ? decodeBytes(type, words, at + FieldType.LENGTH_BYTES, checkLength(type, (int) bits))
                : valueOf(type, bits);
    }

    private static Object decodeBytes(FieldType type, long[] words, int first, int length) {
        byte[] bytes = new byte[length];
        PackedBytes.copyOut(words, first, bytes, 0, length);
        return valueOf(type, bytes);
    }

    private static int checkLength(FieldType type, int length) {
        if (length < 0 || length > (type.isUnlimited() ? Key.MAX_BYTES : type.valueBytes())) {
            throw damaged("a key of type " + type + " claims " + length + " bytes");
        }
        return length;
    }

    private static StorageException damaged(String finding) {
        return StorageException.invalid("The store is damaged: " + finding + ". Restore it from a copy.");
    }
}
