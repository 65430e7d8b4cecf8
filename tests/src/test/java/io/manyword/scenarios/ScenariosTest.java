package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.sim.Scenario;
import io.manyword.sim.Scenarios;
import io.manyword.sim.SimulatorProcess;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScenariosTest {
    static Stream<String> names() {
        return Scenarios.all().stream().map(Scenario::name);
    }

    @ParameterizedTest
    @MethodSource("names")
    void fullSetOfSeededRunsPassesAndReachesTheRareBranches(String name) throws IOException {
        assertThat(SimulatorProcess.passes(name)).contains("runs passed");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "take-over --every-step --runs 4",
                "take-over --exhaustive 1 --runs 2 --clients 3",
                "bdcas --every-step --clients 2",
                "dcas --every-step --clients 2",
                "repeated-choice --every-step --clients 2",
                "view-step --every-step --seed 2",
                "catalog --every-step --runs 2",
                "catalog --exhaustive 1 --clients 2"
            })
    void deeperExplorationPasses(String arguments) throws IOException {
        assertThat(SimulatorProcess.passes(arguments)).contains("runs passed");
    }

    @Test
    void listNamesTheScenarios() throws IOException {
        assertThat(SimulatorProcess.passes("--list")).contains("transactions", "catalog");
    }
}
