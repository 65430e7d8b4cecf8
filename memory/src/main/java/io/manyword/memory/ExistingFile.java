package io.manyword.memory;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.NonWritableChannelException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.Objects;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * A file that one thread at a time reads and writes by position, without allocating and without regard to interrupts.
 *
 * <p>It stands in for a writable {@code RandomAccessFile}, which opens with {@code O_CREAT}. That brings a deleted file
 * back with the wrong owner, follows a planted link, and is refused for another user's file in a sticky directory.
 */
public final class ExistingFile implements AutoCloseable {
    /** The JDK keeps a native buffer for each thread, as large as its largest write. A client's full journal buffer fits. */
    private static final int MAX_WRITE_BYTES = 256 * 1024;

    private final Path path;
    private final FileIdentity identity;
    private final RandomAccessFile reader;
    private final WholeWrite.Target oneCall = this::writeOnce;
    private @Nullable FileChannel writer;
    private ByteBuffer buffer = ByteBuffer.allocate(0);

    private ExistingFile(Path path, @Nullable FileChannel writer) throws IOException {
        this.path = path;
        this.writer = writer;
        identity = FileIdentity.of(path);
        try {
            reader = new RandomAccessFile(path.toFile(), "r");
        } catch (FileNotFoundException e) {
            throw identity.isAt(path) ? e : new NoSuchFileException(path.toString());
        }
    }

    /** Throws {@link NoSuchFileException} if there is no such file. */
    public static ExistingFile forReading(Path path) throws IOException {
        return new ExistingFile(path, null);
    }

    /** Throws {@link NoSuchFileException} if there is no such file. */
    public static ExistingFile forWriting(Path path) throws IOException {
        FileChannel writer = open(path, WRITE);
        try {
            return new ExistingFile(path, writer);
        } catch (IOException e) {
            CloseHelper.quietClose(writer);
            throw e;
        }
    }

    /** What the path led to when it was opened. */
    public FileIdentity identity() {
        return identity;
    }

    /** Reads as much as the file has, and returns how much that was. */
    public int read(long position, byte[] target, int offset, int length) throws IOException {
        reader.seek(position);
        int done = 0;
        for (int count = 0; count >= 0 && done < length; done += Math.max(count, 0)) {
            count = reader.read(target, offset + done, length - done);
        }
        return done;
    }

    /** Each 256 KiB are a {@link WholeWrite}. */
    @SuppressWarnings("ByteBufferBackingArray") // It wraps a whole array.
    public void write(long position, byte[] source, int offset, int length) throws IOException {
        if (buffer.array() != source) {
            buffer = ByteBuffer.wrap(source);
        }
        for (int done = 0, part; done < length; done += part) {
            part = Math.min(length - done, MAX_WRITE_BYTES);
            try {
                WholeWrite.write(oneCall, position + done, buffer, offset + done, offset + done + part);
            } catch (IOException e) {
                throw named(e);
            }
        }
    }

    /** Adds zeros at the end, wherever that is by then. Does nothing if the file has lost its name. */
    public void appendZeros(int length) throws IOException {
        try (FileChannel end = reopen(APPEND)) {
            elsewhere(() -> end.write(ByteBuffer.allocate(length)));
        } catch (NoSuchFileException deleted) {
            // Nobody will read what it holds.
        } catch (IOException e) {
            throw named(e);
        }
    }

    public long size() throws IOException {
        return reader.length();
    }

    public void empty() throws IOException {
        elsewhere(() -> writer().truncate(0));
    }

    /** Writes the file to its disk. */
    public void force() throws IOException {
        reader.getFD().sync();
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(reader, writer);
        writer = null;
    }

    /** An interrupt during a write closes the channel. The write is then repeated on a thread that gets none. */
    private int writeOnce(ByteBuffer bytes, long position) throws IOException {
        boolean interrupted = Thread.interrupted();
        int start = bytes.position();
        try {
            return writer().write(bytes, position);
        } catch (ClosedChannelException e) {
            writer = reopen(WRITE);
            return elsewhere(() -> writer().write(bytes.position(start), position));
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** The JDK does not say which file a write failed on. */
    private IOException named(IOException e) {
        if (e.getClass() != IOException.class) {
            return e;
        }
        IOException named = new FileSystemException(path.toString(), null, e.getMessage());
        named.initCause(e);
        return named;
    }

    private FileChannel writer() {
        if (writer == null) {
            throw new NonWritableChannelException();
        }
        return writer;
    }

    private FileChannel reopen(OpenOption mode) throws IOException {
        FileChannel channel = open(path, mode);
        if (!identity.isAt(path)) {
            channel.close();
            throw new NoSuchFileException(path.toString());
        }
        return channel;
    }

    private static FileChannel open(Path path, OpenOption mode) throws IOException {
        try {
            return FileChannel.open(path, mode, NOFOLLOW_LINKS);
        } catch (IOException e) {
            if (Files.isSymbolicLink(path)) {
                throw new RefusedFileException(
                        path + " is a symbolic link, and Manyword writes through none in that place. Remove it.");
            }
            throw e;
        }
    }

    private static <T> T elsewhere(Uninterruptibly.FileOperation<T> operation) throws IOException {
        try {
            return Uninterruptibly.call(operation);
        } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
        }
    }
}
