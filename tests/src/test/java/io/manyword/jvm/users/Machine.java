package io.manyword.jvm.users;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.memory.Access;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Starts {@link Operator}s as other users or under other tools, and plays the administrator. */
final class Machine {
    private Machine() {}

    /** Skips the test unless the command works here. */
    static void assumeWorks(String script) throws IOException {
        assumeTrue(start(script).waitForSuccess(), "This test needs: " + script);
    }

    static void shell(String script) throws IOException {
        Shell shell = start(script);
        assertThat(shell.waitForSuccess()).as("%s: %s", script, shell.output()).isTrue();
    }

    /** @param prefix a shell command that ends in one which runs its arguments */
    static ChildJvm operator(String prefix, Jdk jdk, String classPath) {
        List<String> java = new ArrayList<>(List.of(jdk.java(), "-cp", classPath));
        java.addAll(ChildJvm.options(Access.RAW));
        return operator(prefix, java);
    }

    static ChildJvm operator(String prefix) {
        return operator(prefix, ChildJvm.java(Jdk.current(), Access.RAW));
    }

    private static ChildJvm operator(String prefix, List<String> java) {
        List<String> command = new ArrayList<>(List.of("sh", "-c", prefix + " \"$@\"", "-"));
        command.addAll(java);
        command.add(Operator.class.getName());
        return ChildJvm.start(command);
    }

    /** Copies what an operator needs, since other users may be unable to reach the build. Returns the class path. */
    static String publishClasses(Path directory) throws IOException {
        List<String> copies = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
            String name = String.valueOf(Path.of(entry).getFileName());
            if (Files.isDirectory(Path.of(entry)) || name.startsWith("agrona") || name.startsWith("manyword")) {
                Path copy = directory.resolve(copies.size() + "-" + name);
                shell("cp -RL '" + entry + "' " + copy);
                copies.add(copy.toString());
            }
        }
        shell("chmod -R a+rX " + directory);
        return String.join(File.pathSeparator, copies);
    }

    /** Each order must be answered with "ok". */
    static void order(ChildJvm operator, String... orders) {
        for (String order : orders) {
            assertThat(operator.ask(order)).as(order).isEqualTo("ok");
        }
    }

    /** Such as "61001:61000 640", and "link" in place of a link's mode. */
    static String permissions(Path path) throws IOException {
        Map<String, Object> found = Files.readAttributes(path, "unix:uid,gid,mode", NOFOLLOW_LINKS);
        int mode = (Integer) found.getOrDefault("mode", 0) & 07777;
        return found.get("uid") + ":" + found.get("gid") + " "
                + (Files.isSymbolicLink(path) ? "link" : Integer.toOctalString(mode));
    }

    /** The permissions of each file in a directory that has its real name. */
    static Map<String, String> listing(Path directory) throws IOException {
        Map<String, String> listing = new TreeMap<>();
        try (Stream<Path> files = Files.list(directory)) {
            for (Path file : files.toList()) {
                try {
                    if (!file.toString().endsWith(".blank")) {
                        listing.put(String.valueOf(file.getFileName()), permissions(file));
                    }
                } catch (NoSuchFileException deletedByACheckpoint) {
                    // Then it is not part of the listing.
                }
            }
        }
        return listing;
    }

    private record Shell(Process process, String output) {
        boolean waitForSuccess() {
            return process.onExit().join().exitValue() == 0;
        }
    }

    private static Shell start(String script) throws IOException {
        Process process = new ProcessBuilder("sh", "-ec", script)
                .redirectErrorStream(true)
                .start();
        return new Shell(process, new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8));
    }
}
