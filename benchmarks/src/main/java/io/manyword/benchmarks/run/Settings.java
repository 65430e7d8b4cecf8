package io.manyword.benchmarks.run;

import io.manyword.benchmarks.Scratch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how to measure. */
final class Settings {
    @Option(
            names = "--quick",
            description =
                    "Fewer and shorter rounds and, with no PATTERN, only the main comparisons. The peers may not get fully warm.")
    boolean quick;

    @Option(
            names = "--rounds",
            paramLabel = "N",
            description = "JVMs for each contender (5; quick: 2, or 1 in latency-*).")
    @Nullable
    Integer rounds;

    @Option(names = "--warmup", paramLabel = "SECONDS", description = "Warm-up in each JVM (3; quick: 1).")
    @Nullable
    Double warmup;

    @Option(names = "--time", paramLabel = "SECONDS", description = "Time measured in each JVM (2; quick: 0.5).")
    @Nullable
    Double time;

    @Option(
            names = "--rate",
            paramLabel = "N",
            description = "Transfers a second offered by a JVM in latency-* (50000).")
    int rate = 50_000;

    @Option(names = "--java", paramLabel = "HOME", description = "The JDK to measure on (the one that runs this).")
    @Nullable
    Path javaHome;

    @Option(names = "--jvm-arg", paramLabel = "ARG", description = "One more argument for every measured JVM.")
    List<String> jvmArguments = new ArrayList<>();

    @Option(names = "--directory", paramLabel = "DIR", description = "Where to put the files (" + Scratch.TMPFS + ").")
    String directory = Scratch.TMPFS;

    @Option(
            names = "--disk",
            paramLabel = "DIR",
            description = "Where to put the files of comparisons on disk (java.io.tmpdir).")
    String disk = System.getProperty("java.io.tmpdir");

    @Option(
            names = "--messages",
            paramLabel = "FILE",
            description = "A LOBSTER message file for index-book (a made-up flow).")
    @Nullable
    Path messages;

    @Option(names = "--verbose", description = "Show what JMH and the measured JVMs print.")
    boolean verbose;

    int rounds() {
        return Objects.requireNonNullElse(rounds, quick ? 2 : 5);
    }

    /** Two JVMs are slow to start, so a quick run starts them once. */
    int rounds(Measure measure) {
        return quick && rounds == null && measure.isPaced() ? 1 : rounds();
    }

    double warmupSeconds() {
        return Objects.requireNonNullElse(warmup, quick ? 1.0 : 3.0);
    }

    double measuredSeconds() {
        return Objects.requireNonNullElse(time, quick ? 0.5 : 2.0);
    }

    @Nullable
    Path java() {
        return javaHome == null ? null : javaHome.resolve("bin/java");
    }

    void check() {
        checkRange("--rounds", rounds(), 1, 1_000);
        checkRange("--warmup", warmupSeconds(), 0.01, 300);
        checkRange("--time", measuredSeconds(), 0.01, 300);
        checkRange("--rate", rate, 1, 10_000_000);
        Path java = java();
        if (java != null && !Files.isExecutable(java)) {
            throw new IllegalArgumentException("There is no " + java + ". Give --java the home of a JDK.");
        }
        if (messages != null && !Files.isRegularFile(messages)) {
            throw new IllegalArgumentException(
                    "There is no file " + messages + ". Give --messages a LOBSTER message file.");
        }
        checkWritable(directory, "Give --directory one, best on tmpfs.");
        checkWritable(disk, "Give --disk one that is on a disk.");
    }

    private static void checkWritable(String path, String remedy) {
        if (!Files.isDirectory(Path.of(path)) || !Files.isWritable(Path.of(path))) {
            throw new IllegalArgumentException(path + " is not a writable directory. " + remedy);
        }
    }

    private static void checkRange(String option, Number value, Number least, Number most) {
        if (!(value.doubleValue() >= least.doubleValue() && value.doubleValue() <= most.doubleValue())) {
            throw new IllegalArgumentException(
                    option + " must be from " + least + " to " + most + ", but is " + value + ".");
        }
    }
}
