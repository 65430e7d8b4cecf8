package io.manyword.scenarios.llsc;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.engine.llsc.LlscBranch;
import io.manyword.sim.SimulatorProcess;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LlscExplorationTest {
    @Test
    void faultAtEveryStepMeetsEveryKindOfRecovery() throws IOException {
        assertThat(SimulatorProcess.passes("llsc --every-step --clients 2 --runs 3"))
                .contains(
                        LlscBranch.OVERTAKEN_AND_HANDED_VALUE.name(),
                        LlscBranch.RECOVERED_REQUEST.name(),
                        LlscBranch.RECOVERED_UNTAKEN_OFFER.name(),
                        LlscBranch.RECOVERED_STORE.name(),
                        LlscBranch.RECOVERED_HELP.name());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "llsc --every-step-twice --clients 2",
                "llsc --clients 1 --runs 100",
                "llsc --clients 2 --runs 500",
                "llsc --clients 64 --runs 1"
            })
    void deeperExplorationPasses(String arguments) throws IOException {
        assertThat(SimulatorProcess.passes(arguments)).contains("runs passed");
    }
}
