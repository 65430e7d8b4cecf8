package io.manyword.scenarios.rmr;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.BlockingArray;
import io.manyword.Client;
import io.manyword.DeadParticipantException;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import java.io.UncheckedIOException;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Cuts an update of a blocking array short before each step from its function on, and then lets another client update. */
class InterruptedUpdateTest {
    private static final Limits LIMITS = new Limits(2, 1, 1);

    private enum Outcome {
        UNDONE,
        DONE,
        UNDONE_AND_BROKEN,
        DONE_AND_BROKEN
    }

    @Test
    void aDeathLeavesAllTheChangesOrNoneAndNobodyWaitsForEver() {
        assertThat(outcomes(Tactics.DEFAULT, Actor::kill))
                .containsExactlyInAnyOrder(Outcome.UNDONE_AND_BROKEN, Outcome.DONE_AND_BROKEN, Outcome.DONE);
    }

    /** Others can complete a contended commit, and must not do so after the next owner has read the words. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aCommitThatFailsIsSettledBeforeTheWordsAreReleased(int soloAttempts) {
        assertThat(outcomes(new Tactics(0, soloAttempts), Actor::failToMap))
                .containsExactlyInAnyOrder(Outcome.UNDONE, Outcome.DONE, Outcome.DONE_AND_BROKEN);
    }

    private static Set<Outcome> outcomes(Tactics tactics, Consumer<Actor> fault) {
        Set<Outcome> outcomes = EnumSet.noneOf(Outcome.class);
        for (int step = 0; ; step++) {
            try (Simulation simulation = Simulation.scripted(2)) {
                SimulatedStore file = new SimulatedStore(simulation, LIMITS);
                Store store = file.open(tactics, SimulatedWaiting.options(simulation));
                BlockingArray array = arrayIn(store);
                Client survivor = store.connect();
                array.update(survivor, new long[] {0}, values -> {});
                boolean[] ran = {false};
                Actor victim = simulation.spawn(actor -> setBoth(simulation, file, tactics, ran));
                victim.runUntilBefore(next -> ran[0]);
                victim.runSteps(step);
                if (victim.isDone()) {
                    return outcomes;
                }
                fault.accept(victim);
                victim.runAlone();
                outcomes.add(incrementFirst(array, survivor));
            }
        }
    }

    private static void setBoth(Simulation simulation, SimulatedStore file, Tactics tactics, boolean[] ran) {
        Store store = simulation.withoutSteps(() -> file.open(tactics, SimulatedWaiting.options(simulation)));
        Client client = simulation.withoutSteps(store::connect);
        try {
            simulation.withoutSteps(() -> arrayIn(store)).update(client, new long[] {0, 1}, values -> {
                assertThat(ran[0]).isFalse();
                ran[0] = true;
                values[0] = 10;
                values[1] = 10;
            });
        } catch (UncheckedIOException e) {
            assertThat(e).hasMessageContaining("Map failed");
        }
    }

    private static Outcome incrementFirst(BlockingArray array, Client client) {
        boolean broken = false;
        try {
            array.update(client, new long[] {0}, values -> values[0]++);
        } catch (DeadParticipantException e) {
            broken = true;
        }
        long second = array.get(client, 1);
        assertThat(array.get(client, 0)).isEqualTo(broken ? second : second + 1);
        if (second == 0) {
            return broken ? Outcome.UNDONE_AND_BROKEN : Outcome.UNDONE;
        }
        return broken ? Outcome.DONE_AND_BROKEN : Outcome.DONE;
    }

    private static BlockingArray arrayIn(Store store) {
        return BlockingArray.open(store, "words", 2, 2, 2);
    }
}
