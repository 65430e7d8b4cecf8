package io.manyword.storage.catalog;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * What the catalog says about a named object. No part holds a line feed.
 *
 * @param layout the layout of its rows, or empty
 * @param size whatever else fixes its shape, such as the number of rows, or empty
 */
public record Definition(String kind, String name, String layout, String size, Lineage lineage) {
    private static final String SEPARATOR = "\n";

    private static final int OWN_PARTS = 4;

    /** Comes between the names of an owner and its part. No user's name has a control character. */
    private static final char BEFORE_PART = '\t';

    public Definition(String kind, String name, String layout, String size) {
        this(kind, name, layout, size, Lineage.NONE);
    }

    /** The name that the object was created under. */
    public String firstName() {
        return lineage.firstName().isEmpty() ? name : lineage.firstName();
    }

    /** The same in another role, towards the entry of that id. */
    public Definition as(Lineage.Role role, int subject) {
        return new Definition(kind, name, layout, size, lineage.as(role, subject));
    }

    /** The same part, of that owner. */
    public Definition asPartOf(Catalog.Entry owner) {
        return new Definition(
                kind, owner.definition().name() + ownName(), layout, size, lineage.as(Lineage.Role.PART, owner.id()));
    }

    public Definition reshaped(String newLayout, String newSize, String history) {
        return new Definition(kind, name, newLayout, newSize, lineage.withHistory(history));
    }

    /** Whether that was its first name, or the one before its present one. */
    public boolean wasNamed(String former) {
        return former.equals(lineage.firstName()) || former.equals(lineage.formerName());
    }

    public Definition renamed(String newName) {
        return new Definition(
                kind,
                newName,
                layout,
                size,
                new Lineage(lineage.role(), lineage.subject(), firstName(), name, lineage.history()));
    }

    /** What no two objects have at once. A part's has its owner's id, since the owner's name may pass to another. */
    public String key() {
        return lineage.role() == Lineage.Role.PART ? lineage.subject() + ownName() : name;
    }

    boolean mayHaveId(int id) {
        return lineage.role() == Lineage.Role.NONE || (lineage.subject() >= 0 && lineage.subject() < id);
    }

    private String ownName() {
        return name.substring(name.indexOf(BEFORE_PART));
    }

    /** A word of length and checksum, then the text. No word is zero, so zero can mean "not written yet". */
    public long[] encode() {
        List<String> parts = new ArrayList<>(List.of(kind, name, layout, size));
        parts.addAll(lineage.parts());
        byte[] text = String.join(SEPARATOR, parts).getBytes(StandardCharsets.UTF_8);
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
        Lineage lineage =
                parts.length < OWN_PARTS ? null : Lineage.of(List.of(parts).subList(OWN_PARTS, parts.length));
        if (lineage == null) {
            return null;
        }
        Definition definition = new Definition(parts[0], parts[1], parts[2], parts[3], lineage);
        return Arrays.equals(definition.encode(), words) ? definition : null;
    }
}
