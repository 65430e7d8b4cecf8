package io.manyword.replication;

import static io.manyword.replication.LocalGroup.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.ReplicationStatus;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.internal.Internals;
import io.manyword.replication.wire.Threads;
import io.manyword.storage.replica.Audit;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The program behind {@code tests/replication-soak}: nodes in network namespaces, whose primary suffers one fault after another. */
public final class NamespaceSoak {
    private static final Duration ELECTION_TIMEOUT = Duration.ofMillis(400);

    /** So small that a member which has been away often needs a copy. */
    private static final long LOG_BYTES = 256 * 1024;

    private enum Fault {
        KILL,
        WIPE,
        PAUSE,
        PARTITION,
        OUTGOING_LOSS,
        INCOMING_LOSS
    }

    /** What happens to a second application on the primary, before the primary's own fault. */
    private enum Neighbour {
        NONE,
        KILLED,
        PAUSED
    }

    private final List<String> ids;
    private final Path root;
    private final Namespaces network;
    private final Map<String, Process> nodes = new HashMap<>();
    private final Map<String, SoakWriter> writers = new HashMap<>();
    private final SoakWriter.Confirmations confirmations = new SoakWriter.Confirmations();
    private Process neighbour;

    private NamespaceSoak(List<String> ids, Path root, Namespaces network) {
        this.ids = ids;
        this.root = root;
        this.network = network;
    }

    /** The arguments are the number of failovers, a seed for the order of the faults, and the number of nodes. */
    public static void main(String[] arguments) throws IOException {
        int failovers = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 100;
        long seed = arguments.length > 1 ? Long.parseLong(arguments[1]) : System.nanoTime();
        List<String> ids =
                List.of("a", "b", "c", "d", "e").subList(0, arguments.length > 2 ? Integer.parseInt(arguments[2]) : 3);
        Path root = Files.createTempDirectory("manyword-soak-");
        System.out.println("Seed " + seed + ". The stores and the nodes' output are in " + root
                + ", and stay there after a failure.");
        try (Namespaces network = new Namespaces(ids)) {
            NamespaceSoak soak = new NamespaceSoak(ids, root, network);
            try {
                soak.run(failovers, new SplittableRandom(seed));
            } finally {
                Stream.concat(soak.nodes.values().stream(), Stream.ofNullable(soak.neighbour))
                        .forEach(node -> node.destroyForcibly().onExit().join());
            }
            soak.writers.values().forEach(writer -> writer.store().close());
            if (soak.linesWith("stands still") > 0) {
                System.out.println("The nodes' output stays in " + root + ", to show why a server stood still.");
                return;
            }
        }
        org.apache.ratis.util.FileUtils.deleteFully(root);
    }

    private void run(int failovers, SplittableRandom random) throws IOException {
        for (String id : ids) {
            start(id);
            writers.put(id, new SoakWriter(id, path(id), confirmations));
            Threads.start("writer", writers.get(id));
        }
        Map<Fault, List<Double>> seconds = new EnumMap<>(Fault.class);
        for (int round = 1; round <= failovers; round++) {
            Neighbour fate = Neighbour.values()[random.nextInt(Neighbour.values().length)];
            Fault fault = Fault.values()[random.nextInt(Fault.values().length)];
            // A process that runs on in a deleted directory would be another kind of fault.
            fate = fault == Fault.WIPE && fate == Neighbour.PAUSED ? Neighbour.KILLED : fate;
            stopNeighbour(fate, random);
            String primary = awaitConfirmation(System.nanoTime(), "");
            // Five nodes survive the loss of another.
            List<String> others = ids.stream().filter(id -> !id.equals(primary)).toList();
            List<String> alsoKilled = ids.size() < 5 ? List.of() : List.of(others.get(random.nextInt(others.size())));
            long start = System.nanoTime();
            for (String id : alsoKilled) {
                inflict(Fault.KILL, id, true);
            }
            inflict(fault, primary, true);
            String successor = awaitConfirmation(start, primary);
            double taken = (System.nanoTime() - start) / 1e9;
            seconds.computeIfAbsent(fault, unused -> new ArrayList<>()).add(taken);
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(random.nextInt(random.nextInt(5) == 0 ? 2_000 : 200)));
            inflict(fault, primary, false);
            for (String id : alsoKilled) {
                inflict(Fault.KILL, id, false);
            }
            checkStoresEndEqual();
            if (fate == Neighbour.PAUSED) {
                wakeNeighbour();
                checkStoresEndEqual();
            }
            System.out.printf(
                    Locale.ROOT,
                    "%3d  %-13s of %s, neighbour %-6s: %s confirmed after %.2f s; %,d commits confirmed so far%n",
                    round,
                    fault,
                    primary,
                    fate,
                    successor,
                    taken,
                    confirmations.tokens.size());
        }
        writers.values().forEach(writer -> writer.resting = true);
        ids.forEach(id ->
                assertThat(Store.verify(path(id), StoreOptions.defaults())).isEmpty());
        seconds.forEach((fault, times) -> {
            Collections.sort(times);
            System.out.printf(
                    Locale.ROOT,
                    "%-13s %3d times, median %.2f s, longest %.2f s%n",
                    fault,
                    times.size(),
                    times.get(times.size() / 2),
                    times.get(times.size() - 1));
        });
        System.out.println("Passed " + failovers + " failovers, with " + confirmations.primaries.size()
                + " terms in which commits were confirmed, and " + filesEndingIn(".jsonl")
                + " files of undone commits.");
        System.out.println("Members came back behind the trimmed log " + linesWith("no longer reaches back")
                + " times, and restarted a Raft server that stood still " + linesWith("stands still") + " times.");
    }

    /** The confirmation that follows shows that it holds nobody up. */
    private void stopNeighbour(Neighbour fate, SplittableRandom random) throws IOException {
        if (fate == Neighbour.NONE) {
            return;
        }
        neighbour = SoakNeighbour.start(path(awaitConfirmation(System.nanoTime(), "")));
        LockSupport.parkNanos(TimeUnit.MICROSECONDS.toNanos(random.nextInt(100_000)));
        if (fate == Neighbour.KILLED) {
            neighbour.destroyForcibly().onExit().join();
        } else {
            signal(neighbour, "STOP");
        }
    }

    /** Its store was deposed meanwhile, and perhaps replaced. It ends at its next line, should that store lead again. */
    private void wakeNeighbour() throws IOException {
        neighbour.getInputStream().close();
        signal(neighbour, "CONT");
        eventually("the neighbour has ended", () -> !neighbour.isAlive());
        assertThat(neighbour.exitValue()).as("the neighbour's exit status").isZero();
    }

    private static void signal(Process process, String name) {
        if (process.isAlive()) {
            Namespaces.run(List.of("sh", "-c", "kill -" + name + " " + process.pid()));
        }
    }

    private void inflict(Fault fault, String victim, boolean begins) throws IOException {
        List<String> others = ids.stream().filter(id -> !id.equals(victim)).toList();
        boolean kills = fault == Fault.KILL || fault == Fault.WIPE;
        if (kills && begins) {
            nodes.remove(victim).destroyForcibly().onExit().join();
        } else if (kills) {
            if (fault == Fault.WIPE) {
                writers.get(victim).wipe();
            }
            start(victim);
        } else if (fault == Fault.PAUSE) {
            signal(nodes.get(victim), begins ? "STOP" : "CONT");
        }
        if (fault == Fault.PARTITION || fault == Fault.OUTGOING_LOSS) {
            others.forEach(other -> network.lose(victim, other, begins));
        }
        if (fault == Fault.PARTITION || fault == Fault.INCOMING_LOSS) {
            others.forEach(other -> network.lose(other, victim, begins));
        }
    }

    /** The node, other than that one, on which a commit that began after that time has been confirmed. */
    private String awaitConfirmation(long after, String except) {
        return eventually("a commit is confirmed", () -> {
            checkNothingWentWrong();
            return ids.stream()
                    .filter(id -> !id.equals(except) && writers.get(id).lastConfirmedStart - after > 0)
                    .findFirst()
                    .orElse(null);
        });
    }

    /** The victim rejoins under load. Only then do the writers rest. */
    private void checkStoresEndEqual() throws IOException {
        eventually("one primary leads all the others", () -> {
            checkNothingWentWrong();
            List<ReplicationStatus> all = ids.stream()
                    .map(id -> writers.get(id).store().replication())
                    .toList();
            return all.stream().map(ReplicationStatus::term).distinct().count() == 1
                    && all.stream()
                                    .filter(status -> status.role() == ReplicationStatus.Role.REPLICA)
                                    .count()
                            == ids.size() - 1;
        });
        writers.values().forEach(writer -> writer.resting = true);
        Map<Long, Long> confirmed = Map.copyOf(confirmations.tokens);
        eventually("the stores are equal", () -> {
            checkNothingWentWrong();
            return ids.stream()
                            .map(id -> new Audit(
                                            Internals.storageOf(writers.get(id).store()))
                                    .sums.join())
                            .distinct()
                            .count()
                    == 1;
        });
        // A primary that is deposed just now is replaced, which is the only reason to look again.
        eventually("the stores are checked", () -> {
            SoakWriter.checkHasAll(writers.get(ids.get(0)).store(), confirmed);
            SoakNeighbour.checkBalances(writers.get(ids.get(0)).store());
            return true;
        });
        assertThat(filesEndingIn(".mw"))
                .as("the stores, and the snapshots of any that diverged")
                .isEqualTo(ids.size());
        writers.values().forEach(writer -> writer.resting = false);
    }

    private void checkNothingWentWrong() {
        if (!confirmations.violations.isEmpty()) {
            throw new AssertionError("A writer failed", confirmations.violations.peek());
        }
        nodes.forEach((id, node) ->
                assertThat(node.isAlive()).as("whether node %s is alive", id).isTrue());
    }

    private long filesEndingIn(String suffix) throws IOException {
        long count = 0;
        for (String id : ids) {
            try (Stream<Path> files = Files.list(root.resolve(id))) {
                count += files.filter(file -> file.toString().endsWith(suffix)).count();
            }
        }
        return count;
    }

    /** In the output of all nodes. */
    private long linesWith(String text) throws IOException {
        long count = 0;
        for (String id : ids) {
            try (Stream<String> lines = Files.lines(root.resolve(id + ".out"), StandardCharsets.ISO_8859_1)) {
                count += lines.filter(line -> line.contains(text)).count();
            }
        }
        return count;
    }

    private void start(String id) {
        String peers = ids.stream()
                .map(peer -> peer + "=" + network.address(peer) + ":7001")
                .collect(Collectors.joining(","));
        nodes.put(id, NodeProcess.start(network.enter(id), root.resolve(id), peers, ELECTION_TIMEOUT, LOG_BYTES));
    }

    private Path path(String id) {
        return root.resolve(id).resolve("store.mw");
    }
}
