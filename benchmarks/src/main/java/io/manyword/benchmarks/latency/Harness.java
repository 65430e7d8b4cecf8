package io.manyword.benchmarks.latency;

import io.manyword.benchmarks.Contender;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;

/**
 * Runs a scenario in two new JVMs: a warm-up, the measurement, and an audit.
 *
 * @param java the command that starts a JVM, with its flags
 * @param rate operations a second, for each JVM that keeps to a timetable
 */
public record Harness(List<String> java, int rate, double warmupSeconds, double measuredSeconds) {
    private static final long NOTICE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
    private static final long PAUSE_PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long GRACE_SECONDS = 60;
    /** The end of a timetable undoes compiled code, which must be compiled again before the measurement. */
    private static final int WARMUP_PARTS = 3;
    /** High enough that conflicts, whose first occurrence undoes compiled code too, happen during the warm-up. */
    private static final int WARMUP_RATE = 500_000;

    /** The latencies are in nanoseconds. */
    public record Outcome(String javaVersion, Histogram latencies) {}

    public Outcome run(Scenario scenario, Contender contender, Path file) throws IOException {
        try (Child first = start(scenario, contender, file, scenario.first, 1)) {
            // The first fills the file before the second opens it.
            String javaVersion = first.awaitAnswer();
            try (Child second = start(scenario, contender, file, scenario.second, 2)) {
                second.awaitAnswer();
                // Any backlog of the cold JVMs is worked off here, since the measurement has a timetable of its own.
                for (int part = 0; part < WARMUP_PARTS; part++) {
                    int partRate = part < WARMUP_PARTS - 1 ? Math.max(rate, WARMUP_RATE) : rate;
                    announce(warmupSeconds / WARMUP_PARTS, partRate, first, second);
                    first.awaitAnswer();
                    second.awaitAnswer();
                }
                return new Outcome(javaVersion, measure(scenario, first, second));
            }
        }
    }

    private Histogram measure(Scenario scenario, Child first, Child second) throws IOException {
        if (scenario == Scenario.NEIGHBOUR_PAUSED) {
            // One shell sends all signals, since starting a process for each would disturb the measured ones.
            try (Child shell = new Child(List.of("sh", "-e"), limitSeconds())) {
                pauseRepeatedly(second, shell, announce(measuredSeconds, rate, first, second));
            }
        } else {
            Timetable timetable = announce(measuredSeconds, rate, first, second);
            if (scenario == Scenario.NEIGHBOUR_KILLED) {
                sleepUntil(timetable.due(timetable.operations() / 2));
                second.close();
            }
        }
        String answer = first.awaitAnswer();
        Report other = scenario == Scenario.NEIGHBOUR_KILLED ? null : Report.parse(second.awaitAnswer());
        Report report = Report.parse(answer);
        first.tell(Participant.AUDIT + (other == null ? Participant.UNKNOWN : report.transfers() + other.transfers()));
        first.awaitAnswer();
        if (other != null && scenario.first == scenario.second) {
            report.latencies().add(other.latencies());
        }
        return report.latencies();
    }

    private static void pauseRepeatedly(Child victim, Child shell, Timetable timetable) throws IOException {
        for (long due = timetable.start(); due - timetable.end() < 0; due += PAUSE_PERIOD_NANOS) {
            sleepUntil(due);
            signal(victim, shell, "STOP");
            sleepUntil(System.nanoTime() + PAUSE_NANOS);
            signal(victim, shell, "CONT");
        }
    }

    private static void signal(Child victim, Child shell, String name) throws IOException {
        shell.tell("kill -s " + name + " " + victim.id() + "; echo " + Child.ANSWER + "sent");
        shell.awaitAnswer();
    }

    private static Timetable announce(double seconds, int rate, Child first, Child second) {
        Timetable timetable = new Timetable(System.nanoTime() + NOTICE_NANOS, rate, (long) Math.ceil(seconds * rate));
        first.tell(timetable.toLine());
        second.tell(timetable.toLine());
        return timetable;
    }

    private Child start(Scenario scenario, Contender contender, Path file, Role role, int seed) throws IOException {
        List<String> command = new ArrayList<>(java);
        Class<?> program = scenario == Scenario.FEED ? FeedParticipant.class : Participant.class;
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), program.getName()));
        command.addAll(List.of(contender.name(), file.toString(), role.name(), Integer.toString(seed)));
        return new Child(command, limitSeconds());
    }

    private long limitSeconds() {
        return GRACE_SECONDS + Math.round(2 * (warmupSeconds + measuredSeconds));
    }

    private static void sleepUntil(long time) {
        for (long left = time - System.nanoTime(); left > 0; left = time - System.nanoTime()) {
            LockSupport.parkNanos(left);
        }
    }
}
