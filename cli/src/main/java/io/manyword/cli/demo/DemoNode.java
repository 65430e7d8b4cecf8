package io.manyword.cli.demo;

import io.manyword.cli.node.NodeLog;
import io.manyword.replication.Node;
import io.manyword.replication.NodeOptions;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;

/** A node JVM. It runs until it is killed, or until its parent is. */
final class DemoNode {
    /** The demo loads every core, which must not pass for a failure. */
    private static final Duration ELECTION_TIMEOUT = Duration.ofSeconds(1);

    private DemoNode() {}

    /** The arguments are the scratch directory, the node's id and its peers. */
    public static void main(String[] arguments) throws IOException {
        Scratch scratch = new Scratch(Path.of(arguments[0]));
        Scratch own = scratch.of(arguments[1]);
        NodeLog.prepareRatis(false);
        Node node = Node.start(
                own.store(),
                NodeOptions.of(arguments[1], arguments[2], own.directory().resolve("demo.node"))
                        .electionTimeout(ELECTION_TIMEOUT));
        try (scratch;
                node) {
            // The parent never closes this pipe, so its end means that the parent died without cleaning up.
            System.in.transferTo(OutputStream.nullOutputStream());
        }
        System.exit(0);
    }
}
