package io.manyword.values;

import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.Copies;
import io.manyword.layout.Cell;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import io.manyword.layout.RowShape;
import java.util.Arrays;
import java.util.List;

/**
 * A row with all its values in one run of bytes: its words with zeros for the references, and then the rest of each long
 * value, padded with zeros to whole words. Equal rows give equal bytes.
 */
public final class FlatRows {
    private static final int MAX_BYTES = 1 << 30;
    private static final ThreadLocal<FlatRows> OF_THREAD = ThreadLocal.withInitial(FlatRows::new);

    private final Copies words = new Copies(new long[0]);
    private final RowValues view = new RowValues(words, null);
    private final byte[] displaced = new byte[Long.SIZE];
    private final Scratch scratch = new Scratch();

    private FlatRows() {}

    public static FlatRows ofThread() {
        return OF_THREAD.get();
    }

    /** A working array of at least that length, whose content is lost at the next call. */
    public byte[] workingArray(int length) {
        return scratch.of(length);
    }

    /** The bytes of the row that starts at word {@code start}. */
    public static int size(RowShape shape, long[] row, int start) {
        long size = (long) shape.words() * Long.BYTES;
        List<Cell> cells = shape.cells();
        for (int i = 0; i < cells.size(); i++) {
            size += (long) Key.wordsFor(Math.min(Cell.MAX_BYTES, cells.get(i).restLength(row, start))) * Long.BYTES;
        }
        if (size > MAX_BYTES) {
            throw new IllegalArgumentException(
                    "A row of layout \"" + shape + "\" takes " + size
                            + " bytes with its long values, but at most 1 GiB is copied in one piece. Copy its fields one by one.");
        }
        return (int) size;
    }

    /** Fills the first {@link #size} bytes of the target. */
    public static void write(RowShape shape, long[] row, int start, RowValues values, byte[] target) {
        int at = shape.words() * Long.BYTES;
        PackedBytes.copyOut(row, start * Long.BYTES, target, 0, at);
        List<Cell> cells = shape.cells();
        for (int i = 0; i < cells.size(); i++) {
            Cell cell = cells.get(i);
            int rest = values.restLength(cell);
            if (rest != 0) {
                int reference = cell.referenceWord(0) * Long.BYTES;
                Arrays.fill(target, reference, reference + Long.BYTES, (byte) 0);
                values.readRest(cell, 0, target, at, rest);
                Arrays.fill(target, at + rest, at + padded(rest), (byte) 0);
                at += padded(rest);
            }
        }
    }

    /** What {@link #write} gives, as words. */
    public static long[] wordsOf(RowShape shape, long[] row, int start, RowValues values) {
        int size = size(shape, row, start);
        byte[] bytes = OF_THREAD.get().scratch.of(size);
        write(shape, row, start, values, bytes);
        long[] flat = new long[size / Long.BYTES];
        PackedBytes.copyIn(bytes, 0, flat, 0, size);
        return flat;
    }

    /** Gives the target a row from {@link #wordsOf}. The caller has noted the change. */
    public static void fill(RowShape shape, long[] flat, RowValues target) {
        FlatRows rows = OF_THREAD.get();
        byte[] bytes = rows.scratch.of(flat.length * Long.BYTES);
        PackedBytes.copyOut(flat, 0, bytes, 0, flat.length * Long.BYTES);
        rows.readWords(shape, bytes);
        rows.copyTo(shape, bytes, target);
    }

    /** Takes the words from the start of {@code bytes}, and returns the size that they give the whole row. */
    public int readWords(RowShape shape, byte[] bytes) {
        if (words.values.length < shape.words()) {
            words.values = new long[shape.words()];
        }
        PackedBytes.copyIn(bytes, 0, words.values, 0, shape.words() * Long.BYTES);
        return size(shape, words.values, 0);
    }

    /** After {@link #readWords}: says what keeps the long values from being as {@link #write} makes them, or nothing. */
    public String findingIn(RowShape shape, byte[] bytes) {
        int at = shape.words() * Long.BYTES;
        List<Cell> cells = shape.cells();
        for (int i = 0; i < cells.size(); i++) {
            Cell cell = cells.get(i);
            int rest = view.restLength(cell);
            if (rest != 0
                    && (words.values[cell.referenceWord(0)] != 0 || !isZero(bytes, at + rest, at + padded(rest)))) {
                return "a byte beside a long value is unused, but not zero";
            }
            if (rest != 0 && cell.isText() && !isWellFormed(cell, bytes, at, rest)) {
                return "a long text is not UTF-8";
            }
            at += padded(rest);
        }
        return "";
    }

    /** After {@link #readWords}: gives the target the row that the bytes hold. The caller has noted the change. */
    public void copyTo(RowShape shape, byte[] bytes, RowValues target) {
        int at = shape.words() * Long.BYTES;
        List<Cell> cells = shape.cells();
        for (int i = 0; i < cells.size(); i++) {
            int rest = view.restLength(cells.get(i));
            if (rest != 0) {
                view.lend(cells.get(i), bytes, at);
                at += padded(rest);
            }
        }
        try {
            target.copyFrom(view, shape);
        } finally {
            view.dropArrays();
        }
    }

    /** A character may straddle the cell and the rest, so the first bytes stand in front of the rest for a moment. */
    private boolean isWellFormed(Cell cell, byte[] bytes, int at, int rest) {
        int first = at - cell.prefixBytes();
        System.arraycopy(bytes, first, displaced, 0, cell.prefixBytes());
        PackedBytes.copyOut(words.values, cell.firstByte(0), bytes, first, cell.prefixBytes());
        boolean wellFormed = PackedText.isWellFormed(bytes, first, at + rest);
        System.arraycopy(displaced, 0, bytes, first, cell.prefixBytes());
        return wellFormed;
    }

    private static boolean isZero(byte[] bytes, int from, int end) {
        int bits = 0;
        for (int at = from; at < end; at++) {
            bits |= bytes[at];
        }
        return bits == 0;
    }

    private static int padded(int bytes) {
        return Key.wordsFor(bytes) * Long.BYTES;
    }
}
