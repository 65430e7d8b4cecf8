package io.manyword.scenarios.multiwriter;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.scenarios.multiwriter.Costs.Cost;
import io.manyword.sim.SimulatorProcess;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MultiWriterScenariosTest {
    @Test
    void deeperExplorationPasses() throws IOException {
        for (String arguments : List.of(
                "register-recovery --every-step --runs 2",
                "register-recovery --every-step-twice --runs 2",
                "register-1n --clients 96 --runs 1",
                "register-11 --clients 24 --runs 1")) {
            assertThat(SimulatorProcess.passes(arguments)).contains("runs passed");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 8, 64})
    void costsFollowThePapersFormulas(int writers) {
        Cost sequential = Costs.measure(Protocol.SEQUENTIAL, writers);
        assertThat(sequential.labelBits()).isLessThanOrEqualTo((int) (3 * Costs.log(writers)) + 4);
        assertThat(sequential.write()).isEqualTo(writers + 1);

        Cost oneToMany = Costs.measure(Protocol.ONE_TO_MANY, writers);
        assertThat(oneToMany.labelBits()).isLessThanOrEqualTo((int) (6 * Costs.log(writers)) + 11);
        assertThat(oneToMany.write()).isEqualTo(writers + 3);
        assertThat(oneToMany.read()).isEqualTo(3 * writers);

        int participants = writers + Costs.READERS;
        Cost oneToOne = Costs.measure(Protocol.ONE_TO_ONE, writers);
        assertThat(oneToOne.labelBits()).isLessThanOrEqualTo((int) (15 * Costs.log(participants)) + 43);
        assertThat(oneToOne.write()).isEqualTo(5 * participants - 2);
        assertThat(oneToOne.read()).isEqualTo(5 * participants - 2);
    }
}
