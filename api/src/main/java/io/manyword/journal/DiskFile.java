package io.manyword.journal;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** A real file. It avoids {@code FileChannel}, which an interrupt closes. */
final class DiskFile implements Directory.File {
    private final Path path;
    private final RandomAccessFile file;

    /** Only a channel can sync the data without the timestamps. */
    private @Nullable AsynchronousFileChannel syncer;

    DiskFile(Path path, RandomAccessFile file) {
        this.path = path;
        this.file = file;
    }

    @Override
    public int read(long position, byte[] target, int offset, int length) {
        try {
            file.seek(position);
            int done = 0;
            for (int count = 0; count >= 0 && done < length; done += Math.max(count, 0)) {
                count = file.read(target, offset + done, length - done);
            }
            return done;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void write(long position, byte[] source, int offset, int length) {
        try {
            file.seek(position);
            file.write(source, offset, length);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void appendZeros(int length) {
        try (FileOutputStream end = new FileOutputStream(path.toFile(), true)) {
            end.write(new byte[length]);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public long size() {
        try {
            return file.length();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void sync() {
        try {
            if (syncer == null) {
                syncer = AsynchronousFileChannel.open(path, StandardOpenOption.READ);
            }
            syncer.force(false);
        } catch (NoSuchFileException deleted) {
            // Nothing reads a deleted file after a power cut, so there is nothing to make durable.
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(file, syncer);
    }
}
