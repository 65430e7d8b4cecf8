package io.manyword.layout;

import io.manyword.engine.values.Rests;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * One of several fields without a capacity. They all share one cell, whose value is their <em>bundle</em>: a {@link BundleHeader} with
 * their lengths, and then a <em>part</em> for each. That is a short value itself, or the reference to all of a long one.
 *
 * <p>The parts are in the order of their sizes, and then of their fields. So the shortest values are the ones that stay in the
 * row, and the lengths alone say where each part lies.
 */
public final class Member implements ValueSite {
    /** The longest value that lies in the bundle. Beyond it, whole units waste less than the bound on room allows. */
    public static final int SHORT_BYTES = 384;

    private static final int NONSENSE = -1;
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final ThreadLocal<byte[]> REFERENCE = ThreadLocal.withInitial(() -> new byte[Long.BYTES]);

    /** The shared one. */
    public final Cell cell;

    /** Its place among the members of its layout. */
    public final int number;

    /** How many members its layout has. */
    public final int count;

    private final boolean isText;
    private final int presenceBit;

    Member(Cell cell, int number, int count, boolean isText, int presenceBit) {
        this.cell = cell;
        this.number = number;
        this.count = count;
        this.isText = isText;
        this.presenceBit = presenceBit;
    }

    /** The size of the part for a value of that length. */
    public static int partBytes(int length) {
        return isShort(length) ? length : Long.BYTES;
    }

    public static boolean isShort(int length) {
        return length >= 0 && length <= SHORT_BYTES;
    }

    /** The part of a long value, in a copy of a bundle. */
    public static long referenceIn(byte[] bundle, int position) {
        return (long) WORD.get(bundle, position);
    }

    public static void putReference(byte[] bundle, int position, long reference) {
        WORD.set(bundle, position, reference);
    }

    @Override
    public boolean isText() {
        return isText;
    }

    @Override
    public int length(long[] row, int start, Rests rests) {
        BundleHeader header = BundleHeader.of(this, row, start, rests);
        return header == null ? NONSENSE : header.length(number);
    }

    /** Whether the bundle is as long as its header says, and this member is empty if it is null. */
    public boolean isCoherent(long[] row, int start, Rests rests) {
        int length = length(row, start, rests);
        return length == 0 || (length > 0 && !RowShape.isNull(presenceBit, row, start));
    }

    @Override
    public int wholeAt(long[] row, int start) {
        BundleHeader header = BundleHeader.of(this, row, start, Rests.NONE);
        if (header == null || !isShort(header.length(number))) {
            return OUTSIDE;
        }
        int position = header.positionOf(number);
        return position + header.length(number) <= cell.bytesInRow(row, start)
                ? cell.firstByte(start) + position
                : OUTSIDE;
    }

    @Override
    public int restLength(long[] row, int start, Rests rests) {
        int length = length(row, start, rests);
        return isShort(length) ? 0 : length;
    }

    @Override
    public long reference(long[] row, int start, Rests rests) {
        BundleHeader header = BundleHeader.of(this, row, start, rests);
        if (header == null) {
            return 0;
        }
        int position = header.positionOf(number);
        if (position + Long.BYTES <= cell.bytesInRow(row, start)) {
            int at = cell.firstByte(start) + position;
            int skipped = at % Long.BYTES * Byte.SIZE;
            long low = row[at / Long.BYTES] >>> skipped;
            return skipped == 0 ? low : low | row[at / Long.BYTES + 1] << (Long.SIZE - skipped);
        }
        byte[] bytes = REFERENCE.get();
        return readPart(row, start, position, bytes, 0, Long.BYTES, rests) ? referenceIn(bytes, 0) : 0;
    }

    /** In a coherent copy of a row. Its bundle's rest, if any, is in {@code rest} from {@code offset} on, and {@code rests} gives the same. */
    public void setReference(long[] row, int start, Rests rests, byte[] rest, int offset, long reference) {
        int position =
                Objects.requireNonNull(BundleHeader.of(this, row, start, rests)).positionOf(number);
        int inRow = cell.bytesInRow(row, start);
        for (int i = 0; i < Long.BYTES; i++) {
            byte next = (byte) (reference >>> (i * Byte.SIZE));
            if (position + i < inRow) {
                PackedBytes.put(row, cell.firstByte(start) + position + i, next);
            } else {
                rest[offset + position + i - inRow] = next;
            }
        }
    }

    @Override
    public boolean read(long[] row, int start, int from, byte[] target, int offset, int count, Rests rests) {
        BundleHeader header = BundleHeader.of(this, row, start, rests);
        if (header == null) {
            return false;
        }
        int length = header.length(number);
        return isShort(length)
                ? readPart(row, start, header.positionOf(number) + from, target, offset, count, rests)
                : rests.read(reference(row, start, rests), length, from, target, offset, count);
    }

    @Override
    public IntStream sourceWords() {
        return cell.sourceWords();
    }

    @Override
    public Member movedBy(int distance) {
        int movedBit = presenceBit == RowShape.NEVER_NULL ? presenceBit : presenceBit + distance * Long.SIZE;
        return new Member(cell.movedBy(distance), number, count, isText, movedBit);
    }

    private boolean readPart(long[] row, int start, int position, byte[] target, int offset, int count, Rests rests) {
        return position + count <= cell.length(row, start)
                && cell.read(row, start, position, target, offset, count, rests);
    }
}
