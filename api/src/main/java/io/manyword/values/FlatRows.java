package io.manyword.values;

import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.Copies;
import io.manyword.engine.values.Rests;
import io.manyword.layout.BundleHeader;
import io.manyword.layout.Cell;
import io.manyword.layout.Member;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import io.manyword.layout.RowShape;
import io.manyword.layout.ValueSite;
import io.manyword.storage.clients.ThreadScratch;
import java.util.Arrays;
import java.util.List;

/**
 * A row with all its values in one run of bytes: its words, the rest of its cell, and then the long members of its bundle.
 * Each is padded with zeros to whole words, and every reference is zero. Equal rows give equal bytes.
 *
 * <p>The words alone must tell the size, but the lengths of a bundle's members may lie in its rest. So a bundle that has a rest has, in place of the
 * reference to that, the bytes that its long members take.
 */
public final class FlatRows {
    private static final int MAX_BYTES = 1 << 30;
    private static final String UNTIDY = "a byte beside a long value is unused, but not zero";
    private static final String INCOHERENT = "the lengths of its values do not add up";
    private static final String NOT_TEXT = "a text without a capacity is not UTF-8";
    private static final ThreadScratch<FlatRows> OF_THREAD = new ThreadScratch<>(FlatRows::new);

    private final Copies words = new Copies(new long[0]);
    private final RowValues view = new RowValues(words, null);
    private final byte[] displaced = new byte[Member.SHORT_BYTES];
    private final CopiedRest bundle = new CopiedRest();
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
    public static int size(RowShape shape, long[] row, int start, Rests rests) {
        return size(shape, row, start, bytesOfLongMembers(shape, row, start, rests));
    }

    private static long bytesOfLongMembers(RowShape shape, long[] row, int start, Rests rests) {
        List<Member> members = shape.members();
        BundleHeader header = members.isEmpty() ? null : BundleHeader.of(members.get(0), row, start, rests);
        long bytes = 0;
        for (int i = 0; header != null && i < members.size(); i++) {
            bytes += Member.isShort(header.length(i)) ? 0 : padded(header.length(i));
        }
        return bytes;
    }

    private static int size(RowShape shape, long[] row, int start, long bytesOfLongMembers) {
        long size = (long) shape.words() * Long.BYTES
                + padded(Math.min(ValueSite.MAX_BYTES, shape.cell().restLength(row, start)))
                + bytesOfLongMembers;
        if (size > MAX_BYTES) {
            throw new IllegalArgumentException(
                    "A row of layout \"" + shape + "\" takes " + size
                            + " bytes with its long values, but at most 1 GiB is copied in one piece. Copy its fields one by one.");
        }
        return (int) size;
    }

    /** Fills the first {@link #size} bytes of the target. */
    public static void write(RowShape shape, long[] row, int start, RowValues values, byte[] target) {
        FlatRows rows = OF_THREAD.get();
        long[] copy = rows.wordsFor(shape);
        System.arraycopy(row, start, copy, 0, shape.words());
        int firstRest = shape.words() * Long.BYTES;
        int firstMember = append(shape.cell(), values, target, firstRest);
        int at = firstMember;
        List<Member> members = shape.members();
        rows.bundle.aim(target, firstRest);
        try {
            for (int i = 0; i < members.size(); i++) {
                if (values.restLength(members.get(i)) != 0) {
                    at = append(members.get(i), values, target, at);
                    members.get(i).setReference(copy, 0, rows.bundle, target, firstRest, 0);
                }
            }
        } finally {
            rows.bundle.aim(Scratch.NONE, 0);
        }
        if (firstMember > firstRest) {
            copy[shape.cell().referenceWord(0)] = (long) at - firstMember;
        }
        PackedBytes.copyOut(copy, 0, target, 0, firstRest);
    }

    /** What {@link #write} gives, as words. */
    public static long[] wordsOf(RowShape shape, long[] row, int start, RowValues values) {
        int size = size(shape, row, start, values);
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
        PackedBytes.copyIn(bytes, 0, wordsFor(shape), 0, shape.words() * Long.BYTES);
        Cell cell = shape.cell();
        return shape.members().isEmpty() || view.restLength(cell) == 0
                ? size(shape, words.values, 0, Rests.NONE)
                : size(shape, words.values, 0, Integer.toUnsignedLong((int) view.reference(cell)));
    }

    /** After {@link #readWords}: says what keeps the long values from being as {@link #write} makes them, or nothing. */
    public String findingIn(RowShape shape, byte[] bytes) {
        Cell cell = shape.cell();
        int at = shape.words() * Long.BYTES;
        int rest = view.restLength(cell);
        if (rest != 0 && !isTidy(shape.members().isEmpty() ? view.reference(cell) : 0, bytes, at, rest)) {
            return UNTIDY;
        }
        if (rest != 0 && cell.isText() && !isWellFormed(cell, bytes, at, rest)) {
            return NOT_TEXT;
        }
        return shape.members().isEmpty() ? "" : findingInBundle(shape, bytes);
    }

    /** After {@link #readWords}: gives the target the row that the bytes hold, and spoils those. The caller has noted the change. */
    public void copyTo(RowShape shape, byte[] bytes, RowValues target) {
        int firstRest = shape.words() * Long.BYTES;
        int at = firstRest + padded(view.restLength(shape.cell()));
        if (at > firstRest) {
            words.values[shape.cell().referenceWord(0)] = view.held.borrow(HeldRests.OF_CELL, bytes, firstRest);
        }
        List<Member> members = shape.members();
        for (int i = 0; i < members.size(); i++) {
            int rest = view.restLength(members.get(i));
            if (rest != 0) {
                long reference = view.held.borrow(HeldRests.ofMember(i), bytes, at);
                members.get(i).setReference(words.values, 0, view, bytes, firstRest, reference);
                at += padded(rest);
            }
        }
        try {
            target.copyFrom(view, shape);
        } finally {
            view.held.dropArrays();
        }
    }

    private String findingInBundle(RowShape shape, byte[] bytes) {
        List<Member> members = shape.members();

        int at = shape.words() * Long.BYTES;
        bundle.aim(bytes, at);
        try {
            int rest = view.restLength(shape.cell());
            if (rest != 0 && view.reference(shape.cell()) != bytesOfLongMembers(shape, words.values, 0, bundle)) {
                return INCOHERENT;
            }
            at += padded(rest);
            for (int i = 0; i < members.size(); i++) {
                Member member = members.get(i);
                if (!member.isCoherent(words.values, 0, bundle)) {
                    return INCOHERENT;
                }
                int length = member.length(words.values, 0, bundle);
                if (Member.isShort(length)) {
                    member.read(words.values, 0, 0, displaced, 0, length, bundle);
                    if (member.isText() && !PackedText.isWellFormed(displaced, 0, length)) {
                        return NOT_TEXT;
                    }
                } else if (!isTidy(member.reference(words.values, 0, bundle), bytes, at, length)) {
                    return UNTIDY;
                } else if (member.isText() && !PackedText.isWellFormed(bytes, at, at + length)) {
                    return NOT_TEXT;
                }
                at += Member.isShort(length) ? 0 : padded(length);
            }
            return "";
        } finally {
            bundle.aim(Scratch.NONE, 0);
        }
    }

    private long[] wordsFor(RowShape shape) {
        if (words.values.length < shape.words()) {
            words.values = new long[shape.words()];
        }
        return words.values;
    }

    /** Copies a value's rest, if it has one, and returns the end of its padding. */
    private static int append(ValueSite site, RowValues values, byte[] target, int at) {
        int rest = values.restLength(site);
        if (rest != 0) {
            values.read(values.reference(site), rest, 0, target, at, rest);
            Arrays.fill(target, at + rest, at + padded(rest), (byte) 0);
        }
        return at + padded(rest);
    }

    private static boolean isTidy(long reference, byte[] bytes, int at, int rest) {
        return reference == 0 && isZero(bytes, at + rest, at + padded(rest));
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
