package io.manyword.storage.journal;

import io.manyword.memory.Blanks;
import io.manyword.memory.ExistingFile;
import io.manyword.memory.FilePermissions;
import io.manyword.memory.FileProblems;
import io.manyword.memory.Uninterruptibly.FileOperation;
import io.manyword.storage.file.StoreDraft;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A real directory. It avoids mappings, which outlive files.
 *
 * @param store the real path of the store, whose owner, group and mode new files get
 */
public record DiskDirectory(Path path, @Nullable Path store) implements Directory {
    /** New files are like the ones that are there. */
    public DiskDirectory(Path path) {
        this(path, null);
    }

    /** The store's, or if its file is gone, what the journal's files show of them. */
    public FilePermissions permissions() throws IOException {
        FilePermissions ofStore = permissionsOfStoreFile();
        return ofStore != null ? ofStore : new JournalPermissions(path, list()).ofLostStore();
    }

    /** Creates the directory and its missing parents, durably. */
    public void createIfAbsent() throws IOException {
        createDurably(path);
    }

    /**
     * Fails if this process could not add files that the store's other users can use.
     *
     * @param mayCreate whether a missing directory is going to be created
     */
    public void checkWritable(boolean mayCreate) throws IOException {
        if (!Files.exists(path) && !Files.notExists(path)) {
            // Throws the reason, so that a directory that this user may not reach is not called missing.
            path.getFileSystem().provider().checkAccess(path);
        }
        Path inside = path.resolve("file");
        while (mayCreate && !Files.exists(Blanks.directoryOf(inside))) {
            inside = Blanks.directoryOf(inside);
        }
        if (!Files.isDirectory(Blanks.directoryOf(inside))) {
            return;
        }
        try {
            Blanks.checkHardLinks(inside);
            if (store != null && Files.exists(store)) {
                Blanks.use(inside, permissions()::createShared);
            }
        } catch (IOException e) {
            // A store whose journal's disk is full can still be opened and read.
            if (!FileProblems.isOutOfSpace(e, path)) {
                throw e;
            }
        }
    }

    /** For a journal that is known to be the store's: its files follow a change of the store's group or mode. */
    public void followStore() throws IOException {
        Blanks.removeAll(path, name -> false);
        new JournalPermissions(path, list()).follow(permissions());
    }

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
    public boolean has(String name) {
        return path.resolve(name).toFile().exists();
    }

    @Override
    public @Nullable Status status(String name) {
        return DiskFacts.status(path.resolve(name));
    }

    @Override
    public long namesStamp() {
        return DiskFacts.namesStamp(path);
    }

    @Override
    public long usableBytes() {
        return DiskFacts.usableBytes(path);
    }

    @Override
    public @Nullable File open(String name) {
        Path file = path.resolve(name);
        try {
            return new DiskFile(file, ExistingFile.forReading(file));
        } catch (NoSuchFileException e) {
            return null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public File create(String name) {
        Path file = path.resolve(name);
        return unchecked(() -> {
            while (true) {
                try {
                    return new DiskFile(file, ExistingFile.forWriting(file));
                } catch (NoSuchFileException missing) {
                    permissions().createIfAbsent(file);
                }
            }
        });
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
        unchecked(() -> {
            try {
                return Files.deleteIfExists(path.resolve(name));
            } catch (FileSystemException e) {
                // In a sticky directory another user's file stays until that user makes a checkpoint.
                if (e instanceof AccessDeniedException || !FilePermissions.isSticky(path)) {
                    throw e;
                }
                return false;
            }
        });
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

    /** Null if the file is gone, or a link has taken its place. */
    @Nullable
    FilePermissions permissionsOfStoreFile() throws IOException {
        try {
            return store == null ? null : FilePermissions.ofRegularFile(store);
        } catch (NoSuchFileException lost) {
            return null;
        }
    }

    private void createDurably(Path directory) throws IOException {
        if (!Files.isDirectory(directory)) {
            createDurably(Blanks.directoryOf(directory));
            permissions().createDirectoryIfAbsent(directory);
        }
        StoreDraft.syncDirectory(directory);
    }

    private static <T> T unchecked(FileOperation<T> operation) {
        try {
            return operation.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
