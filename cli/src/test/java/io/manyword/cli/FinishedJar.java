package io.manyword.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;

/** Copies of the finished jar, with an archive of its loaded classes that halves the start of a JVM. */
final class FinishedJar {
    static final String NAME = "copy.jar";

    private static final String ARCHIVE = "copy.jsa";

    /** For a JVM of this JDK that runs in a copy's directory. */
    static final String USE_ARCHIVE = "-XX:SharedArchiveFile=" + ARCHIVE;

    private static Path archive;

    private FinishedJar() {}

    static synchronized void copyTo(Path directory) throws Exception {
        if (archive == null) {
            archive = makeArchive();
        }
        copyJarTo(directory);
        Files.copy(archive, directory.resolve(ARCHIVE));
    }

    /** An archive fits any jar with the same relative path, size and time. */
    private static void copyJarTo(Path directory) throws Exception {
        Files.copy(Path.of("target/manyword.jar"), directory.resolve(NAME), StandardCopyOption.COPY_ATTRIBUTES);
    }

    private static Path makeArchive() throws Exception {
        Path scratch = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "archive");
        copyJarTo(scratch);
        Files.writeString(scratch.resolve("in.csv"), "id,v\n1,2\n");
        List<String> command = Child.java(
                "-XX:ArchiveClassesAtExit=" + ARCHIVE, "-jar", NAME, "import", "a.mw", "t", "in.csv", "--key=id");
        try (Child child = Child.start(scratch, Map.of(), command)) {
            child.assertExit(0);
        }
        Files.delete(scratch.resolve(NAME));
        return scratch.resolve(ARCHIVE);
    }
}
