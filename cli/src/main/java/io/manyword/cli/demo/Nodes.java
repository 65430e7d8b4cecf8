package io.manyword.cli.demo;

import io.manyword.InvalidStoreException;
import io.manyword.ManywordException;
import io.manyword.ReplicationStatus;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.FailureException;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The demo's node JVMs on loopback, and the parent's own hold on the store beside each. */
final class Nodes {
    private static final long POLL_NANOS = 5_000_000;

    /** Two minutes or more. Polls are counted, not time, so that suspending the whole demo does not fail it. */
    private static final int MAX_POLLS = 24_000;

    /** Below those that kernels give to outgoing connections, one of which could take a killed node's port. */
    private static final int FIRST_PORT = 20_000;

    private static final int PORTS = 12_000;

    final List<String> ids;
    private final Scratch scratch;
    private final Cleanup cleanup;
    private final String peers;
    private final Map<String, Running> running = new HashMap<>();
    private final Map<String, Store> stores = new HashMap<>();

    private record Running(Process process) implements Closeable {
        @Override
        public void close() {
            process.toHandle().destroyForcibly();
            process.onExit().join();
        }
    }

    Nodes(Scratch scratch, int count, Cleanup cleanup) throws IOException {
        this.scratch = scratch;
        this.cleanup = cleanup;
        ids = IntStream.range(0, count)
                .mapToObj(number -> Character.toString('a' + number))
                .toList();
        PrimitiveIterator.OfInt ports = ThreadLocalRandom.current()
                .ints(PORTS, FIRST_PORT, FIRST_PORT + PORTS)
                .distinct()
                .filter(Nodes::isFree)
                .iterator();
        if (!ports.hasNext()) {
            throw new FailureException(
                    "The demo cannot listen on 127.0.0.1. Bring up the loopback interface, or leave out --nodes.");
        }
        peers = ids.stream().map(id -> id + "=127.0.0.1:" + ports.nextInt()).collect(Collectors.joining(","));
        for (String id : ids) {
            Files.createDirectory(scratch.of(id).directory());
            start(id);
        }
    }

    void start(String id) throws IOException {
        running.put(
                id,
                cleanup.open(() -> new Running(
                        WorkerProcess.java(DemoNode.class, scratch.directory().toString(), id, peers)
                                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                                        logOf(id).toFile()))
                                .start())));
    }

    /** Sends SIGKILL, waits for the death, and returns the process's id. */
    long kill(String id) throws IOException {
        Running node = Objects.requireNonNull(running.remove(id));
        cleanup.close(node);
        return node.process().pid();
    }

    /** The node's store, opened again if the node has replaced it. */
    Store store(String id) throws IOException {
        Store known = stores.get(id);
        if (known == null) {
            known = cleanup.open(
                    () -> Store.open(
                            scratch.of(id).store(), StoreOptions.defaults().mustExist(true)),
                    Store::close);
            stores.put(id, known);
        }
        try {
            known.counters();
            return known;
        } catch (InvalidStoreException replaced) {
            stores.remove(id);
            return store(id);
        }
    }

    /** Something that is tried until it gives a value. */
    interface Attempt<T> {
        @Nullable
        T run() throws IOException;
    }

    /** A store that refuses, or is being replaced, is only a reason to try again. */
    <T> T await(String what, Attempt<T> attempt) throws IOException {
        String last = "";
        for (int polls = 0; polls < MAX_POLLS; polls++) {
            for (Map.Entry<String, Running> node : running.entrySet()) {
                if (!node.getValue().process().isAlive()) {
                    throw new FailureException("The node " + node.getKey() + " failed: "
                            + Files.readString(logOf(node.getKey())).strip());
                }
            }
            try {
                T value = attempt.run();
                if (value != null) {
                    return value;
                }
            } catch (ManywordException | NoSuchElementException e) {
                last = " (" + e.getMessage() + ")";
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
        throw new FailureException("The demo waited in vain for " + what + last
                + ". Unless the machine is overloaded, this is a bug in Manyword.");
    }

    String awaitPrimary() throws IOException {
        return await("a primary", () -> {
            for (String id : running.keySet()) {
                if (Files.exists(scratch.of(id).store()) && store(id).isPrimary()) {
                    return id;
                }
            }
            return null;
        });
    }

    /** Whether every node runs and follows one primary, so that the group can spare one. */
    boolean areAllInStep() throws IOException {
        Set<Long> terms = new HashSet<>();
        for (String id : ids) {
            if (Files.notExists(scratch.of(id).store())) {
                return false;
            }
            ReplicationStatus status = store(id).replication();
            boolean hasRole =
                    status.role() == ReplicationStatus.Role.PRIMARY || status.role() == ReplicationStatus.Role.REPLICA;
            if (!status.isNodeRunning() || !hasRole) {
                return false;
            }
            terms.add(status.term());
        }
        return terms.size() == 1;
    }

    private Path logOf(String id) {
        return scratch.of(id).directory().resolve("demo.node.log");
    }

    private static boolean isFree(int port) {
        try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return probe.isBound();
        } catch (IOException taken) {
            return false;
        }
    }
}
