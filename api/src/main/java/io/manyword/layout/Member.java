package io.manyword.layout;

import io.manyword.engine.values.Rests;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One of several fields without a capacity. Only its length has a place in the row. They all share one cell, whose value is
 * their <em>bundle</em>: a <em>part</em> for each, which is a short value itself, or the reference to all of a long one.
 *
 * <p>The parts are in the order of their sizes, and then of their fields. So the shortest values are the ones that stay in the
 * row, and the lengths alone say where each part lies.
 */
public final class Member implements ValueSite {
    /** The longest value that lies in the bundle. Beyond it, whole units waste less than the bound on room allows. */
    public static final int SHORT_BYTES = 384;

    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final ThreadLocal<byte[]> REFERENCE = ThreadLocal.withInitial(() -> new byte[Long.BYTES]);

    /** The shared one. */
    public final Cell cell;

    /** Its place among the members of its layout. */
    public final int number;

    private final boolean isText;

    /** By member: the byte at which its length lies, counted from the word {@link #firstWord} of the row. */
    private final int[] lengthOffsets;

    private final int firstWord;

    Member(Cell cell, int number, boolean isText, int[] lengthOffsets, int firstWord) {
        this.cell = cell;
        this.number = number;
        this.isText = isText;
        this.lengthOffsets = lengthOffsets;
        this.firstWord = firstWord;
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
    public int length(long[] row, int start) {
        return lengthOf(number, row, start);
    }

    public void setLength(long[] row, int start, int length) {
        PackedBytes.putSome(row, (start + firstWord) * Long.BYTES + lengthOffsets[number], length, Integer.BYTES);
    }

    /** Where in the bundle its part would start, if its value had that length. */
    public int positionFor(int length, long[] row, int start) {
        int size = partBytes(length);
        int position = 0;
        for (int other = 0; other < lengthOffsets.length; other++) {
            int otherSize = partBytes(lengthOf(other, row, start));
            position += other != number && (otherSize < size || (otherSize == size && other < number)) ? otherSize : 0;
        }
        return position;
    }

    /** Whether the bundle is as long as the lengths of its members say. */
    public boolean isCoherent(long[] row, int start) {
        int bytes = 0;
        for (int member = 0; member < lengthOffsets.length; member++) {
            bytes += partBytes(lengthOf(member, row, start));
        }
        return bytes == cell.length(row, start);
    }

    @Override
    public int wholeAt(long[] row, int start) {
        int length = length(row, start);
        int position = positionFor(length, row, start);
        return isShort(length) && position + length <= cell.bytesInRow(row, start)
                ? cell.firstByte(start) + position
                : OUTSIDE;
    }

    @Override
    public int restLength(long[] row, int start) {
        int length = length(row, start);
        return length > SHORT_BYTES ? length : 0;
    }

    @Override
    public long reference(long[] row, int start, Rests rests) {
        int position = positionFor(length(row, start), row, start);
        if (position + Long.BYTES <= cell.bytesInRow(row, start)) {
            int at = cell.firstByte(start) + position;
            int skipped = at % Long.BYTES * Byte.SIZE;
            long low = row[at / Long.BYTES] >>> skipped;
            return skipped == 0 ? low : low | row[at / Long.BYTES + 1] << (Long.SIZE - skipped);
        }
        byte[] bytes = REFERENCE.get();
        return readPart(row, start, position, bytes, 0, Long.BYTES, rests) ? referenceIn(bytes, 0) : 0;
    }

    /** In a coherent copy of a row, whose bundle has its rest, if any, in {@code rest} from {@code offset} on. */
    public void setReference(long[] row, int start, byte[] rest, int offset, long reference) {
        int position = positionFor(length(row, start), row, start);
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
        int length = length(row, start);
        return isShort(length)
                ? readPart(row, start, positionFor(length, row, start) + from, target, offset, count, rests)
                : rests.read(reference(row, start, rests), length, from, target, offset, count);
    }

    /** With other lengths, the same bundle has other values. */
    @Override
    public IntStream sourceWords() {
        return IntStream.concat(
                Arrays.stream(lengthOffsets).map(offset -> firstWord + offset / Long.BYTES), cell.sourceWords());
    }

    @Override
    public Member movedBy(int distance) {
        return new Member(cell.movedBy(distance), number, isText, lengthOffsets, firstWord + distance);
    }

    private boolean readPart(long[] row, int start, int position, byte[] target, int offset, int count, Rests rests) {
        return position + count <= cell.length(row, start)
                && cell.read(row, start, position, target, offset, count, rests);
    }

    private int lengthOf(int member, long[] row, int start) {
        int offset = lengthOffsets[member];
        return (int) (row[start + firstWord + (offset >>> 3)] >>> (offset * Byte.SIZE));
    }
}
