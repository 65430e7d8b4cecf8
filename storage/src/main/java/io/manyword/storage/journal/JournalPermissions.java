package io.manyword.storage.journal;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import io.manyword.memory.FilePermissions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/** The owners, groups and modes that a journal's files had at one moment. */
final class JournalPermissions {
    /** It must match no lock file, since changing a file's mode drops the process's locks on it. */
    private static final Pattern JOURNAL_FILE = Pattern.compile("[0-9a-f]{16}[-.].*(?<!lock)");

    private record Entry(Path path, FileTime written, FilePermissions permissions) {}

    private final Path directory;
    private final List<Entry> newestFirst = new ArrayList<>();
    private boolean holdsOtherData;

    JournalPermissions(Path directory, List<String> names) throws IOException {
        this.directory = directory;
        for (String name : names) {
            Path path = directory.resolve(name);
            try {
                BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
                if (file.isRegularFile() && JOURNAL_FILE.matcher(name).matches()) {
                    newestFirst.add(new Entry(path, file.lastModifiedTime(), FilePermissions.of(path, NOFOLLOW_LINKS)));
                } else {
                    holdsOtherData |= file.size() > 0 && !name.endsWith("lock");
                }
            } catch (NoSuchFileException deletedMeanwhile) {
                // The others tell as much.
            }
        }
        newestFirst.sort(Comparator.comparing(Entry::written).reversed());
    }

    /** What the store had, as far as its journal shows. */
    FilePermissions ofLostStore() throws IOException {
        FilePermissions home = FilePermissions.of(directory);
        if (newestFirst.isEmpty()) {
            return new FilePermissions(home.owner(), home.group(), 0600);
        }
        FilePermissions newest = newestFirst.get(0).permissions();
        // A member of the group keeps the files that it makes, so the newest file may not be the store's owner's.
        int owner = newestFirst.stream()
                .min(Comparator.comparing((Entry entry) -> !belongsToOwnerOf(entry, home))
                        .thenComparing(entry -> !entry.path().toString().endsWith(Era.SUFFIX)))
                .orElseThrow()
                .permissions()
                .owner();
        return new FilePermissions(owner, newest.group(), newest.mode());
    }

    /** The directory follows too if it is the journal's alone and matches the files, and so was not set apart by hand. */
    void follow(FilePermissions store) throws IOException {
        FilePermissions home = FilePermissions.of(directory);
        if (!holdsOtherData
                && !FilePermissions.isSticky(directory)
                && !FilePermissions.passesGroupOn(directory)
                && newestFirst.stream()
                        .anyMatch(entry -> entry.permissions().forDirectory().equals(home))) {
            store.forDirectory().update(directory.toRealPath());
        }
        newestFirst.forEach(entry -> store.update(entry.path()));
    }

    /** Root often owns a directory that it made for others. */
    private static boolean belongsToOwnerOf(Entry entry, FilePermissions home) {
        return home.owner() != 0 && entry.permissions().owner() == home.owner();
    }
}
