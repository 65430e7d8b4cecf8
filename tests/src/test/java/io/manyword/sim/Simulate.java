package io.manyword.sim;

import java.io.PrintStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The simulator's command line. */
public final class Simulate {
    private static final String USAGE = """
            Usage: tests/simulate --list
                   tests/simulate NAME [--seed S] [--runs N] [--clients N] [--count-failures | MODE]

            Makes N runs, with seeds from S on. Each seed draws a workload, a schedule and faults.
            A full set of runs, with no --clients or MODE, must also reach the scenario's rare branches.
            With --count-failures it goes on after a failure, and says how many runs failed.
            A MODE explores each seed further, and N is then 1 by default:
              --exhaustive P      every schedule with at most P preemptions
              --every-step        each fault before each step of each client
              --every-step-twice  a kill before each step, then a kill before each step of the take-over
            """;

    private static final List<String> FLAGS = List.of("--every-step", "--every-step-twice");
    private static final List<String> NUMBERS = List.of("--seed", "--runs", "--clients", "--exhaustive");
    private static final String COUNT_FAILURES = "--count-failures";
    private static final int MAX_CLIENTS = 1024;

    private Simulate() {}

    public static void main(String[] arguments) {
        System.exit(run(Scenarios.all(), List.of(arguments), System.out));
    }

    /** Returns 0 if all is well, 1 for a violation and 2 for a wrong command. */
    static int run(List<Scenario> scenarios, List<String> arguments, PrintStream out) {
        if (arguments.equals(List.of("--list"))) {
            scenarios.forEach(scenario -> out.printf("%-18s %s%n", scenario.name(), scenario.description()));
            return 0;
        }
        if (arguments.isEmpty() || arguments.contains("--help")) {
            out.print(USAGE);
            return arguments.isEmpty() ? 2 : 0;
        }
        try {
            Scenario scenario = scenarios.stream()
                    .filter(candidate -> candidate.name().equals(arguments.get(0)))
                    .findFirst()
                    .orElseThrow(() -> new IllegalArgumentException("There is no scenario " + arguments.get(0) + "."));
            Statistics statistics = explore(scenario, parse(new ArrayDeque<>(arguments.subList(1, arguments.size()))));
            out.printf("%s%s: %d runs passed%n", statistics, scenario.name(), statistics.runs());
            return 0;
        } catch (IllegalArgumentException e) {
            out.println(e.getMessage() + " See --help and --list.");
            return 2;
        } catch (Violation violation) {
            if (violation.getCause() != null) {
                violation.getCause().printStackTrace(out);
            }
            out.println(violation.getMessage());
            return 1;
        }
    }

    private static Statistics explore(Scenario scenario, Map<String, Long> options) {
        long clients = options.getOrDefault("--clients", (long) scenario.defaultClients());
        boolean hasMode = options.containsKey("--exhaustive") || FLAGS.stream().anyMatch(options::containsKey);
        long runs = options.getOrDefault("--runs", hasMode ? 1L : scenario.defaultRuns());
        if (clients < 1 || clients > MAX_CLIENTS || runs < 1 || options.getOrDefault("--exhaustive", 0L) < 0) {
            throw new IllegalArgumentException(
                    "--clients is from 1 to " + MAX_CLIENTS + ", --runs at least 1, and --exhaustive at least 0.");
        }
        Explorer explorer = new Explorer(scenario, (int) clients);
        long first = options.getOrDefault("--seed", 1L);
        if (options.containsKey(COUNT_FAILURES)) {
            if (hasMode) {
                throw new IllegalArgumentException(COUNT_FAILURES + " is for seeded runs, so leave out the MODE.");
            }
            return explorer.countFailures(first, runs).statistics();
        }
        for (long seed = first; seed - first < runs; seed++) {
            if (options.containsKey("--exhaustive")) {
                explorer.exhaustive(seed, options.get("--exhaustive").intValue());
            } else if (options.containsKey("--every-step")) {
                explorer.faultAtEveryStep(seed);
            } else if (options.containsKey("--every-step-twice")) {
                explorer.killTwiceAtEveryStep(seed);
            } else {
                explorer.seeded(seed, 1);
            }
        }
        if (!hasMode && runs >= scenario.defaultRuns() && clients == scenario.defaultClients()) {
            explorer.requireBranches();
        }
        return explorer.statistics();
    }

    private static Map<String, Long> parse(Deque<String> arguments) {
        Map<String, Long> options = new HashMap<>();
        while (!arguments.isEmpty()) {
            String option = arguments.remove();
            if (FLAGS.contains(option) || option.equals(COUNT_FAILURES)) {
                options.put(option, 1L);
            } else if (!NUMBERS.contains(option)) {
                throw new IllegalArgumentException("There is no option " + option + ".");
            } else if (arguments.isEmpty() || !arguments.element().matches("-?\\d{1,18}")) {
                throw new IllegalArgumentException(option + " needs a whole number.");
            } else {
                options.put(option, Long.parseLong(arguments.remove()));
            }
        }
        return options;
    }
}
