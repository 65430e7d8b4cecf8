package io.manyword.benchmarks.run;

import io.manyword.benchmarks.Scratch;
import io.manyword.benchmarks.latency.Harness;
import io.manyword.benchmarks.latency.Scenario;
import io.manyword.benchmarks.tpcc.Tpcc;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Has JMH run one entry in a new JVM, or a harness in JVMs of its own. */
final class Forks {
    /** The end of an iteration undoes compiled code, so warm-up needs a second one. So does counting bytes. */
    private static final int ITERATIONS = 2;

    private final Settings settings;
    private final Path directory;
    private final Path disk;
    private String javaVersion = "";

    Forks(Settings settings, Path directory, Path disk) {
        this.settings = settings;
        this.directory = directory;
        this.disk = disk;
    }

    Trial run(Comparison comparison, Entry entry) throws RunnerException {
        if (comparison.measure.isPaced()) {
            Harness.Outcome outcome = runHarness(comparison, entry);
            javaVersion = outcome.javaVersion();
            return comparison.measure.trialOf(outcome.latencies());
        }
        if (comparison.measure == Measure.MIX) {
            Tpcc.Outcome outcome = runTpcc(comparison, entry);
            javaVersion = outcome.javaVersion();
            return comparison.measure.trialOf(outcome);
        }
        RunResult result = runJmh(comparison, entry);
        javaVersion = result.getParams().getJdkVersion();
        return comparison.measure.trialOf(result);
    }

    /** Of the last JVM measured. */
    String javaVersion() {
        return javaVersion;
    }

    private List<String> javaCommand(Comparison comparison, Entry entry) {
        List<String> java = new ArrayList<>();
        java.add(Objects.requireNonNullElse(settings.java(), Path.of(System.getProperty("java.home"), "bin", "java"))
                .toString());
        java.addAll(comparison.heapFlags);
        java.addAll(entry.contender().jvmFlags());
        java.addAll(settings.jvmArguments);
        return java;
    }

    private Tpcc.Outcome runTpcc(Comparison comparison, Entry entry) throws RunnerException {
        Tpcc round = TpccComparisons.round(comparison, javaCommand(comparison, entry), settings);
        try (Scratch scratch = new Scratch(directoryOf(comparison).toString())) {
            return round.run(entry.contender(), scratch.file());
        } catch (IOException | SQLException | IllegalStateException e) {
            throw failure(comparison, entry, e);
        }
    }

    private Harness.Outcome runHarness(Comparison comparison, Entry entry) throws RunnerException {
        List<String> java = javaCommand(comparison, entry);
        Harness harness =
                new Harness(java, settings.rate, comparison.warmupSeconds(settings), settings.measuredSeconds());
        String scenario = entry.parameters()
                .getOrDefault(LatencyComparisons.SCENARIO, comparison.parameters.get(LatencyComparisons.SCENARIO));
        try (Scratch scratch = new Scratch(directoryOf(comparison).toString())) {
            return harness.run(Scenario.valueOf(Objects.requireNonNull(scenario)), entry.contender(), scratch.file());
        } catch (IOException e) {
            throw failure(comparison, entry, e);
        }
    }

    private static RunnerException failure(Comparison comparison, Entry entry, Exception cause) {
        return new RunnerException(comparison.name + " failed for " + entry.label() + ": " + cause.getMessage(), cause);
    }

    private RunResult runJmh(Comparison comparison, Entry entry) throws RunnerException {
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        PrintStream output = settings.verbose ? keptOpen() : new PrintStream(log, true, StandardCharsets.UTF_8);
        try {
            return new Runner(
                            options(comparison, entry),
                            OutputFormatFactory.createFormatInstance(output, VerboseMode.NORMAL))
                    .runSingle();
        } catch (RunnerException e) {
            System.err.print(log.toString(StandardCharsets.UTF_8));
            throw failure(comparison, entry, e);
        }
    }

    private Options options(Comparison comparison, Entry entry) {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include("^" + Pattern.quote(comparison.benchmark) + "$")
                .mode(comparison.measure.mode)
                .timeUnit(TimeUnit.NANOSECONDS)
                .threads(comparison.threadsOf(entry))
                .forks(1)
                .warmupIterations(ITERATIONS)
                .warmupTime(eachIteration(comparison.warmupSeconds(settings)))
                .measurementIterations(ITERATIONS)
                .measurementTime(eachIteration(settings.measuredSeconds()))
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .jvmArgs(entry.contender().jvmFlags().toArray(String[]::new))
                .jvmArgsPrepend(comparison.heapFlags.toArray(String[]::new))
                .jvmArgsAppend(settings.jvmArguments.toArray(String[]::new))
                .param("directory", directoryOf(comparison).toString());
        Map<String, String> parameters = new HashMap<>(comparison.parameters);
        if (settings.messages != null) {
            parameters.replace(Comparisons.MESSAGES, settings.messages.toString());
        }
        parameters.forEach(options::param);
        entry.parameters().forEach(options::param);
        Path java = settings.java();
        return (java == null ? options : options.jvm(java.toString())).build();
    }

    private Path directoryOf(Comparison comparison) {
        return comparison.onDisk ? disk : directory;
    }

    private static TimeValue eachIteration(double seconds) {
        return TimeValue.milliseconds(Math.round(seconds * 1_000 / ITERATIONS));
    }

    /** JMH closes its output after each run. */
    private static PrintStream keptOpen() {
        return new PrintStream(System.err, true, StandardCharsets.UTF_8) {
            @Override
            public void close() {
                flush();
            }
        };
    }
}
