package io.manyword.storage.recovery;

import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.file.StoreFile;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Keeps a doubtful file under another name before it is replaced. */
final class Aside {
    private Aside() {}

    /** Returns that name, which racing callers agree on. Null if the file has already been replaced. */
    static @Nullable Path keep(StoreFile doubtful) throws IOException {
        for (int number = 1; doubtful.isStillAtItsPath(); number++) {
            Path aside = doubtful.path()
                    .resolveSibling(doubtful.path().getFileName() + ".doubtful" + (number == 1 ? "" : "-" + number));
            boolean linked = link(aside, doubtful.path());
            if (doubtful.region().identity().isAt(aside)) {
                StoreDraft.syncDirectory(aside);
                return aside;
            }
            if (linked) {
                // A rival's new store got the name.
                Files.delete(aside);
            }
        }
        return null;
    }

    private static boolean link(Path name, Path existing) throws IOException {
        try {
            Files.createLink(name, existing);
            return true;
        } catch (FileAlreadyExistsException e) {
            return false;
        }
    }
}
