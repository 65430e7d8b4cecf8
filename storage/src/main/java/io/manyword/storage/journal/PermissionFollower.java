package io.manyword.storage.journal;

import io.manyword.memory.FilePermissions;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** Lets the journal of an open store follow a change of the store's group or mode. For one thread. */
final class PermissionFollower {
    private final Directory directory;
    private @Nullable FilePermissions followed;

    PermissionFollower(Directory directory) {
        this.directory = directory;
    }

    void poll() {
        try {
            if (directory instanceof DiskDirectory disk) {
                FilePermissions current = disk.permissionsOfStoreFile();
                if (current != null && !current.equals(followed)) {
                    disk.followStore();
                    followed = current;
                }
            }
        } catch (IOException | UncheckedIOException e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not update " + directory, e);
        }
    }
}
