package io.manyword.benchmarks.tpcc;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.latency.Child;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * One round: this JVM loads a database, new JVMs warm up and are measured on it, and this JVM checks its consistency.
 *
 * @param java the command that starts a JVM, with its flags
 */
public record Tpcc(List<String> java, Scale scale, int processes, double warmupSeconds, double measuredSeconds) {
    private static final long GRACE_SECONDS = 120;

    /** The end of a period undoes compiled code, which must be compiled again before the measurement. */
    private static final int WARMUP_PARTS = 3;

    /** The rates are for a second, and of all processes together. */
    public record Outcome(String javaVersion, double transactions, double newOrders) {}

    private record Measurement(Outcome outcome, Tally tally) {}

    /** Throws {@link IllegalStateException} if the database is inconsistent afterwards. */
    public Outcome run(Contender contender, Path file) throws IOException, SQLException {
        try (Database database = Database.open(contender, file)) {
            Loader.load(database, scale);
        }
        Measurement measurement = measure(contender, file);
        try (Database database = Database.open(contender, file)) {
            Map<Integer, String> broken = Consistency.broken(database, scale, measurement.tally());
            if (!broken.isEmpty()) {
                throw new IllegalStateException("These consistency conditions fail, at these places: " + broken);
            }
        }
        return measurement.outcome();
    }

    private Measurement measure(Contender contender, Path file) throws IOException {
        List<Child> workers = new ArrayList<>();
        try {
            String javaVersion = "";
            for (int process = 0; process < processes; process++) {
                workers.add(start(contender, file, process));
                javaVersion = workers.get(process).awaitAnswer();
            }
            Tally before = Tally.NONE;
            for (int part = 0; part < WARMUP_PARTS; part++) {
                before = work(workers, warmupSeconds / WARMUP_PARTS);
            }
            long start = System.nanoTime();
            Tally after = work(workers, measuredSeconds);
            double seconds = (System.nanoTime() - start) / 1e9;
            workers.forEach(Child::finish);
            double transactions = (after.transactions() - before.transactions()) / seconds;
            return new Measurement(
                    new Outcome(javaVersion, transactions, (after.orders() - before.orders()) / seconds), after);
        } finally {
            workers.forEach(Child::close);
        }
    }

    private static Tally work(List<Child> workers, double seconds) throws IOException {
        workers.forEach(worker -> worker.tell(Long.toString(Math.round(seconds * 1e9))));
        Tally sum = Tally.NONE;
        for (Child worker : workers) {
            sum = sum.plus(Tally.parse(worker.awaitAnswer()));
        }
        return sum;
    }

    private Child start(Contender contender, Path file, int process) throws IOException {
        List<String> command = new ArrayList<>(java);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Worker.class.getName(), contender.name()));
        Stream.of(file, scale.warehouses(), scale.items(), scale.customers(), process, processes)
                .forEach(argument -> command.add(argument.toString()));
        return new Child(command, GRACE_SECONDS + Math.round(warmupSeconds + measuredSeconds));
    }
}
