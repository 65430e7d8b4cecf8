package io.manyword.chronicle;

import io.manyword.BytesField;
import io.manyword.Row;
import io.manyword.RowBuffers;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Objects;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.bytes.BytesIn;
import net.openhft.chronicle.bytes.BytesOut;
import net.openhft.chronicle.bytes.ReadBytesMarshallable;
import net.openhft.chronicle.bytes.WriteBytesMarshallable;
import net.openhft.chronicle.core.io.ReferenceCounted;
import org.jspecify.annotations.Nullable;

/**
 * {@link RowBuffers} for Chronicle {@link Bytes}, with the same format, checks and exceptions. Bytes are read at the
 * read position and written at the write position, which moves past them. Released bytes are refused with
 * {@link IllegalStateException}.
 *
 * <p>Each thread keeps working buffers that grow to fit what it copies, up to 1 MiB. Only longer values allocate,
 * apart from what a marshallable value does itself.
 */
@SuppressWarnings("ByteBufferBackingArray") // The working buffer is allocated here, so it has an array with no offset.
public final class ChronicleRows {
    private static final int KEPT_BYTES = 1 << 20;
    private static final ThreadLocal<ByteBuffer> WORKING_BUFFER = ThreadLocal.withInitial(() -> ByteBuffer.allocate(0));

    /** Empty while a value is using it, since that value may call this class again. */
    private static final ThreadLocal<@Nullable Bytes<byte[]>> IDLE_BYTES = new ThreadLocal<>();

    private ChronicleRows() {}

    /** Appends the row to {@code target}, and returns its size. */
    public static int get(Row row, BytesOut<?> target) {
        ByteBuffer buffer = workingBuffer(RowBuffers.size(row));
        return append(buffer, RowBuffers.get(row, buffer), target);
    }

    /** Sets every field from the next row in {@code source}. */
    public static void set(Row row, BytesIn<?> source) {
        int length = RowBuffers.size(row.layout(), copyOf(source, RowBuffers.leastSize(row.layout())));
        RowBuffers.set(row, copyOf(source, length).limit(length));
        source.readSkip(length);
    }

    /** Appends the field to {@code target}, and returns its length. */
    public static int get(Row row, BytesField field, BytesOut<?> target) {
        ByteBuffer buffer = workingBuffer(row.length(field));
        return append(buffer, row.get(field, buffer.array(), 0), target);
    }

    /** Sets the field to all the remaining bytes. */
    public static void set(Row row, BytesField field, BytesIn<?> source) {
        long length = source.readRemaining();
        if (length > field.capacity()) {
            throw new IllegalArgumentException(length + " bytes remain to be read, but " + field + " holds "
                    + field.capacity() + ". Lower the read limit, or use a layout with a longer field.");
        }
        row.set(field, copyOf(source, (int) length).array(), 0, (int) length);
        source.readSkip(length);
    }

    /**
     * Lets {@code value} read itself from the field, and returns it. If this throws, the value may be half filled.
     *
     * @throws IllegalArgumentException if the value reads past the field's end, or stops short of it
     */
    public static <V extends ReadBytesMarshallable> V getMarshallable(Row row, BytesField field, V value) {
        int length = row.length(field);
        Bytes<byte[]> bytes = borrowBytes();
        bytes.writeSkip(length);
        row.get(field, array(bytes), 0);
        try {
            value.readMarshallable(bytes);
        } catch (RuntimeException e) {
            // Chronicle's default marshalling wraps the underflow.
            boolean ranOut = e instanceof BufferUnderflowException || e.getCause() instanceof BufferUnderflowException;
            throw ranOut ? notAValue(field, length, value, "more", e) : e;
        }
        if (bytes.readRemaining() != 0) {
            throw notAValue(field, length, value, "only " + bytes.readPosition(), null);
        }
        IDLE_BYTES.set(bytes);
        return value;
    }

    /**
     * Sets the field to what {@code value} writes. If this throws, the row is as it was.
     *
     * @throws IllegalArgumentException if that does not fit
     */
    public static void setMarshallable(Row row, BytesField field, WriteBytesMarshallable value) {
        Bytes<byte[]> bytes = borrowBytes();
        value.writeMarshallable(bytes);
        row.set(field, array(bytes), 0, Math.toIntExact(bytes.writePosition()));
        // Only now, so that bytes that an oversized value has swollen are not kept.
        IDLE_BYTES.set(bytes);
    }

    private static int append(ByteBuffer buffer, int length, BytesOut<?> target) {
        checkNotReleased(target);
        if (target instanceof Bytes<?> bytes
                && bytes.underlyingObject() instanceof ByteBuffer wrapped
                && wrapped.isReadOnly()) {
            throw new IllegalArgumentException("The target wraps a read-only buffer. Pass a writable one.");
        }
        checkRoom(length, target.writeRemaining(), "written");
        target.write(buffer.array(), 0, length);
        return length;
    }

    /** Leaves the read position where it is. */
    private static ByteBuffer copyOf(BytesIn<?> source, int length) {
        checkNotReleased(source);
        // A read limit may lie beyond the memory that exists.
        checkRoom(length, source.realReadRemaining(), "read");
        ByteBuffer buffer = workingBuffer(length);
        long position = source.readPosition();
        try {
            source.read(buffer.array(), 0, length);
        } finally {
            source.readPosition(position);
        }
        return buffer;
    }

    private static void checkNotReleased(ReferenceCounted bytes) {
        if (bytes.refCount() <= 0) {
            throw new IllegalStateException("These bytes have been released. Release them only after their last use.");
        }
    }

    private static void checkRoom(int length, long remaining, String action) {
        if (length > remaining) {
            throw new IndexOutOfBoundsException(length + " bytes cannot be " + action + " where " + remaining
                    + " remain. Check the position and the limit.");
        }
    }

    private static ByteBuffer workingBuffer(int length) {
        ByteBuffer buffer = WORKING_BUFFER.get();
        if (length > KEPT_BYTES) {
            return ByteBuffer.allocate(length);
        }
        if (buffer.capacity() < length) {
            buffer = ByteBuffer.allocate(2 * Integer.highestOneBit(length));
            WORKING_BUFFER.set(buffer);
        }
        return buffer.clear();
    }

    private static Bytes<byte[]> borrowBytes() {
        Bytes<byte[]> bytes = IDLE_BYTES.get();
        if (bytes == null) {
            return Bytes.allocateElasticOnHeap();
        }
        IDLE_BYTES.set(null);
        bytes.lenient(false);
        return bytes.clear();
    }

    private static byte[] array(Bytes<byte[]> bytes) {
        return Objects.requireNonNull(bytes.underlyingObject());
    }

    private static IllegalArgumentException notAValue(
            BytesField field, int length, Object value, String read, @Nullable Throwable cause) {
        return new IllegalArgumentException(
                "Field " + field + " holds " + length + " bytes, but a "
                        + value.getClass().getName() + " reads " + read
                        + ". Check that a value of that class was stored there.",
                cause);
    }
}
