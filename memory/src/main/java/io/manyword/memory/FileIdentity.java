package io.manyword.memory;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;

/** What a file is, whatever its name. The kernel gives no other file this identity while any process has it open. */
public record FileIdentity(long device, long inode) {
    public static FileIdentity of(Path path) throws IOException {
        try {
            Map<String, Object> attributes = Files.readAttributes(path, "unix:dev,ino");
            return new FileIdentity((Long) Objects.requireNonNull(attributes.get("dev")), (Long)
                    Objects.requireNonNull(attributes.get("ino")));
        } catch (UnsupportedOperationException e) {
            throw new IOException(path + " is not on a POSIX file system, which a store needs", e);
        }
    }

    public boolean isAt(Path path) {
        try {
            return equals(of(path));
        } catch (IOException gone) {
            return false;
        }
    }
}
