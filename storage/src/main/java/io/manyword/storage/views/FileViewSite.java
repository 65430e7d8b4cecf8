package io.manyword.storage.views;

import io.manyword.memory.Access;
import io.manyword.memory.Blanks;
import io.manyword.memory.FileProblems;
import io.manyword.memory.Liveness;
import io.manyword.memory.LockFile;
import io.manyword.memory.MappedRegion;
import io.manyword.memory.Region;
import io.manyword.memory.Uninterruptibly;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The surroundings of a store that is a file. */
public record FileViewSite(StoreFile file) implements ViewSite {
    @Override
    public @Nullable Liveness openLocks() {
        try {
            return LockFile.openToShare(file.lockPath());
        } catch (IOException missingOrClosed) {
            return null;
        }
    }

    @Override
    public boolean hasListeningWriter() {
        Session session = Session.read(file.region());
        try {
            return session.isInUse()
                    && !session.isOfFormat1()
                    && LockFile.isAnyHeld(file.lockPath(), ClientTable.locksOfOpeners(file.region()));
        } catch (IOException closedToThisUser) {
            return false;
        }
    }

    @Override
    public long freeBytes() {
        return FileProblems.freeBytes(file.path());
    }

    @Override
    public void pause() {
        Uninterruptibly.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }

    /** A reader may have no right to the store's directory. */
    @Override
    public Region scratch() {
        try {
            return nameless(file.path());
        } catch (IOException | UncheckedIOException besideTheStore) {
            try {
                return nameless(Path.of(System.getProperty("java.io.tmpdir"), "view"));
            } catch (IOException e) {
                e.addSuppressed(besideTheStore);
                throw new UncheckedIOException(
                        "A view of " + file.path()
                                + " needs a temporary file, since so many rows have changed under it,"
                                + " and can make none beside the store or in java.io.tmpdir. Set that property to a"
                                + " directory that this user may write.",
                        e);
            }
        }
    }

    /** A blank is private, and loses its name as soon as it is open. */
    private static Region nameless(Path neighbour) throws IOException {
        List<Region> opened = new ArrayList<>();
        Blanks.use(neighbour, blank -> {
            try {
                opened.add(MappedRegion.open(Blanks.createPrivate(blank), false, false, Access.fastest()));
            } catch (UncheckedIOException e) {
                throw new IOException(e);
            }
        });
        return opened.get(0);
    }
}
