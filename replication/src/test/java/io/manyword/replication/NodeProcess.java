package io.manyword.replication;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;

/** A node in a JVM of its own, which ends when its parent does. */
public final class NodeProcess {
    private NodeProcess() {}

    /** The store, the id, the peers, the directory, and the election timeout in milliseconds. */
    public static void main(String[] arguments) throws IOException {
        NodeOptions options = NodeOptions.of(arguments[1], arguments[2], Path.of(arguments[3]))
                .electionTimeout(Duration.ofMillis(Long.parseLong(arguments[4])));
        try (Node node = Node.start(Path.of(arguments[0]), options)) {
            System.in.read();
            System.out.println("Stopping; running until now: " + node.isRunning());
        }
    }

    static Process start(LocalGroup group, String id) {
        try {
            return new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-Xmx128m",
                            "-XX:+UseSerialGC",
                            "-XX:TieredStopAtLevel=1",
                            "-cp",
                            System.getProperty("java.class.path"),
                            NodeProcess.class.getName(),
                            group.path(id).toString(),
                            id,
                            group.peersOf(id),
                            group.directory(id).toString(),
                            Long.toString(LocalGroup.ELECTION_TIMEOUT.toMillis()))
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(
                            group.root.resolve(id + ".out").toFile()))
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
