package io.manyword.memory;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A few words in a small mapped file beside a store. Any thread may use them, and they stay mapped while it can. */
public final class SideWords {
    private static final VarHandle WORD = MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private static final boolean RAW = Access.fastest() == Access.RAW;

    private final ByteBuffer bytes;

    /** One word that is known to be writable. */
    public static final class Word {
        private final ByteBuffer bytes;
        private final int offset;
        private final long address;

        private Word(ByteBuffer bytes, int offset) {
            this.bytes = bytes;
            this.offset = offset;
            address = RAW ? RawMemory.addressOf(bytes) + offset : 0;
        }

        public void setRelease(long value) {
            if (!RAW) {
                WORD.setRelease(bytes, offset, value);
                return;
            }
            try {
                RawMemory.RELEASE_STORE.into(null, address, value);
            } finally {
                Reference.reachabilityFence(this);
            }
        }
    }

    private SideWords(ByteBuffer bytes) {
        this.bytes = bytes;
    }

    /** Creates the file if need be, with zeros. */
    public static SideWords forWriting(Path path, int length, FilePermissions permissions) throws IOException {
        permissions.createIfAbsent(path);
        permissions.update(path);
        try (ExistingFile file = ExistingFile.forWriting(path)) {
            while (file.size() < length && file.identity().isAt(path)) {
                file.appendZeros((int) (length - file.size()));
            }
        }
        return map(path, length, FileChannel.MapMode.READ_WRITE, StandardOpenOption.WRITE);
    }

    /** Null if the file is missing, too short or closed to this user. */
    public static @Nullable SideWords forReading(Path path, int length) {
        try {
            return map(path, length, FileChannel.MapMode.READ_ONLY, StandardOpenOption.READ);
        } catch (UncheckedIOException unusable) {
            return null;
        }
    }

    public long getVolatile(int offset) {
        return (long) WORD.getVolatile(bytes, offset);
    }

    public void setRelease(int offset, long value) {
        WORD.setRelease(bytes, offset, value);
    }

    /** For a word that every commit sets. The handle would cost that a call on Java 17. */
    public Word word(int offset) {
        // The rotation puts a misaligned offset out of range.
        Objects.checkIndex(Integer.rotateRight(offset, 3), bytes.isReadOnly() ? 0 : bytes.capacity() / Long.BYTES);
        return new Word(bytes, offset);
    }

    public boolean compareAndSet(int offset, long expected, long value) {
        return WORD.compareAndSet(bytes, offset, expected, value);
    }

    private static SideWords map(Path path, int length, FileChannel.MapMode mode, StandardOpenOption access) {
        return Uninterruptibly.call(() -> {
            try (FileChannel file =
                    FileChannel.open(path, StandardOpenOption.READ, access, LinkOption.NOFOLLOW_LINKS)) {
                if (file.size() < length) {
                    throw new IOException(path + " was cut short while it was being opened");
                }
                return new SideWords(file.map(mode, 0, length));
            }
        });
    }
}
