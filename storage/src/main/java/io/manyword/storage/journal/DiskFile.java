package io.manyword.storage.journal;

import io.manyword.memory.ExistingFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** A real file, on which interrupts have no effect. */
final class DiskFile implements Directory.File {
    private final Path path;
    private final ExistingFile file;

    /** Only a channel can sync the data without the timestamps. */
    private @Nullable AsynchronousFileChannel syncer;

    DiskFile(Path path, ExistingFile file) {
        this.path = path;
        this.file = file;
    }

    @Override
    public int read(long position, byte[] target, int offset, int length) {
        try {
            return file.read(position, target, offset, length);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void write(long position, byte[] source, int offset, int length) {
        try {
            file.write(position, source, offset, length);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void appendZeros(int length) {
        try {
            file.appendZeros(length);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public long size() {
        try {
            return file.size();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void sync() {
        try {
            AsynchronousFileChannel channel = syncer();
            if (channel == null) {
                file.force();
            } else {
                channel.force(false);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(file, syncer);
    }

    /** Null if the file has lost its name. */
    private @Nullable AsynchronousFileChannel syncer() throws IOException {
        if (syncer == null) {
            try {
                syncer = AsynchronousFileChannel.open(path, StandardOpenOption.READ);
            } catch (NoSuchFileException e) {
                return null;
            }
        }
        return syncer;
    }
}
