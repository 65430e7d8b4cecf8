package io.manyword.layout;

import io.manyword.engine.values.Rests;
import io.manyword.storage.clients.ThreadScratch;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The lengths of a bundle's {@link Member members}, with which the bundle starts. A bundle whose members are all empty has no bytes.
 *
 * <p>A length of k bits is coded as k ones, a zero, and its k - 1 lower bits. So an empty value costs one bit, and any other at most one bit more
 * than a fifth of its own size. The bound on room allows that fifth.
 *
 * <p>Each thread has one of these objects, which keeps the header that it decoded last.
 */
public final class BundleHeader {
    private static final ThreadScratch<BundleHeader> OF_THREAD = new ThreadScratch<>(BundleHeader::new);
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int MOST_LENGTH_BITS = Integer.SIZE - Integer.numberOfLeadingZeros(ValueSite.MAX_BYTES);
    private static final int NONE = 0;

    private int[] lengths = new int[0];
    private byte[] codes = new byte[0];
    private byte[] other = new byte[0];

    /** How many lengths it has, or {@link #NONE} while the other fields mean nothing. */
    private int members;

    private int bytes;
    private int bundleBytes;

    private BundleHeader() {}

    /** That of a row's bundle, until the thread asks for another. Null if it is nonsense, or the source lacks it. */
    public static @Nullable BundleHeader of(Member any, long[] row, int start, Rests rests) {
        BundleHeader header = OF_THREAD.get();
        return header.isOf(any, row, start, rests) || header.load(any, row, start, rests) ? header : null;
    }

    /** The longest header for so many members. */
    public static int mostBytes(int members) {
        return bytesFor(2 * MOST_LENGTH_BITS * members);
    }

    /** Its own size, and so where in the bundle the parts start. */
    public int bytes() {
        return bytes;
    }

    public int bytesOfParts() {
        return bundleBytes - bytes;
    }

    public int length(int member) {
        return lengths[member];
    }

    /** Where in the bundle the member's part starts. */
    public int positionOf(int member) {
        return bytes + bytesBefore(member, lengths[member]);
    }

    /** What the parts before the member's would take, if its value had that length. */
    public int bytesBefore(int member, int length) {
        int size = Member.partBytes(length);
        int sum = 0;
        for (int each = 0; each < members; each++) {
            int own = Member.partBytes(lengths[each]);
            sum += each != member && (own < size || (own == size && each < member)) ? own : 0;
        }
        return sum;
    }

    /** Gives a member another length, and writes the new header so that it ends at {@code end}. */
    public void change(int member, int length, byte[] target, int end) {
        int count = members;
        int parts = bytesOfParts() - Member.partBytes(lengths[member]) + Member.partBytes(length);
        members = NONE;
        lengths[member] = length;
        bytes = parts == 0 ? 0 : encode(count);
        bundleBytes = bytes + parts;
        members = count;
        System.arraycopy(codes, 0, target, end - bytes, bytes);
    }

    private boolean isOf(Member any, long[] row, int start, Rests rests) {
        return members == any.count
                && bundleBytes == any.cell.length(row, start)
                && any.cell.read(row, start, 0, other, 0, bytes, rests)
                && Arrays.equals(codes, 0, bytes, other, 0, bytes);
    }

    private boolean load(Member any, long[] row, int start, Rests rests) {
        members = NONE;
        int most = mostBytes(any.count);
        if (lengths.length < any.count) {
            codes = new byte[most + Long.BYTES];
            other = new byte[most];
            lengths = new int[any.count];
        }
        bundleBytes = any.cell.length(row, start);
        if (bundleBytes <= 0) {
            Arrays.fill(lengths, 0, any.count, 0);
            bytes = 0;
            members = bundleBytes == 0 ? any.count : NONE;
            return bundleBytes == 0;
        }
        // What lies in the row is tried first, since the rest costs a cache miss.
        int inRow = Math.min(most, any.cell.bytesInRow(row, start));
        int all = Math.min(most, bundleBytes);
        return (any.cell.read(row, start, 0, codes, 0, inRow, rests) && decode(any.count, inRow))
                || (all > inRow && any.cell.read(row, start, 0, codes, 0, all, rests) && decode(any.count, all));
    }

    /** False unless a header as {@link #encode} makes it lies within so many bytes, and accounts for the whole bundle. */
    private boolean decode(int count, int available) {
        int bit = 0;
        int parts = 0;
        for (int member = 0; member < count; member++) {
            long window = (long) WORD.get(codes, bit / Byte.SIZE) >>> (bit % Byte.SIZE);
            int bits = Long.numberOfTrailingZeros(~window);
            int highest = (1 << bits) >>> 1;
            int length = bits == 0 ? 0 : highest | ((int) (window >>> (bits + 1)) & (highest - 1));
            bit += Math.max(1, 2 * bits);
            if (bits > MOST_LENGTH_BITS || length > ValueSite.MAX_BYTES || bit > available * Byte.SIZE) {
                return false;
            }
            lengths[member] = length;
            parts += Member.partBytes(length);
        }
        bytes = bytesFor(bit);
        boolean isPadded = Byte.toUnsignedInt(codes[bytes - 1]) >>> (bit - (bytes - 1) * Byte.SIZE) == 0;
        members = isPadded && parts != 0 && bytes + parts == bundleBytes ? count : NONE;
        return members != NONE;
    }

    /** Returns the header's size. */
    private int encode(int count) {
        int at = 0;
        long pending = 0;
        int pendingBits = 0;
        for (int member = 0; member < count; member++) {
            int length = lengths[member];
            int bits = Integer.SIZE - Integer.numberOfLeadingZeros(length);
            long lower = (long) length - Integer.highestOneBit(length);
            pending |= (((1L << bits) - 1) | (lower << (bits + 1))) << pendingBits;
            pendingBits += Math.max(1, 2 * bits);
            WORD.set(codes, at, pending);
            at += pendingBits / Byte.SIZE;
            pending >>>= pendingBits & -Byte.SIZE;
            pendingBits %= Byte.SIZE;
        }
        return at + bytesFor(pendingBits);
    }

    private static int bytesFor(int bits) {
        return (bits + Byte.SIZE - 1) / Byte.SIZE;
    }
}
