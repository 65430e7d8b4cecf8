package io.manyword.benchmarks.replication;

import io.manyword.replication.Node;
import io.manyword.replication.NodeOptions;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.logging.Level;
import java.util.logging.Logger;

/** A node with the default options. */
final class NodeMain {
    /** Held here, because the JDK forgets a logger that nobody refers to, and its level with it. */
    private static final Logger LIBRARY = Logger.getLogger("io.manyword");

    private NodeMain() {}

    /** The arguments are the directory, the id and the peers. */
    public static void main(String[] arguments) throws IOException {
        ReplicationCommand.silenceRatis();
        LIBRARY.setLevel(Level.SEVERE);
        Path directory = Path.of(arguments[0]);
        Node node = Node.start(storeIn(directory), NodeOptions.of(arguments[1], arguments[2], directory));
        try (node) {
            System.in.transferTo(OutputStream.nullOutputStream());
        }
        System.exit(0);
    }

    static Path storeIn(Path directory) {
        return directory.resolve("bank.mw");
    }
}
