package io.manyword;

import io.manyword.engine.rows.TooLargeException;
import io.manyword.memory.Blanks;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.FileProblems;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.Uninterruptibly;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.file.Platform;
import io.manyword.storage.file.UnusableFileException;
import io.manyword.storage.journal.JournalException;
import io.manyword.storage.role.WriteRefusedException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;

/** Turns the lower layers' exceptions into the ones that users can name. */
final class Failures {
    private Failures() {}

    /** Returns any other exception as it is. */
    static RuntimeException translate(String store, RuntimeException e) {
        if (e instanceof StorageException failure) {
            return translate(failure);
        }
        if (e instanceof WriteRefusedException refusal) {
            return new NotPrimaryException(String.valueOf(e.getMessage()), refusal.primary());
        }
        if (e instanceof TooLargeException) {
            return new TransactionTooLargeException("A transaction on " + store + " " + e.getMessage(), e);
        }
        if (e instanceof OutOfSpaceException) {
            return new StoreFullException(String.valueOf(e.getMessage()), e);
        }
        if (e instanceof UnusableFileException) {
            return new InvalidStoreException(store + " " + e.getMessage(), e);
        }
        if (e instanceof JournalException) {
            return new InvalidStoreException(store + ": " + e.getMessage(), e);
        }
        if (e instanceof DamagedRegionException) {
            return new InvalidStoreException(store + " is damaged: " + e.getMessage() + ". Restore it from a copy.", e);
        }
        return e;
    }

    static ManywordException translate(StorageException e) {
        String message = String.valueOf(e.getMessage());
        return switch (e.reason()) {
            case DEAD_PARTICIPANT -> new DeadParticipantException(message);
            case INVALID_STORE -> new InvalidStoreException(message, e);
            case MISMATCH -> new MismatchException(message);
            case NO_FREE_SLOT -> new NoFreeSlotException(message);
            case DUPLICATE -> new DuplicateValueException(message);
            case VIEW_FAILED -> new ViewFailedException(message);
            case POSITION_LOST -> new PositionLostException(message);
            case OTHER -> new ManywordException(message, e);
        };
    }

    /** Runs what opens a store's file, on a platform that can. */
    static <T> T onFile(Path path, boolean createsNothing, Uninterruptibly.FileOperation<T> operation) {
        try {
            Platform.check(path);
            return operation.run();
        } catch (IOException e) {
            throw cannotOpen(path, createsNothing, e);
        } catch (UncheckedIOException e) {
            throw cannotOpen(path, createsNothing, Objects.requireNonNull(e.getCause()));
        } catch (RuntimeException e) {
            throw translate(path.toString(), e);
        }
    }

    private static RuntimeException cannotOpen(Path store, boolean createsNothing, IOException e) {
        String cause = FileProblems.explain(e, store);
        if (e instanceof NoSuchFileException missing && isAbout(store, missing)) {
            cause = createsNothing
                    ? "it does not exist, and none is to be created here. Check the path."
                    : "its directory, or the file that it links to, does not exist. Create the directory first.";
        } else if (FileProblems.isDenial(e) && !createsNothing && Files.isReadable(store)) {
            cause += " Or open the store read-only.";
        }
        return failure("Cannot open " + store + ": " + cause, store, e);
    }

    /** Whether the failure names the store or a directory above it, and not some other file. */
    private static boolean isAbout(Path store, FileSystemException e) {
        return e.getFile() == null
                || store.toAbsolutePath().startsWith(Path.of(e.getFile()).toAbsolutePath());
    }

    private static RuntimeException failure(String message, Path path, IOException e) {
        return FileProblems.isOutOfSpace(e, Blanks.directoryOf(path))
                ? new StoreFullException(message, e)
                : new UncheckedIOException(message, e);
    }
}
