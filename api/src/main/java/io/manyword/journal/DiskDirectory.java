package io.manyword.journal;

import io.manyword.memory.Uninterruptibly.FileOperation;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A real directory. It avoids {@code FileChannel}, which an interrupt closes, and mappings, which outlive files. */
public record DiskDirectory(Path path) implements Directory {
    @Override
    public List<String> list() {
        try (Stream<Path> files = Files.list(path)) {
            return files.map(file -> String.valueOf(file.getFileName())).toList();
        } catch (NoSuchFileException e) {
            return List.of();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public @Nullable File open(String name) {
        Path file = path.resolve(name);
        try {
            return new DiskFile(file, new RandomAccessFile(file.toFile(), "r"));
        } catch (FileNotFoundException e) {
            if (Files.notExists(file)) {
                return null;
            }
            // It may have appeared just now.
            return unchecked(() -> new DiskFile(file, new RandomAccessFile(file.toFile(), "r")));
        }
    }

    @Override
    public File create(String name) {
        Path file = path.resolve(name);
        return unchecked(() -> new DiskFile(file, new RandomAccessFile(file.toFile(), "rw")));
    }

    @Override
    public boolean link(String name, String newName) {
        try {
            Files.createLink(path.resolve(newName), path.resolve(name));
            return true;
        } catch (FileAlreadyExistsException | NoSuchFileException e) {
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void delete(String name) {
        unchecked(() -> Files.deleteIfExists(path.resolve(name)));
    }

    @Override
    public void sync() {
        try (AsynchronousFileChannel directory = AsynchronousFileChannel.open(path, StandardOpenOption.READ)) {
            directory.force(true);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String toString() {
        return path.toString();
    }

    private static <T> T unchecked(FileOperation<T> operation) {
        try {
            return operation.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
