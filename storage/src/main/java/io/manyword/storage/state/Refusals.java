package io.manyword.storage.state;

import io.manyword.storage.errors.StorageException;
import java.nio.file.Path;

/** Why a file in some {@link FileState} cannot be used as it is, and what to do. */
public final class Refusals {
    private Refusals() {}

    /**
     * Refuses a file that may be torn.
     *
     * @param hadJournal whether the file says that it has one
     */
    public static StorageException doubtful(Path store, boolean hadJournal) {
        return StorageException.invalid(store
                + " was in use when its machine went down, or is a copy of a store that was in use, so a transaction may be torn in it. "
                + (hadJournal
                        ? "It has a journal: name that in StoreOptions.journal, or in \"manyword recover --journal\", to recover it. If the journal is lost, restore"
                        : "Restore")
                + " a snapshot, or accept the file after a check, with Store.accept or \"manyword recover --accept\".");
    }

    public static StorageException needsRecovery(Path store) {
        return StorageException.invalid(store
                + " was in use when its machine went down, or is a copy of a store that was in use. Open it for writing once,"
                + " or run \"manyword recover\", which recovers it from its journal.");
    }

    public static StorageException displacing(Path store) {
        return StorageException.invalid(store
                + " is not the file that running processes have open under that name: a copy was put in its place, or this"
                + " mount shows it with another inode. Stop those processes, and open it again.");
    }

    public static StorageException lostButInUse(Path store, Object journal) {
        return StorageException.invalid(
                store + " is missing or is a copy, but a running process is still writing its journal in " + journal
                        + ", so it is not recovered. Stop that process, which saves its commits there, and open the store again.");
    }

    public static StorageException unprovable(Path store) {
        return StorageException.invalid(store
                + " is not marked clean, because a process opened it under a lock file that has since been deleted or replaced, and"
                + " may still be running. If it has died, stop all others, copy the store, move the copy over it, and run"
                + " \"manyword recover --accept\".");
    }

    public static StorageException lostWithItsJournal(Path store, Object journal, Path link) {
        return StorageException.invalid(store + " is missing, and its journal in " + journal
                + " is empty. Mount the journal, or restore a snapshot. To start with an empty store, delete the link "
                + link + ".");
    }

    public static StorageException heldByFormat1(Path store, boolean provablyAlive) {
        return StorageException.invalid(
                store
                        + (provablyAlive
                                ? " is open in a process of Manyword's first release, and this release must upgrade it to write. Stop those processes, and open it again. Until then it can be opened read-only."
                                : " was opened by Manyword's first release under a lock file that has since been deleted or replaced, so that process may still be running. Stop it, copy the store, move the copy over it, and run \"manyword recover --accept\"."));
    }

    public static StorageException secondLink(Path store) {
        return StorageException.invalid(store
                + " is a second hard link to a store that is used under another name, so the two would not share their locks and journal."
                + " Open it under that name, or replace this link with a copy or a symbolic link.");
    }
}
