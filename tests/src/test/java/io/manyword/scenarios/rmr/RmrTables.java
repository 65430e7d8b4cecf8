package io.manyword.scenarios.rmr;

import io.manyword.engine.rmr.Ecas;
import io.manyword.engine.rmr.EcasBlock;
import io.manyword.engine.rmr.Locality;
import io.manyword.engine.rmr.Spacing;
import io.manyword.sim.Actor;
import io.manyword.sim.Counts;
import io.manyword.sim.Fault;
import io.manyword.sim.FaultPlan;
import io.manyword.sim.Launcher;
import io.manyword.sim.Schedule;
import io.manyword.sim.Simulation;
import io.manyword.sim.Statistics;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Prints the RMR counts for 2 to 64 clients: {@code tests/run-class io.manyword.scenarios.rmr.RmrTables}. */
public final class RmrTables {
    private static final List<Integer> CLIENTS = List.of(2, 4, 8, 16, 32, 64);
    private static final List<String> OPERATIONS = List.of("Read", "LoadLinked", "StoreConditional", "Cas", "Write");

    /** Each row makes this many runs, divided by its number of clients. */
    private static final int ELECTION_RUNS = 40_000;

    private static final int WORD_RUNS = 4_000;
    private static final int SOLO_ROUNDS = 1_000;

    private RmrTables() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        if (arguments.length == 0) {
            // Once more, on the JDK where the simulator is fastest.
            System.exit(new ProcessBuilder(Launcher.command(RmrTables.class, List.of("here")))
                    .inheritIO()
                    .start()
                    .waitFor());
        }
        heading("Election: clients", List.of("Write-through", "Write-back", "DSM"));
        for (int clients : CLIENTS) {
            Counts cached = worstElection(clients, Locality.CACHED);
            row(
                    clients,
                    List.of(
                            cached.writeThrough(),
                            cached.writeBack(),
                            worstElection(clients, Locality.DISTRIBUTED).dsm()));
        }
        List<Statistics> cached =
                CLIENTS.stream().map(clients -> words(clients, Locality.CACHED)).toList();
        printWords("Write-through", cached, Counts::writeThrough);
        printWords("Write-back", cached, Counts::writeBack);
        printWords(
                "DSM",
                CLIENTS.stream()
                        .map(clients -> words(clients, Locality.DISTRIBUTED))
                        .toList(),
                Counts::dsm);
        for (Spacing spacing : Spacing.values()) {
            heading(
                    spacing + ", one waiter in a crowd: clients",
                    Stream.of(Crowd.values()).map(Crowd::name).toList());
            for (int clients : Crowd.SIZES) {
                row(
                        clients,
                        Stream.of(Crowd.values())
                                .map(crowd -> crowd.costToWaiter(clients, spacing))
                                .toList());
            }
        }
        heading(
                "Alone: clients",
                List.of("Reads, write-through", "All, write-back", "Bytes, cache-coherent", "Bytes, DSM"));
        for (int clients : CLIENTS) {
            row(
                    clients,
                    List.of(
                            alone(clients, SOLO_ROUNDS, false).writeThrough(),
                            alone(clients, SOLO_ROUNDS, true).writeBack(),
                            EcasBlock.bytes(clients, Locality.CACHED, Spacing.SPREAD),
                            EcasBlock.bytes(clients, Locality.DISTRIBUTED, Spacing.SPREAD)));
        }
        heading(
                "Steps of a lone CAS: clients",
                List.of("Cache-coherent, again", "Cache-coherent, in turn", "DSM, in turn"));
        for (int clients : CLIENTS) {
            row(
                    clients,
                    List.of(
                            swapSteps(clients, Locality.CACHED, 1),
                            swapSteps(clients, Locality.CACHED, 2),
                            swapSteps(clients, Locality.DISTRIBUTED, 2)));
        }
    }

    /** The median accesses, local or not, of a successful CAS by the last seat, when so many seats take turns. */
    private static long swapSteps(int clients, Locality locality, int takingTurns) {
        try (Simulation simulation = Simulation.scripted(clients)) {
            EcasBlock block = new SimulatedWord(simulation, locality).block;
            Ecas measured = block.participant(clients - 1, simulation.waitForWrite());
            Ecas other = block.participant(0, simulation.waitForWrite());
            long[] steps = new long[SOLO_ROUNDS];
            simulation.boundSteps(Long.MAX_VALUE);
            simulation
                    .spawn(actor -> {
                        for (int round = 0; round < steps.length; round++) {
                            long before = actor.counts().steps();
                            measured.compareAndExchange(round, takingTurns == 1 ? round + 1 : -1);
                            steps[round] = actor.counts().steps() - before;
                            if (takingTurns > 1) {
                                other.compareAndExchange(-1, round + 1);
                            }
                        }
                    })
                    .runAlone();
            Arrays.sort(steps);
            return steps[steps.length / 2];
        }
    }

    /** What one client incurs in all, on a cache-coherent word that another has just written. */
    static Counts alone(int clients, int rounds, boolean changes) {
        try (Simulation simulation = Simulation.scripted(clients)) {
            SimulatedWord word = new SimulatedWord(simulation, Locality.CACHED);
            simulation.spawn(actor -> word.new Holder(0).write(1)).runAlone();
            Actor loner = simulation.spawn(actor -> {
                SimulatedWord.Holder holder = word.new Holder(1);
                for (int round = 0; round < rounds; round++) {
                    long value = holder.read();
                    holder.compareAndExchange(value + 1, 0);
                    holder.loadLinked();
                    if (changes) {
                        holder.storeConditional(value + 1);
                        holder.compareAndExchange(value + 1, value + 2);
                        holder.write(value + 3);
                    }
                }
            });
            simulation.run();
            return loner.counts();
        }
    }

    private static Counts worstElection(int clients, Locality locality) {
        return runs(clients, ELECTION_RUNS / clients, simulation -> ElectionScenario.run(simulation, locality))
                .cost(locality.name())
                .worst();
    }

    private static Statistics words(int clients, Locality locality) {
        return runs(
                clients,
                WORD_RUNS / clients,
                simulation -> WordWorkload.run(
                        simulation,
                        locality,
                        simulation.seed() % 2 == 0 ? WordWorkload.Mix.CAS : WordWorkload.Mix.LLSC));
    }

    private static Statistics runs(int clients, int count, Consumer<Simulation> workload) {
        Statistics statistics = new Statistics();
        for (long seed = 1; seed <= count; seed++) {
            FaultPlan pauses = FaultPlan.drawn(seed, List.of(Fault.PAUSE));
            try (Simulation simulation = new Simulation(seed, clients, Schedule.drawn(seed), pauses, statistics)) {
                workload.accept(simulation);
            }
        }
        return statistics;
    }

    private static void printWords(String model, List<Statistics> rows, ToLongFunction<Counts> measure) {
        heading(model + ": clients", OPERATIONS);
        for (int i = 0; i < rows.size(); i++) {
            Statistics statistics = rows.get(i);
            row(
                    CLIENTS.get(i),
                    OPERATIONS.stream()
                            .map(name ->
                                    measure.applyAsLong(statistics.cost(name).worst()))
                            .toList());
        }
    }

    private static void heading(String first, List<String> others) {
        System.out.printf("%n| %s | %s |%n|%s%n", first, String.join(" | ", others), "---|".repeat(1 + others.size()));
    }

    private static void row(int clients, List<Long> cells) {
        List<String> texts = new ArrayList<>(List.of(Integer.toString(clients)));
        cells.forEach(cell -> texts.add(cell.toString()));
        System.out.println("| " + String.join(" | ", texts) + " |");
    }
}
