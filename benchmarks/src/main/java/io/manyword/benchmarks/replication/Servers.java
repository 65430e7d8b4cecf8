package io.manyword.benchmarks.replication;

import io.manyword.benchmarks.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Three child JVMs on loopback. Each ends when its input does, and answers each line of that with a line. */
final class Servers implements AutoCloseable {
    static final List<String> IDS = List.of("a", "b", "c");
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    final String peers;
    private final Scratch scratch;
    private final Class<?> main;
    private final Map<String, Process> processes = new HashMap<>();

    Servers(Class<?> main, String disk) throws IOException {
        this.main = main;
        scratch = new Scratch(disk);
        // Below the ports of outgoing connections, one of which could take a killed server's.
        PrimitiveIterator.OfInt ports = ThreadLocalRandom.current()
                .ints(20_000, 32_000)
                .distinct()
                .filter(Servers::isFree)
                .iterator();
        peers = IDS.stream().map(id -> id + "=127.0.0.1:" + ports.nextInt()).collect(Collectors.joining(","));
        for (String id : IDS) {
            start(id);
        }
    }

    /** Waits until some server meets the condition. */
    static String await(String what, Predicate<String> condition) {
        long start = System.nanoTime();
        while (System.nanoTime() - start < PATIENCE.toNanos()) {
            Optional<String> found = IDS.stream().filter(condition).findFirst();
            if (found.isPresent()) {
                return found.get();
            }
            LockSupport.parkNanos(2_000_000);
        }
        throw new IllegalStateException("Waited in vain for " + what);
    }

    Path directory(String id) {
        return scratch.directory().resolve(id);
    }

    void start(String id) throws IOException {
        Files.createDirectories(directory(id));
        processes.put(
                id,
                new ProcessBuilder(
                                Path.of(System.getProperty("java.home"), "bin", "java")
                                        .toString(),
                                "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED",
                                "-Xms512m",
                                "-Xmx512m",
                                "-XX:+AlwaysPreTouch",
                                "-XX:-UsePerfData",
                                "-Dslf4j.internal.verbosity=ERROR",
                                "-cp",
                                System.getProperty("java.class.path"),
                                main.getName(),
                                directory(id).toString(),
                                id,
                                peers)
                        .redirectError(ProcessBuilder.Redirect.INHERIT)
                        .start());
    }

    void kill(String id) {
        Objects.requireNonNull(processes.remove(id)).destroyForcibly().onExit().join();
    }

    String ask(String id, String question) {
        Process process = Objects.requireNonNull(processes.get(id));
        try {
            process.outputWriter().append(question).append('\n').flush();
            return Objects.requireNonNull(process.inputReader().readLine(), "The server has died");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The processor time of all three so far. */
    Duration cpu() {
        return processes.values().stream()
                .map(process -> process.info().totalCpuDuration().orElse(Duration.ZERO))
                .reduce(Duration.ZERO, Duration::plus);
    }

    @Override
    public void close() {
        List.copyOf(processes.keySet()).forEach(this::kill);
        scratch.close();
    }

    private static boolean isFree(int port) {
        try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return probe.isBound();
        } catch (IOException taken) {
            return false;
        }
    }
}
