package io.manyword.memory;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SecureDirectoryStream;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.EnumSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * The owner, group and mode of a store, which every file that is made for it gets.
 *
 * <p>A file begins empty and private, under a name that nobody else uses, and gets its data and its real name only
 * after its permissions. Only root can give a file away, and only a member can give it to a group. A file that stays
 * in another group gives that group, and everyone else, just what the store gives to both. A file's own user can
 * always read and write it. No change follows a symbolic link in the file's place.
 */
public record FilePermissions(int owner, int group, int mode) {
    private static final int OWNER_READ_WRITE = 0600;
    private static final int GROUP_READ_WRITE = 0060;
    private static final int OTHERS_READ_WRITE = 0006;
    private static final int STICKY = 01000;
    private static final int SET_GROUP_ID = 02000;

    public static FilePermissions of(Path path, LinkOption... options) throws IOException {
        return from(Files.readAttributes(path, "unix:uid,gid,mode", options));
    }

    /** A link, or anything else but a regular file, counts as no file. */
    public static FilePermissions ofRegularFile(Path path) throws IOException {
        Map<String, Object> found = Files.readAttributes(path, "unix:uid,gid,mode,isRegularFile", NOFOLLOW_LINKS);
        if (!Boolean.TRUE.equals(found.get("isRegularFile"))) {
            throw new NoSuchFileException(path.toString());
        }
        return from(found);
    }

    /** In a sticky directory, such as /tmp, a user can rename and delete only its own files. */
    public static boolean isSticky(Path directory) throws IOException {
        return ((Integer) Files.getAttribute(directory, "unix:mode") & STICKY) != 0;
    }

    /** Whether new files in the directory get its group, even from a user who is not a member. */
    public static boolean passesGroupOn(Path directory) throws IOException {
        return ((Integer) Files.getAttribute(directory, "unix:mode") & SET_GROUP_ID) != 0;
    }

    /**
     * Makes sure that there is a file which all users of the store can share. A new one is empty, and its name is not
     * synced. It does not open a file that exists, so it drops no lock.
     */
    public void createIfAbsent(Path path) throws IOException {
        if (!Files.exists(path, NOFOLLOW_LINKS)) {
            try {
                Blanks.use(path, blank -> {
                    createShared(blank);
                    link(blank, path);
                });
            } catch (FileAlreadyExistsException rivalWon) {
                // Its file is as good.
            }
        }
    }

    /** As {@link #createCopy}, but fails if the store's owner could not use the file. */
    public FilePermissions createShared(Path path) throws IOException {
        FilePermissions made = createCopy(path);
        // Other users' groups are unknown here, so the owner is taken to be in the store's group.
        boolean ownerCanUseIt = made.owner == owner
                || owner == 0
                || (made.mode & GROUP_READ_WRITE) == GROUP_READ_WRITE
                || (made.mode & OTHERS_READ_WRITE) == OTHERS_READ_WRITE;
        if (!ownerCanUseIt) {
            Blanks.remove(path);
            throw new RefusedFileException("the store has " + this + ", and this process can give its files in "
                    + Blanks.directoryOf(path) + " only " + made + ", which would lock the store's owner out."
                    + " Run it as that owner, or as a member of the store's group once the group may write the store.");
        }
        return made;
    }

    /**
     * Creates an empty file under a name that nobody else uses yet.
     *
     * @return the permissions that it got
     */
    public FilePermissions createCopy(Path path) throws IOException {
        Blanks.createPrivate(path);
        try {
            FilePermissions made = giveTo(path, mode | OWNER_READ_WRITE);
            if ((made.mode & ~modeIn(made.group, mode) & (GROUP_READ_WRITE | OTHERS_READ_WRITE)) != 0) {
                throw new RefusedFileException("the file system of " + Blanks.directoryOf(path) + " gives every file "
                        + made + ", which would let in users whom the store keeps out (" + this
                        + "). Use a file system that keeps permissions.");
            }
            return made;
        } catch (IOException e) {
            Blanks.remove(path);
            throw e;
        }
    }

    /** Creates the directory, whose parent must exist, unless it is there. Whoever may read the store may enter it. */
    public void createDirectoryIfAbsent(Path path) throws IOException {
        try {
            if (!Files.isDirectory(path)) {
                Blanks.use(path, blank -> {
                    // A later change of mode would clear the set-group-id bit that it inherits.
                    Path parent = Blanks.directoryOf(path);
                    int first = passesGroupOn(parent) && of(parent).group == group ? forDirectory().mode : 0700;
                    Files.createDirectory(blank, PosixFilePermissions.asFileAttribute(asSet(first)));
                    giveTo(blank, forDirectory().mode);
                    // A late rename can replace a rival's directory only while that is empty.
                    Files.move(blank, path);
                });
            }
        } catch (FileSystemException e) {
            if (!Files.isDirectory(path)) {
                throw e;
            }
        }
    }

    /** Creates a symbolic link under a name that nobody else uses yet. Links have no mode. */
    public void createSymbolicLink(Path link, Path target) throws IOException {
        Files.createSymbolicLink(link, target);
        tryToSet(link, "unix:gid", group);
        tryToSet(link, "unix:uid", owner);
    }

    public FilePermissions forDirectory() {
        return new FilePermissions(owner, group, mode | 0700 | (mode & 0044) >> 2);
    }

    /**
     * Lets an existing file follow a change of the store's group or mode, if this process may. Only files of the store's
     * owner change, and none changes hands, so nothing that the owner plants makes root give it more than it has. This
     * opens and closes the file, which drops the process's locks on it.
     */
    public void update(Path path) {
        try {
            FilePermissions old = of(path, NOFOLLOW_LINKS);
            int wanted = mode | OWNER_READ_WRITE;
            if (old.owner == owner && (old.group != group || old.mode != wanted) && !Files.isSymbolicLink(path)) {
                if (old.group != group) {
                    // The new group must not have the old one's rights even for a moment.
                    tryToSetMode(path, modeIn(old.group, wanted));
                }
                if (old.group == group || tryToSet(path, "unix:gid", group)) {
                    tryToSetMode(path, wanted);
                }
            }
        } catch (IOException e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not update " + path, e);
        }
    }

    @Override
    public String toString() {
        return "owner " + Integer.toUnsignedString(owner) + ", group " + Integer.toUnsignedString(group) + " and mode "
                + String.format("%03o", mode);
    }

    private void link(Path blank, Path path) throws IOException {
        try {
            Blanks.link(blank, path);
        } catch (RefusedFileException noHardLinks) {
            // Such file systems, as a rule, give all files one owner and mode, so the file is right from the start.
            Blanks.createPrivate(path);
            giveTo(path, mode | OWNER_READ_WRITE);
        }
    }

    /** The owner goes last, since a process may be allowed to give files away but not to change those of others. */
    private FilePermissions giveTo(Path path, int wanted) throws IOException {
        FilePermissions first = of(path, NOFOLLOW_LINKS);
        boolean inGroup = first.group == group || tryToSet(path, "unix:gid", group);
        int allowed = inGroup ? wanted : modeIn(first.group, wanted);
        if (first.mode != allowed) {
            tryToSetMode(path, allowed);
        }
        if (first.owner != owner) {
            tryToSet(path, "unix:uid", owner);
        }
        if (Files.isSymbolicLink(path)) {
            throw new RefusedFileException("another program put a symbolic link in the place of " + path
                    + ". Stop that program, and try again.");
        }
        return of(path, NOFOLLOW_LINKS);
    }

    private int modeIn(int actualGroup, int wanted) {
        int common = wanted & (wanted >> 3) & 7;
        return actualGroup == group ? wanted : (wanted & 0700) | common << 3 | common;
    }

    private static boolean tryToSet(Path path, String attribute, int id) throws IOException {
        try {
            Files.setAttribute(path, attribute, id, NOFOLLOW_LINKS);
            return true;
        } catch (NoSuchFileException gone) {
            throw gone;
        } catch (FileSystemException notAllowed) {
            return false;
        }
    }

    /** Through the directory where that is possible, because the plain view of JDK 25 follows links despite the option. */
    private static void tryToSetMode(Path path, int mode) throws IOException {
        try (DirectoryStream<Path> directory = Files.newDirectoryStream(Blanks.directoryOf(path))) {
            PosixFileAttributeView view = directory instanceof SecureDirectoryStream<Path> secure
                    ? secure.getFileAttributeView(path.getFileName(), PosixFileAttributeView.class, NOFOLLOW_LINKS)
                    : Files.getFileAttributeView(path, PosixFileAttributeView.class, NOFOLLOW_LINKS);
            try {
                view.setPermissions(asSet(mode));
            } catch (FileSystemException notAllowed) {
                // Callers look at the mode that the file has afterwards.
            }
        }
    }

    private static Set<PosixFilePermission> asSet(int mode) {
        Set<PosixFilePermission> set = EnumSet.noneOf(PosixFilePermission.class);
        int bit = 0400;
        for (PosixFilePermission permission : PosixFilePermission.values()) {
            if ((mode & bit) != 0) {
                set.add(permission);
            }
            bit >>= 1;
        }
        return set;
    }

    private static FilePermissions from(Map<String, Object> found) {
        return new FilePermissions(number(found, "uid"), number(found, "gid"), number(found, "mode") & 0777);
    }

    private static int number(Map<String, Object> attributes, String name) {
        return (Integer) Objects.requireNonNull(attributes.get(name));
    }
}
