package io.manyword.replication;

import io.manyword.memory.FileProblems;
import io.manyword.replication.node.LocalStore;
import io.manyword.replication.node.Steward;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.ExecutionException;

/**
 * The process, or the part of one, that keeps one copy of a store in step with the others of its group. Applications open the
 * store as usual, and need none of this module.
 *
 * <pre>{@code
 * NodeOptions options = NodeOptions.of("a", "a=127.0.0.1:7001,b=127.0.0.1:7002,c=127.0.0.1:7003", Path.of("a"));
 * try (Node node = Node.start(Path.of("a/bank.mw"), options)) {
 *     node.awaitEnd();
 * }
 * }</pre>
 *
 * <p>It tells of elections and rebuilds through the {@link System.Logger} {@code io.manyword}.
 */
public final class Node implements AutoCloseable {
    private final Steward steward;

    private Node(Steward steward) {
        this.steward = steward;
    }

    /**
     * Returns once the store exists and the node is listening. The store refuses writes until the node is elected. It is
     * created, with its journal, if need be. Of a new group's first members, one may have a store with data.
     *
     * @throws IllegalArgumentException if an address needs TLS, or the directory is another node's
     * @throws UncheckedIOException if the port, a certificate or the directory cannot be used, or the store has a node already
     * @throws io.manyword.ManywordException if the store cannot be opened with a journal
     */
    public static Node start(Path store, NodeOptions options) {
        try {
            return new Node(Steward.start(options.setupFor(store)));
        } catch (FileSystemException e) {
            throw new UncheckedIOException(
                    "Cannot start the node of " + store + ": " + FileProblems.explain(e, store), e);
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage(), e);
        }
    }

    /**
     * Takes a store out of its group, so that applications can write it without a node. Its node must not be running. The
     * store cannot go back into that group, but it can start a new one.
     *
     * @return false if it was in no group
     */
    public static boolean detach(Path store) {
        try {
            return LocalStore.detach(store);
        } catch (IOException e) {
            throw new UncheckedIOException(e.getMessage(), e);
        }
    }

    /** False once it is closed, or has stopped by itself. */
    public boolean isRunning() {
        return !steward.ended.isDone();
    }

    /**
     * Waits until the node has been closed.
     *
     * @throws UncheckedIOException with the reason, if it has stopped by itself
     */
    public void awaitEnd() throws InterruptedException {
        try {
            steward.ended.get();
        } catch (ExecutionException e) {
            Throwable cause = Objects.requireNonNull(e.getCause());
            throw cause instanceof IOException failure
                    ? new UncheckedIOException(failure.getMessage(), failure)
                    : new UncheckedIOException("The node has stopped: " + cause.getMessage(), new IOException(cause));
        }
    }

    /** Stops the node. A primary first refuses new writes, ships what is committed, and hands over to another member. */
    @Override
    public void close() {
        steward.stop();
        steward.ended.exceptionally(reportedByAwaitEnd -> null).join();
    }
}
