package io.manyword.replication;

import static org.assertj.core.api.Assertions.assertThatCode;

import io.manyword.replication.wire.Threads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A node in a JVM of its own, which ends when its parent does. */
public final class NodeProcess {
    private NodeProcess() {}

    /** The directory, the id, the peers, the election timeout in milliseconds, the log's bytes, and whether it is in a namespace. */
    public static void main(String[] arguments) throws IOException {
        Path directory = Path.of(arguments[0]);
        NodeOptions options = NodeOptions.of(arguments[1], arguments[2], directory)
                .electionTimeout(Duration.ofMillis(Long.parseLong(arguments[3])))
                .logBytes(Long.parseLong(arguments[4]));
        Node node = Node.start(
                directory.resolve("store.mw"),
                Boolean.parseBoolean(arguments[5]) ? options.security(Security.insecure()) : options);
        Threads.start("parent", () -> {
            try (node) {
                System.in.read();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        assertThatCode(node::awaitEnd).doesNotThrowAnyException();
        System.exit(0);
    }

    /**
     * Its output goes to a file beside the directory.
     *
     * @param namespace the command that enters a network namespace of the caller's own making, or empty for loopback
     */
    static Process start(
            List<String> namespace, Path directory, String peers, Duration electionTimeout, long logBytes) {
        String id = directory.getFileName().toString();
        List<String> command = new ArrayList<>(namespace);
        command.addAll(java(
                NodeProcess.class,
                directory.toString(),
                id,
                peers,
                Long.toString(electionTimeout.toMillis()),
                Long.toString(logBytes),
                Boolean.toString(!namespace.isEmpty())));
        try {
            return new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(
                            directory.resolveSibling(id + ".out").toFile()))
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The command for a small JVM that starts quickly. */
    static List<String> java(Class<?> main, String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx192m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-Djava.util.logging.SimpleFormatter.format=%1$tT.%1$tL %5$s%6$s%n",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
        command.addAll(List.of(arguments));
        return command;
    }

    static Process start(LocalGroup group, String id) {
        return start(List.of(), group.directory(id), group.peersOf(id), LocalGroup.ELECTION_TIMEOUT, 1 << 20);
    }
}
