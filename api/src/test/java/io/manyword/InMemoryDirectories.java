package io.manyword;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDirFactory;

/** Puts the tests' directories on tmpfs, where syncs cost nothing, unless it is missing or as small as a container's. */
final class InMemoryDirectories implements TempDirFactory {
    private static final File TMPFS = new File("/dev/shm");
    private static final long ENOUGH_BYTES = 5L << 30;

    @Override
    public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext test) throws IOException {
        return TMPFS.canWrite() && TMPFS.getUsableSpace() >= ENOUGH_BYTES
                ? Files.createTempDirectory(TMPFS.toPath(), "junit-")
                : Files.createTempDirectory("junit-");
    }
}
