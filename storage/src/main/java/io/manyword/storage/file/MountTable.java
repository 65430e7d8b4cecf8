package io.manyword.storage.file;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Finds the type of a path's file system. On Linux {@code Files.getFileStore} will not do: it needs /proc/mounts, which
 * a hardened service does not see, and of two mounts in one place it reports the lower, such as autofs under NFS.
 */
public final class MountTable {
    private static final Pattern LINE = Pattern.compile("(\\d+) (\\d+) \\S+ \\S+ (\\S+) .*? - (\\S+) .*");
    private static final Pattern ESCAPE = Pattern.compile("\\\\([0-7]{3})");

    private record Mount(String id, String parent, String point, String type) {
        boolean covers(String path) {
            return point.equals("/") || path.equals(point) || path.startsWith(point + "/");
        }
    }

    private MountTable() {}

    /** The type, such as "ext4" or "overlay", where {@code path} is or would be created. Empty if it is unknown. */
    public static Optional<String> typeOf(Path path) {
        try {
            Path existing = path.toAbsolutePath();
            // Looking inside a directory makes an automounter mount it.
            while (!Files.exists(existing.resolve(".")) && !Files.exists(existing) && existing.getParent() != null) {
                existing = StoreDraft.directoryOf(existing);
            }
            Path real = existing.toRealPath();
            try (InputStream table = new FileInputStream("/proc/self/mountinfo")) {
                return typeIn(new String(table.readAllBytes(), StandardCharsets.UTF_8), real.toString());
            } catch (IOException notLinuxOrNoProc) {
                return Optional.of(Files.getFileStore(real).type());
            }
        } catch (IOException unknown) {
            return Optional.empty();
        }
    }

    /** Descends from mount to mount as the kernel does, so a mount that another one hides is passed over. */
    static Optional<String> typeIn(String mountInfo, String realPath) {
        List<Mount> mounts = mountInfo
                .lines()
                .map(LINE::matcher)
                .filter(Matcher::matches)
                .map(line -> new Mount(line.group(1), line.group(2), unescaped(line.group(3)), line.group(4)))
                .filter(mount -> mount.covers(realPath))
                .toList();
        Set<String> ids = mounts.stream().map(Mount::id).collect(Collectors.toSet());
        Optional<String> type = Optional.empty();
        Optional<Mount> next = first(
                mounts, mount -> !ids.contains(mount.parent()) || mount.parent().equals(mount.id()));
        while (next.isPresent()) {
            String id = next.get().id();
            type = next.map(Mount::type);
            next = first(
                    mounts, mount -> mount.parent().equals(id) && !mount.id().equals(id));
        }
        return type;
    }

    private static Optional<Mount> first(List<Mount> mounts, Predicate<Mount> wanted) {
        return mounts.stream().filter(wanted).min(Comparator.comparingInt(mount -> mount.point()
                .length()));
    }

    private static String unescaped(String field) {
        return ESCAPE.matcher(field)
                .replaceAll(octal -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(octal.group(1), 8))));
    }
}
