package io.manyword;

import io.manyword.layout.PackedBytes;
import io.manyword.layout.RowBytesCheck;
import io.manyword.values.FlatRows;
import java.nio.ByteBuffer;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

/**
 * Copies rows and byte fields to and from buffers. As in {@link Row}, {@code get} reads the row and {@code set} changes
 * it. A {@link ByteBuffer}'s position moves past the bytes that were copied, and its byte order is ignored.
 *
 * <p>A whole row takes {@link #size(Row)} bytes, in the format that {@code docs/interop.md} defines. They do not name the
 * layout, so both sides must agree on it.
 *
 * <p>A call that throws has changed neither the row nor the buffer. It throws {@link IndexOutOfBoundsException} if the
 * buffer is too short, and {@link IllegalArgumentException} if the bytes are not a value or the target is read-only.
 *
 * <p>Each thread keeps a working array that grows to fit what it copies, up to 1 MiB. Only longer values allocate.
 */
public final class RowBuffers {
    private RowBuffers() {}

    /**
     * The number of bytes that every row of the layout takes in a buffer.
     *
     * @throws IllegalArgumentException if it has text or bytes without a capacity
     */
    public static int size(Layout layout) {
        if (layout.shape.hasLongValues()) {
            throw new IllegalArgumentException("Rows of layout \"" + layout
                    + "\" differ in size, since a field has no capacity. Ask for the size of the row itself.");
        }
        return leastSize(layout);
    }

    /** The number of bytes that the row takes in a buffer, with its present values. That may be at most 1 GiB. */
    public static int size(Row row) {
        Layout layout = row.layout();
        long[] words = row.readable(layout.anyField());
        return layout.shape.hasLongValues()
                ? FlatRows.size(layout.shape, words, row.start, row.values())
                : leastSize(layout);
    }

    /** The number of bytes that a row takes if it has no long value. They are enough to tell the size of any row. */
    public static int leastSize(Layout layout) {
        return layout.words * Long.BYTES;
    }

    /** The number of bytes that the next row takes, as its own lengths say. The position stays where it is. */
    public static int size(Layout layout, ByteBuffer source) {
        return layout.shape.hasLongValues()
                ? FlatRows.ofThread().readWords(layout.shape, copyOf(source, leastSize(layout)))
                : size(layout);
    }

    /** The number of bytes that the row at {@code offset} takes, as its own lengths say. */
    public static int size(Layout layout, DirectBuffer source, int offset) {
        return layout.shape.hasLongValues()
                ? FlatRows.ofThread().readWords(layout.shape, copyOf(source, offset, leastSize(layout)))
                : size(layout);
    }

    /** Copies the row into {@code target} at {@code offset}, and returns its size. An expandable buffer grows. */
    public static int get(Row row, MutableDirectBuffer target, int offset) {
        return put(encode(row), size(row), target, offset);
    }

    /** Copies the row into {@code target}, and returns its size. */
    public static int get(Row row, ByteBuffer target) {
        return put(encode(row), size(row), target);
    }

    /** Sets every field from the {@code length} bytes at {@code offset}, which must be exactly one row. */
    public static void set(Row row, DirectBuffer source, int offset, int length) {
        Layout layout = row.layout();
        int size = length < leastSize(layout) ? leastSize(layout) : size(layout, source, offset);
        if (length != size) {
            throw new IllegalArgumentException("A row of layout \"" + layout + "\" takes " + size + " bytes, not "
                    + length + ". Check that the sender uses the same layout.");
        }
        decode(row, copyOf(source, offset, length), length);
    }

    /** Sets every field from the next row in the buffer. */
    public static void set(Row row, ByteBuffer source) {
        int length = size(row.layout(), source);
        decode(row, copyOf(source, length), length);
        source.position(source.position() + length);
    }

    /** Copies the field into {@code target} at {@code offset}, and returns its length. An expandable buffer grows. */
    public static int get(Row row, BytesField field, MutableDirectBuffer target, int offset) {
        byte[] bytes = workingArray(row.length(field));
        return put(bytes, row.get(field, bytes, 0), target, offset);
    }

    /** Copies the field into {@code target}, and returns its length. */
    public static int get(Row row, BytesField field, ByteBuffer target) {
        byte[] bytes = workingArray(row.length(field));
        return put(bytes, row.get(field, bytes, 0), target);
    }

    /** As {@link Row#read}, into a buffer. An expandable buffer grows. */
    public static int read(Row row, VariableField field, int from, MutableDirectBuffer target, int offset, int length) {
        int count = field.countFrom(from, row.length(field), length);
        byte[] bytes = workingArray(count);
        return put(bytes, row.read(field, from, bytes, 0, count), target, offset);
    }

    /** As {@link Row#read}, with as many bytes as {@code target} has room for. */
    public static int read(Row row, VariableField field, int from, ByteBuffer target) {
        int count = field.countFrom(from, row.length(field), target.remaining());
        byte[] bytes = workingArray(count);
        return put(bytes, row.read(field, from, bytes, 0, count), target);
    }

    /** Sets the field to the {@code length} bytes at {@code offset}. */
    public static void set(Row row, BytesField field, DirectBuffer source, int offset, int length) {
        field.checkFits(length);
        row.set(field, copyOf(source, offset, length), 0, length);
    }

    /** Sets the field to all the remaining bytes. */
    public static void set(Row row, BytesField field, ByteBuffer source) {
        int length = source.remaining();
        field.checkFits(length);
        row.set(field, copyOf(source, length), 0, length);
        source.position(source.limit());
    }

    private static byte[] encode(Row row) {
        Layout layout = row.layout();
        byte[] bytes = workingArray(size(row));
        long[] words = row.readable(layout.anyField());
        if (layout.shape.hasLongValues()) {
            FlatRows.write(layout.shape, words, row.start, row.values(), bytes);
        } else {
            PackedBytes.copyOut(words, row.start * Long.BYTES, bytes, 0, size(layout));
        }
        return bytes;
    }

    private static void decode(Row row, byte[] bytes, int length) {
        Layout layout = row.layout();
        RowBytesCheck.check(layout.shape, bytes);
        if (!layout.shape.hasLongValues()) {
            PackedBytes.copyIn(bytes, 0, row.writable(layout.anyField()), row.start * Long.BYTES, length);
            row.endWholeWrite();
            return;
        }
        FlatRows flat = FlatRows.ofThread();
        String finding = flat.readWords(layout.shape, bytes) == length
                ? flat.findingIn(layout.shape, bytes)
                : "they changed while they were read";
        if (!finding.isEmpty()) {
            throw RowBytesCheck.notARow(layout.shape, finding);
        }
        row.writable(layout.anyField());
        flat.copyTo(layout.shape, bytes, row.values());
        row.endWholeWrite();
    }

    private static int put(byte[] bytes, int length, MutableDirectBuffer target, int offset) {
        // Agrona would write straight through a read-only mapping, which kills the JVM.
        ByteBuffer wrapped = target.byteBuffer();
        if (wrapped != null) {
            checkWritable(wrapped);
        }
        checkRange(offset, length, target.isExpandable() ? Integer.MAX_VALUE : target.capacity());
        target.putBytes(offset, bytes, 0, length);
        return length;
    }

    private static int put(byte[] bytes, int length, ByteBuffer target) {
        checkWritable(target);
        checkRange(target.position(), length, target.limit());
        target.put(bytes, 0, length);
        return length;
    }

    private static byte[] copyOf(DirectBuffer source, int offset, int length) {
        checkRange(offset, length, source.capacity());
        byte[] bytes = workingArray(length);
        source.getBytes(offset, bytes, 0, length);
        return bytes;
    }

    private static byte[] copyOf(ByteBuffer source, int length) {
        checkRange(source.position(), length, source.limit());
        byte[] bytes = workingArray(length);
        source.get(source.position(), bytes, 0, length);
        return bytes;
    }

    private static void checkWritable(ByteBuffer target) {
        if (target.isReadOnly()) {
            throw new IllegalArgumentException("The target buffer is read-only. Pass a writable one.");
        }
    }

    /** Agrona's own checks can be switched off. */
    private static void checkRange(int offset, int length, int end) {
        if (offset < 0 || length < 0 || length > end - offset) {
            throw new IndexOutOfBoundsException(length + " bytes at offset " + offset
                    + " do not lie within a buffer that ends at " + end + ". Check the offset and the buffer's size.");
        }
    }

    /** Bytes are checked in a private copy, since another process could change a buffer between check and use. */
    private static byte[] workingArray(int length) {
        return FlatRows.ofThread().workingArray(length);
    }
}
