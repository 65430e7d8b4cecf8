package io.manyword.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.memory.Region;
import io.manyword.scenarios.TransactionsScenario;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.agrona.concurrent.IdleStrategy;
import org.junit.jupiter.api.Test;

/** The simulator must find what is there to find, and say how to see it again. */
class SimulatorTest {
    private enum Branch {
        NEVER
    }

    private record Example(Consumer<Simulation> body, List<Enum<?>> requiredBranches) implements Scenario {
        Example(Consumer<Simulation> body) {
            this(body, List.of());
        }

        @Override
        public String name() {
            return "example";
        }

        @Override
        public String description() {
            return "An example";
        }

        @Override
        public void run(Simulation simulation) {
            body.accept(simulation);
        }
    }

    private record Printed(int status, String text) {}

    private static final Scenario LOST_UPDATE = new Example(simulation -> {
        Region region = simulation.region(8);
        simulation.memory().label(0, 8, "counter");
        simulation.spawnAll(actor -> region.setPlain(0, region.getPlain(0) + 1));
        simulation.run();
        assertThat(region.getPlain(0))
                .isGreaterThanOrEqualTo(
                        simulation.actors().stream().filter(Actor::isDone).count());
    });

    @Test
    void failurePrintsItsSeedATraceAndACommandThatReplaysIt() {
        Printed failure = simulate(LOST_UPDATE, "example");
        String report = failure.text().substring(failure.text().indexOf("example failed with seed"));
        Printed replay = simulate(
                LOST_UPDATE,
                report.substring(report.indexOf("tests/simulate ") + 15).strip().split(" "));

        assertThat(failure.status()).isEqualTo(1);
        assertThat(report).contains("read  counter+0 = 0", "write counter+0 := 1");
        assertThat(replay.status()).isEqualTo(1);
        assertThat(replay.text()).endsWith(report);
    }

    @Test
    void countsFailuresAndReportsTheFirst() {
        Scenario everyThird =
                new Example(simulation -> assertThat(simulation.seed() % 3).isNotZero());
        Printed printed = simulate(everyThird, "example", "--runs", "10", "--count-failures");

        assertThat(printed.status()).isEqualTo(1);
        assertThat(printed.text()).contains("failed with seed 3", "3 of 10 runs failed");
    }

    /** The sleeper must stop just before its CAS, and wake in the one step in which the value is back. */
    @Test
    void seededSchedulesFindAValueThatComesBackForOneStep() {
        Scenario aba = new Example(simulation -> {
            Region region = simulation.region(16);
            int[] writes = {0};
            simulation.spawn(actor -> {
                long seen = region.getVolatile(0);
                int writesBefore = writes[0];
                if (region.compareAndSet(0, seen, seen)) {
                    assertThat(writes[0]).isEqualTo(writesBefore);
                }
            });
            simulation.spawn(actor -> {
                for (int value = 1; value < 1_000; value++) {
                    region.setVolatile(0, value % 500);
                    writes[0]++;
                }
            });
            simulation.run();
        });
        assertThatThrownBy(() -> new Explorer(aba, 2).seeded(1, 2_000)).isInstanceOf(Violation.class);
    }

    @Test
    void lockFreeBoundAllowsOvertakingButNotLivelock() {
        for (boolean otherFinishes : List.of(true, false)) {
            try (Simulation simulation = Simulation.scripted(2)) {
                Region region = simulation.region(8);
                simulation.boundStepsWithoutProgress(10);
                simulation.spawnAll(actor -> {
                    for (int i = 0; i < 100; i++) {
                        if (otherFinishes && actor.id() == 1) {
                            actor.measure("read", () -> region.getVolatile(0));
                        } else {
                            region.getVolatile(0);
                        }
                    }
                });
                if (otherFinishes) {
                    simulation.run();
                } else {
                    assertThatThrownBy(simulation::run).hasMessageContaining("within 10 of its own steps");
                }
            }
        }
    }

    @Test
    void wrongCommandsExitWithTwo() {
        for (String command : List.of(
                "nothing",
                "example --runs",
                "example --runs 0",
                "example --fast",
                "example --count-failures --every-step")) {
            assertThat(simulate(LOST_UPDATE, command.split(" ")).status())
                    .as(command)
                    .isEqualTo(2);
        }
    }

    @Test
    void scenarioThatNeverReachesItsBranchFails() {
        Printed printed = simulate(new Example(simulation -> {}, List.of(Branch.NEVER)), "example");
        assertThat(printed.status()).isEqualTo(1);
        assertThat(printed.text()).contains("never reached [NEVER]");
    }

    @Test
    void seedReplaysTheShippedCodeExactly() {
        Scenario scenario = new TransactionsScenario();
        assertThat(new Explorer(scenario, 3).seeded(7, 10).statistics().toString())
                .isEqualTo(new Explorer(scenario, 3).seeded(7, 10).statistics().toString())
                .isNotEqualTo(
                        new Explorer(scenario, 3).seeded(8, 10).statistics().toString());
    }

    @Test
    void exhaustiveSearchVisitsEveryInterleavingWithinItsBound() {
        assertThat(interleavings(0)).containsExactlyInAnyOrder("000111", "111000");
        assertThat(interleavings(1)).hasSize(6);
        assertThat(interleavings(5)).hasSize(20);
    }

    @Test
    void clientThatWaitsOnAStoppedOneBreaksTheStepBound() {
        Scenario spinLock = new Example(simulation -> {
            Region region = simulation.region(8);
            simulation.boundSteps(1_000);
            simulation.spawnAll(actor -> {
                while (!region.compareAndSet(0, 0, 1)) {
                    simulation.backOff(3).idle();
                }
                region.setVolatile(0, 0);
            });
            simulation.run();
        });
        new Explorer(spinLock, 2).exhaustive(1, 0);
        assertThatThrownBy(() -> new Explorer(spinLock, 2).faultAtEveryStep(1))
                .hasMessageContaining("within 1000 of its own steps");
    }

    @Test
    void reportsClientsThatWaitForEver() {
        try (Simulation simulation = Simulation.scripted(1)) {
            Region region = simulation.region(8);
            IdleStrategy idle = simulation.waitForWrite();
            simulation.spawn(actor -> {
                while (region.getVolatile(0) == 0) {
                    idle.idle();
                }
            });
            assertThatThrownBy(simulation::run).hasMessageContaining("wait for ever: [c0]");
        }
    }

    @Test
    void deadClientCannotActInAFinallyBlock() {
        try (Simulation simulation = Simulation.scripted(1)) {
            Region region = simulation.region(8);
            Actor actor = simulation.spawn(self -> {
                try {
                    region.getPlain(0);
                } finally {
                    region.setPlain(0, 1);
                }
            });
            actor.runSteps(0);
            actor.kill();
            assertThat(region.getPlain(0)).isZero();
        }
    }

    @Test
    void countsRemoteReferencesInEachModel() {
        try (Simulation simulation = Simulation.scripted(2)) {
            Region region = simulation.region(128);
            simulation.memory().placeLocally(0, 64, 0);
            Actor owner = simulation.spawn(actor -> {
                region.setPlain(0, 1);
                region.setPlain(56, 2);
                region.getPlain(8);
                region.compareAndSet(56, 2, 3);
                region.getPlain(64);
            });
            Actor reader = simulation.spawn(actor -> List.of(1, 2, 3).forEach(i -> region.getPlain(0)));
            owner.runSteps(3);
            reader.runSteps(2);
            owner.runAlone();
            reader.runAlone();

            assertThat(owner.counts()).isEqualTo(new Counts(5, 1, 4, 3, 1));
            assertThat(reader.counts()).isEqualTo(new Counts(3, 0, 2, 2, 3));
        }
    }

    private static Set<String> interleavings(int preemptions) {
        Set<String> orders = new HashSet<>();
        Scenario threeStepsEach = new Example(simulation -> {
            Region region = simulation.region(8);
            StringBuilder order = new StringBuilder();
            simulation.spawnAll(actor -> {
                for (int i = 0; i < 3; i++) {
                    region.getPlain(0);
                    order.append(actor.id());
                }
            });
            simulation.run();
            orders.add(order.toString());
        });
        new Explorer(threeStepsEach, 2).exhaustive(1, preemptions);
        return orders;
    }

    private static Printed simulate(Scenario scenario, String... arguments) {
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        int status = Simulate.run(
                List.of(scenario), List.of(arguments), new PrintStream(text, true, StandardCharsets.UTF_8));
        return new Printed(status, text.toString(StandardCharsets.UTF_8));
    }
}
