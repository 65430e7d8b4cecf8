package io.manyword.benchmarks.run;

import io.manyword.benchmarks.Scratch;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.runner.RunnerException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The program behind {@code benchmarks/run}. Tables go to standard output, and progress to standard error. */
@Command(
        name = "benchmarks/run",
        sortOptions = false,
        description = "Measures Manyword and its peers in turn over several rounds, and prints Markdown tables.")
public final class RunCommand implements Callable<Integer> {
    @Parameters(paramLabel = "PATTERN", description = "Names of comparisons, or globs such as 'transfer*' (all).")
    List<String> patterns = new ArrayList<>();

    @Option(names = "--list", description = "List the comparisons instead of running them.")
    boolean list;

    @Option(names = "--no-peers", description = "Run only Manyword's side.")
    boolean noPeers;

    @Option(
            names = "--charts",
            paramLabel = "DIR",
            description = "Also write a bar chart of each comparison, as DIR/NAME.svg.")
    @Nullable
    Path charts;

    @Mixin
    Settings settings = new Settings();

    @Option(names = "--help", usageHelp = true, description = "Show this help.")
    boolean help;

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new RunCommand()).execute(arguments));
    }

    @Override
    public Integer call() throws IOException {
        Set<Comparison> chosen;
        try {
            chosen = choose(patterns);
            if (settings.quick && patterns.isEmpty()) {
                keepQuickRun(chosen);
            }
            if (list) {
                chosen.forEach(comparison -> printListed(comparison.name, comparison.title));
                if (patterns.isEmpty() && !settings.quick) {
                    printListed(
                            "replication",
                            "Three nodes beside bare Ratis. It runs only by itself, and has its own --help");
                }
                return ExitCode.OK;
            }
            settings.check();
            prepareCharts();
        } catch (IllegalArgumentException e) {
            System.err.println(e.getMessage());
            return ExitCode.USAGE;
        }
        Scratch scratch = new Scratch(settings.directory);
        Scratch disk = new Scratch(settings.disk);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> cleanUp(scratch, disk)));
        Forks forks = new Forks(settings, scratch.directory(), disk.directory());
        try {
            for (Comparison comparison : chosen) {
                Results results = run(comparison, forks);
                System.out.println(results.toMarkdown());
                if (charts != null) {
                    Files.writeString(
                            charts.resolve(comparison.name + ".svg"),
                            results.toChart(settings.jvmArguments).toSvg());
                }
            }
        } catch (RunnerException e) {
            System.err.println(e.getMessage());
            return ExitCode.SOFTWARE;
        }
        System.out.println(method(forks.javaVersion()));
        return ExitCode.OK;
    }

    private static void printListed(String name, String title) {
        System.out.printf("%-26s %s%n", name, title);
    }

    static Set<Comparison> choose(List<String> patterns) {
        List<Comparison> all = Comparisons.all();
        Set<Comparison> chosen = new LinkedHashSet<>();
        for (String pattern : patterns.isEmpty() ? List.of("*") : patterns) {
            PathMatcher glob = FileSystems.getDefault().getPathMatcher("glob:" + pattern);
            List<Comparison> matches = all.stream()
                    .filter(each -> glob.matches(Path.of(each.name)))
                    .toList();
            if (matches.isEmpty()) {
                throw new IllegalArgumentException("No comparison matches \"" + pattern + "\". See --list.");
            }
            chosen.addAll(matches);
        }
        return chosen;
    }

    static void keepQuickRun(Set<Comparison> chosen) {
        chosen.forEach(each -> each.entries.removeIf(entry -> !each.inQuickRun.contains(entry.contender())));
        chosen.removeIf(each -> each.entries.isEmpty());
    }

    private void prepareCharts() {
        try {
            if (charts != null && !Files.isWritable(Files.createDirectories(charts))) {
                throw new AccessDeniedException(charts.toString());
            }
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "Cannot write charts (" + e + "). Give --charts a writable directory.", e);
        }
    }

    private Results run(Comparison comparison, Forks forks) throws RunnerException {
        List<Entry> order = new ArrayList<>(comparison.entries);
        order.removeIf(entry -> noPeers && entry.contender().isPeer());
        Results results = new Results(comparison);
        int rounds = settings.rounds(comparison.measure);
        for (int round = 1; round <= rounds; round++) {
            System.err.println(comparison.name + ": round " + round + " of " + rounds);
            for (Entry entry : order) {
                results.add(entry, forks.run(comparison, entry));
            }
            // A steady drift in the machine's speed then favours nobody.
            Collections.reverse(order);
        }
        return results;
    }

    private String method(String javaVersion) throws IOException {
        String extra = settings.jvmArguments.isEmpty() ? "" : " with `" + String.join(" ", settings.jvmArguments) + "`";
        return "Java " + javaVersion + extra + ", " + Runtime.getRuntime().availableProcessors()
                + " processors, files on "
                + Files.getFileStore(Path.of(settings.directory)).type() + " and, where a title says disk, on "
                + Files.getFileStore(Path.of(settings.disk)).type()
                + ". Rounds: " + settings.rounds() + " (for two JVMs: " + settings.rounds(Measure.PACED_LATENCY) + ")"
                + ", each a new JVM with " + settings.warmupSeconds()
                + " s of warm-up, unless its title gives another, and " + settings.measuredSeconds() + " s measured.\n"
                + "Cells give the median (least-greatest) of the rounds. A lead is how many times as fast the first"
                + " line was in the same round, at p99.9 for registers and at p99 for two JVMs, but at p50 for the feed. Two JVMs are offered "
                + settings.rate + " transfers a second each, timed from when they were due."
                + " Bytes are for one operation, and"
                + " include its share of the few KB that JMH itself allocates.";
    }

    /** Runs at any exit, Ctrl-C included. A JVM that was still measuring could create files again. */
    private static void cleanUp(Scratch scratch, Scratch disk) {
        // Its end would be reported as a failed benchmark.
        System.setErr(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8));
        ProcessHandle.current().children().forEach(fork -> {
            fork.destroyForcibly();
            fork.onExit().join();
        });
        scratch.close();
        disk.close();
    }
}
