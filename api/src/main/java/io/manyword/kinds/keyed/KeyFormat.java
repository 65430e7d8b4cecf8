package io.manyword.kinds.keyed;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.layout.FieldType;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.errors.StorageException;
import java.nio.charset.StandardCharsets;

/** How a keyed table's keys lie in its entries. */
public record KeyFormat(FieldType type) {
    public static KeyFormat of(Definition definition) {
        return new KeyFormat(FieldType.parse(definition.size()));
    }

    public int words() {
        return Key.wordsFor(type.valueBytes());
    }

    /** Whether the key of an entry row is one that a user could have put there, with zeros after it. */
    boolean isCanonical(long[] words, int start) {
        long length = words[start + IndexFormat.STATE] >>> 1;
        if (!type.hasLength()) {
            return length == type.valueBytes();
        }
        if (length > type.valueBytes()) {
            return false;
        }
        byte[] bytes = new byte[words() * Long.BYTES];
        PackedBytes.copyOut(words, (start + IndexFormat.KEY) * Long.BYTES, bytes, 0, bytes.length);
        for (int at = (int) length; at < bytes.length; at++) {
            if (bytes[at] != 0) {
                return false;
            }
        }
        return type.form() == FieldType.Form.BYTES || PackedText.isWellFormed(bytes, 0, (int) length);
    }

    /** The key of an entry row that starts at {@code start}, as a {@code Long}, a {@code String} or a {@code byte[]}. */
    public Object decode(long[] words, int start) {
        int length = IndexFormat.keyLength(words[start + IndexFormat.STATE]);
        if (length < 0 || length > type.valueBytes()) {
            throw StorageException.invalid("The store is damaged: a key of type " + type + " claims " + length
                    + " bytes. Restore it from a copy.");
        }
        if (!type.hasLength()) {
            return words[start + IndexFormat.KEY];
        }
        byte[] bytes = new byte[length];
        PackedBytes.copyOut(words, (start + IndexFormat.KEY) * Long.BYTES, bytes, 0, length);
        return type.form() == FieldType.Form.BYTES ? bytes : new String(bytes, StandardCharsets.UTF_8);
    }
}
