package io.manyword.storage.file;

import io.manyword.memory.Blanks;
import io.manyword.memory.ExistingFile;
import io.manyword.memory.FileIdentity;
import io.manyword.memory.FilePermissions;
import io.manyword.memory.FileProblems;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.RefusedFileException;
import io.manyword.memory.Region;
import io.manyword.memory.Uninterruptibly;
import java.io.IOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A store file under a name of its own, so that it appears at its real path whole or not at all. */
public final class StoreDraft implements AutoCloseable {
    private static final String SUFFIX = ".creating";
    private static final int STICKY_ATTEMPTS = 100;
    private static final long STICKY_PAUSE_NANOS = 20_000_000;

    private interface Creator {
        void createEmpty(Path path) throws IOException;
    }

    private final Path target;
    private final long token;
    private @Nullable FileIdentity identity;
    private boolean handedOver;

    private StoreDraft(Path target) {
        this.target = target;
        token = ThreadLocalRandom.current().nextLong() | 1;
    }

    /**
     * An empty, synced store that is to be {@linkplain #publish published} as a copy of another.
     *
     * @param original gives its owner, group and mode; if it is gone, the copy is private
     */
    public static StoreDraft ofCopy(Path target, Header header, Path original) throws IOException {
        Blanks.checkHardLinks(target);
        return create(target, header, path -> {
            if (Files.exists(original)) {
                FilePermissions.of(original).createCopy(path);
            } else {
                Blanks.createPrivate(path);
            }
        });
    }

    /** An empty, synced store that is to {@linkplain #replaceWith replace} the target, for all of the target's users. */
    public static StoreDraft ofReplacement(Path target, Header header, FilePermissions permissions) throws IOException {
        return create(target, header, path -> {
            if (permissions.createShared(path).owner() != permissions.owner()
                    && Files.exists(target)
                    && FilePermissions.isSticky(directoryOf(target))) {
                throw new RefusedFileException("it must be replaced, and in the sticky directory " + directoryOf(target)
                        + " only its owner, user " + Integer.toUnsignedString(permissions.owner())
                        + ", may do that. Run this as that user, or as root.");
            }
        });
    }

    /** Returns once something exists at {@code path}, whoever made it. A new store's mode follows the umask. */
    public static void createIfAbsent(Path path, Header header) throws IOException {
        createIfAbsent(path, header, null);
    }

    /** The same, with a last change to the new store before anybody can open it. */
    public static void createIfAbsent(Path path, Header header, @Nullable Consumer<Region> preparation)
            throws IOException {
        Blanks.checkHardLinks(path);
        try (StoreDraft draft = create(path, header, Files::createFile)) {
            if (preparation != null) {
                try (StoreFile file = draft.open()) {
                    preparation.accept(file.region());
                    file.region().force();
                }
            }
            if (!draft.publish() && !Files.exists(path)) {
                // The name is taken by a link to nothing.
                throw new NoSuchFileException(path.toString());
            }
        } catch (NoSuchFileException removedAsLitter) {
            if (!Files.exists(path)) {
                throw removedAsLitter;
            }
        }
    }

    /**
     * Moves the draft of that token over {@code target}. The draft goes with the move, so however many try, and however
     * late, the target is replaced once. False if the draft is gone.
     */
    public static boolean replaceWith(Path target, long token) throws IOException {
        for (int attempt = 1; ; attempt++) {
            try {
                Files.move(pathOf(target, token), target, StandardCopyOption.ATOMIC_MOVE);
                syncDirectory(target);
                return true;
            } catch (NoSuchFileException gone) {
                return false;
            } catch (FileSystemException e) {
                // In a sticky directory only the draft's own user can move it, and if alive is about to.
                if (attempt == STICKY_ATTEMPTS || !FilePermissions.isSticky(directoryOf(target))) {
                    throw e;
                }
                Uninterruptibly.parkNanos(STICKY_PAUSE_NANOS);
            }
        }
    }

    /** Removes what killed processes left. While a good store is at the path no draft can win, so a live one may go. */
    public static void removeAll(Path path) {
        Blanks.removeAll(directoryOf(path), namesOfDrafts(path));
    }

    public static void remove(Path target, long token) {
        Blanks.remove(pathOf(target, token));
    }

    public static Path directoryOf(Path path) {
        return Blanks.directoryOf(path);
    }

    /** Makes the name of {@code path} durable. */
    public static void syncDirectory(Path path) throws IOException {
        try (AsynchronousFileChannel directory =
                AsynchronousFileChannel.open(directoryOf(path), StandardOpenOption.READ)) {
            directory.force(true);
        }
    }

    private static StoreDraft create(Path target, Header header, Creator creator) throws IOException {
        StoreDraft draft = new StoreDraft(target);
        try {
            creator.createEmpty(draft.path());
            try (ExistingFile file = ExistingFile.forWriting(draft.path())) {
                draft.identity = file.identity();
                file.write(0, Arrays.copyOf(header.encode(), Geometry.INITIAL_BYTES), 0, Geometry.INITIAL_BYTES);
                file.force();
            }
            return draft;
        } catch (IOException e) {
            boolean outOfSpace = FileProblems.isOutOfSpace(e, directoryOf(target));
            draft.close();
            if (!outOfSpace) {
                throw e;
            }
            long free = FileProblems.freeBytes(directoryOf(target));
            throw new OutOfSpaceException(
                    target + " cannot be created (" + FileProblems.reason(e) + "): " + Geometry.INITIAL_BYTES
                            + " bytes are needed" + (free == FileProblems.UNKNOWN ? "" : " and " + free + " are free")
                            + ". " + FileProblems.remedyForSpace(e),
                    e);
        }
    }

    private static Predicate<String> namesOfDrafts(Path target) {
        return Pattern.compile(
                        Pattern.quote(String.valueOf(target.getFileName())) + "\\.[0-9a-f]{16}" + Pattern.quote(SUFFIX))
                .asMatchPredicate();
    }

    private static Path pathOf(Path target, long token) {
        return target.resolveSibling(String.format("%s.%016x%s", target.getFileName(), token, SUFFIX));
    }

    public Path path() {
        return pathOf(target, token);
    }

    /** Maps the draft for writing, and not whatever another user has put in its place. */
    public StoreFile open() throws IOException {
        StoreFile file = StoreFile.open(path(), false, false);
        if (!file.region().identity().equals(identity)) {
            file.close();
            throw new RefusedFileException("another program replaced " + path() + ". Stop it, and try again.");
        }
        return file;
    }

    /** Never zero. */
    public long token() {
        return token;
    }

    /** Links the draft to its target, which never replaces anything. False if a rival was first. */
    public boolean publish() throws IOException {
        try {
            Files.createLink(target, path());
        } catch (FileAlreadyExistsException | NoSuchFileException rivalWon) {
            return false;
        }
        syncDirectory(target);
        return true;
    }

    /** Removes the target's other drafts. */
    public void removeRivals() {
        String own = String.valueOf(path().getFileName());
        Blanks.removeAll(directoryOf(target), namesOfDrafts(target).and(name -> !name.equals(own)));
    }

    /** Keeps the file after {@link #close}, for whoever calls {@link #replaceWith}. */
    public void handOver() {
        handedOver = true;
    }

    @Override
    public void close() {
        if (!handedOver) {
            Blanks.remove(path());
        }
    }
}
