package io.manyword.benchmarks.replication;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.ratis.client.RaftClient;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The program behind {@code benchmarks/run replication}. The table goes to standard output, and progress to standard error. */
@Command(
        name = "benchmarks/run replication",
        sortOptions = false,
        description =
                "Measures three nodes on loopback and three bare Ratis servers in turn, and prints a Markdown table.")
public final class ReplicationCommand implements Callable<Integer> {
    /** Held here, because the JDK forgets a logger that nobody refers to, and its level with it. */
    private static final Logger RATIS = Logger.getLogger("org.apache.ratis");

    @Option(names = "--rounds", paramLabel = "N", description = "Each has new JVMs (default: 3).")
    int rounds = 3;

    @Option(
            names = "--warmup",
            paramLabel = "N",
            description =
                    "Seconds before each measurement (default: 20). Until the compilers of all the JVMs are done, they take a third of the processors.")
    int warmUpSeconds = 20;

    @Option(names = "--seconds", paramLabel = "N", description = "Of each measurement (default: 10).")
    int seconds = 10;

    @Option(names = "--failovers", paramLabel = "N", description = "In each round (default: 3).")
    int failovers = 3;

    @Option(
            names = "--disk",
            paramLabel = "DIR",
            description = "Where the stores, journals and logs go (default: the temporary directory).")
    String disk = System.getProperty("java.io.tmpdir");

    @Option(names = "--help", usageHelp = true, description = "Show this help.")
    boolean help;

    private final Map<String, List<Double>> figures = new TreeMap<>();

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new ReplicationCommand()).execute(arguments));
    }

    static void silenceRatis() {
        RATIS.setLevel(Level.OFF);
    }

    @Override
    public Integer call() throws IOException {
        silenceRatis();
        for (int round = 1; round <= rounds; round++) {
            System.err.println("replication: round " + round + " of " + rounds);
            measure(Duration.ofSeconds(warmUpSeconds), Duration.ofSeconds(seconds));
        }
        System.out.println("| Figure | Median (least-greatest) |\n|---|--:|");
        figures.forEach((name, values) -> {
            Collections.sort(values);
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %,.2f (%,.2f-%,.2f) |%n",
                    name,
                    values.get(values.size() / 2),
                    values.get(0),
                    values.get(values.size() - 1));
        });
        System.out.println("\nJava " + Runtime.version() + ", "
                + Runtime.getRuntime().availableProcessors() + " processors, files on "
                + Files.getFileStore(Path.of(disk)).type() + ".");
        return 0;
    }

    private void measure(Duration warmUp, Duration time) throws IOException {
        double bareBytes;
        double bareOwn;
        double bareClient;
        try (Servers bare = new Servers(BareRatis.class, disk);
                RaftClient client = BareRatis.clientOf(bare.peers)) {
            String leader = Servers.await("a leader", id -> Boolean.parseBoolean(bare.ask(id, "leads")));
            bare.ask(leader, "stream " + warmUp);
            Duration before = bare.cpu();
            bareBytes = Double.parseDouble(bare.ask(leader, "stream " + time));
            note("Stream: bare Ratis, MB/s", bareBytes / 1e6);
            note(
                    "Stream: bare Ratis, the servers' CPU ms for each MB",
                    bare.cpu().minus(before).toMillis() / (bareBytes / 1e6 * seconds));
            bareOwn = Double.parseDouble(bare.ask(leader, "round-trips " + warmUp + " " + time));
            bareClient = Timing.median(time, time, () -> send(client));
            note("Round trip: bare Ratis from the leader's own JVM, p50 µs", bareOwn);
            note("Round trip: bare Ratis from a client in another JVM, p50 µs", bareClient);
        }
        try (Servers nodes = new Servers(NodeMain.class, disk);
                ReplicatedBank bank = new ReplicatedBank(nodes)) {
            bank.stream(warmUp);
            Duration before = nodes.cpu();
            long start = System.nanoTime();
            ReplicatedBank.Run run = bank.stream(time);
            note(
                    "Stream: Manyword, the nodes' CPU ms for each MB of journal",
                    nodes.cpu().minus(before).toMillis() / (run.bytesPerSecond() * (System.nanoTime() - start) / 1e15));
            note("Stream: Manyword, million transfers a second", run.transfersPerSecond() / 1e6);
            note("Stream: Manyword, MB/s of journal, before packing", run.bytesPerSecond() / 1e6);
            double sent = run.bytesPerSecond()
                    * Packing.ratioIn(nodes.directory(Servers.IDS.get(0)).resolve("log"));
            note("Stream: Manyword, MB/s given to Ratis, after packing", sent / 1e6);
            note("Stream: Manyword, most MB unconfirmed", run.unconfirmedBytes() / 1e6);
            note("Stream: Manyword, most MB that a replica had not applied", run.unappliedBytes() / 1e6);
            note("Stream: times bare Ratis, in bytes given to Ratis", sent / bareBytes);
            note("Stream: times bare Ratis, in bytes of journal before packing", run.bytesPerSecond() / bareBytes);
            double roundTrip = bank.roundTrip(warmUp, time);
            note("Round trip: commit and awaitReplicated, p50 µs", roundTrip);
            note("Round trip: times bare Ratis from the leader's own JVM", roundTrip / bareOwn);
            note("Round trip: times bare Ratis from a client", roundTrip / bareClient);
            for (int failover = 0; failover < failovers; failover++) {
                note("Failover: seconds from the kill to the next confirmed commit", bank.failOver());
            }
        }
    }

    private static void send(RaftClient client) {
        try {
            client.io().send(Message.valueOf(ByteString.copyFrom(new byte[BareRatis.SMALL_BYTES])));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void note(String name, double value) {
        figures.computeIfAbsent(name, unused -> new ArrayList<>()).add(value);
    }
}
