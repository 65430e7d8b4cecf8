package io.manyword.storage.catalog;

/** One change to an object, as the feed shows it: where its parts lie in a journal record. It is filled again and again. */
public class RowChange {
    /** The API's kinds of change have the same names. */
    public enum Effect {
        CREATED,
        DROPPED,
        PUT,
        REMOVED,
        OFFERED,
        TAKEN,
        CLEARED,
        ALTERED,
        RESIZED,
        RENAMED
    }

    /** Which key a change has. */
    public enum KeyForm {
        NONE,
        NUMBER,
        BYTES,
        TEXT
    }

    private Effect effect = Effect.CREATED;
    private KeyForm keyForm = KeyForm.NONE;
    private long number;
    private int keyStart;
    private int keyLength;
    private String layout = "";
    private int valueStart;
    private String text = "";
    private int partsAt;
    private int rowWords;

    /** Makes it a change with no key and no value. */
    public final RowChange begin(Effect what) {
        effect = what;
        keyForm = KeyForm.NONE;
        layout = "";
        return this;
    }

    public final RowChange withNumber(long key) {
        keyForm = KeyForm.NUMBER;
        number = key;
        return this;
    }

    /** For a key that is not in the record. */
    public final RowChange withText(String key) {
        keyForm = KeyForm.TEXT;
        text = key;
        return this;
    }

    /** For a key of {@code length} bytes that starts at the word {@code start}. */
    public final RowChange withKey(int start, int length) {
        keyForm = KeyForm.BYTES;
        keyStart = start;
        keyLength = length;
        return this;
    }

    public final RowChange withValue(String valueLayout, int start) {
        layout = valueLayout;
        valueStart = start;
        return this;
    }

    /** Says where the record has the set of the row's parts, or zero if it has the whole row. */
    public final void inParts(int at, int wordsOfRow) {
        partsAt = at;
        rowWords = wordsOfRow;
    }

    /** Only for a change with a value. */
    public final int partsAt() {
        return partsAt;
    }

    /** The words of the whole row, which ends with the value. */
    public final int rowWords() {
        return rowWords;
    }

    public final Effect effect() {
        return effect;
    }

    public final KeyForm keyForm() {
        return keyForm;
    }

    public final long number() {
        return number;
    }

    public final String text() {
        return text;
    }

    public final int keyStart() {
        return keyStart;
    }

    public final int keyLength() {
        return keyLength;
    }

    public final boolean hasValue() {
        return !layout.isEmpty();
    }

    public final String layout() {
        return layout;
    }

    public final int valueStart() {
        return valueStart;
    }
}
