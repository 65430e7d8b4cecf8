package io.manyword.storage.catalog;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * What the catalog says about a named object. No part holds a control character.
 *
 * @param layout the layout of its rows, or empty
 * @param size whatever else fixes its shape, such as the number of rows, or empty
 */
public record Definition(String kind, String name, String layout, String size) {
    private static final String SEPARATOR = "\n";

    /** A word of length and checksum, then the text. No word is zero, so zero can mean "not written yet". */
    public long[] encode() {
        byte[] text = String.join(SEPARATOR, kind, name, layout, size).getBytes(StandardCharsets.UTF_8);
        CRC32C crc = new CRC32C();
        crc.update(text);
        long lead = (crc.getValue() << Integer.SIZE) | text.length;
        long[] words = new long[(int) wordCount(lead)];
        words[0] = lead;
        ByteBuffer.wrap(Arrays.copyOf(text, BitUtil.align(text.length, Long.BYTES)))
                .order(ByteOrder.LITTLE_ENDIAN)
                .asLongBuffer()
                .get(words, 1, words.length - 1);
        return words;
    }

    static long wordCount(long lead) {
        return 1 + (Integer.toUnsignedLong((int) lead) + Long.BYTES - 1) / Long.BYTES;
    }

    /** Null if the words are damaged. */
    public static @Nullable Definition decode(long[] words) {
        ByteBuffer text = ByteBuffer.allocate((words.length - 1) * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        text.asLongBuffer().put(words, 1, words.length - 1);
        String[] parts = new String(text.array(), 0, (int) words[0], StandardCharsets.UTF_8).split(SEPARATOR, -1);
        if (parts.length != 4) {
            return null;
        }
        Definition definition = new Definition(parts[0], parts[1], parts[2], parts[3]);
        return Arrays.equals(definition.encode(), words) ? definition : null;
    }
}
