package io.manyword.scenarios.rmr;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.BlockingWord;
import io.manyword.Client;
import io.manyword.Consensus;
import io.manyword.DeadParticipantException;
import io.manyword.MemoryModel;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongBiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Kills a client of the API before each of its steps. The survivor gets an answer or an exception, and never hangs. */
class SimulatedDeathTest {
    private static final long REFUSED = -1;
    private static final Limits LIMITS = new Limits(3, 1, 1);

    private interface Call extends ToLongBiFunction<Client, Long> {}

    @ParameterizedTest
    @EnumSource(MemoryModel.class)
    void aProposalReturnsEitherValueOrThrows(MemoryModel model) {
        assertThat(outcomes(store -> {}, store -> Consensus.open(store, "port", 2, model)::propose))
                .containsExactlyInAnyOrder(1L, 2L, REFUSED);
    }

    @ParameterizedTest
    @EnumSource(MemoryModel.class)
    void aSwapFindsEitherValueOrThrows(MemoryModel model) {
        Consumer<Store> takeFirstSeat = store -> word(store, model).get(store.connect());
        assertThat(outcomes(takeFirstSeat, store -> swap(word(store, model))))
                .containsExactlyInAnyOrder(0L, 1L, REFUSED);
    }

    @Test
    void nobodyWaitsForTheDesignatedClient() {
        assertThat(outcomes(store -> {}, store -> swap(word(store, MemoryModel.DISTRIBUTED))))
                .containsExactlyInAnyOrder(0L, 1L);
    }

    private static BlockingWord word(Store store, MemoryModel model) {
        return BlockingWord.open(store, "word", 3, model);
    }

    private static Call swap(BlockingWord word) {
        return (client, value) -> word.compareAndExchange(client, 0, value);
    }

    /** What the survivor's call with 2 gave, after the victim's call with 1 was cut short. */
    private static Set<Long> outcomes(Consumer<Store> setUp, Function<Store, Call> object) {
        Set<Long> outcomes = new HashSet<>();
        for (int step = 0; ; step++) {
            try (Simulation simulation = Simulation.scripted(2)) {
                SimulatedStore file = new SimulatedStore(simulation, LIMITS);
                setUp.accept(file.open());
                Actor victim = simulation.spawn(actor -> {
                    Store store = simulation.withoutSteps(
                            () -> file.open(Tactics.DEFAULT, SimulatedWaiting.options(simulation)));
                    Client client = simulation.withoutSteps(store::connect);
                    simulation.withoutSteps(() -> object.apply(store)).applyAsLong(client, 1L);
                });
                victim.runSteps(step);
                if (victim.isDone()) {
                    return outcomes;
                }
                Actor survivor = simulation.spawn(actor -> {
                    Store store = simulation.withoutSteps(
                            () -> file.open(Tactics.DEFAULT, SimulatedWaiting.options(simulation)));
                    Client client = simulation.withoutSteps(store::connect);
                    try {
                        outcomes.add(simulation
                                .withoutSteps(() -> object.apply(store))
                                .applyAsLong(client, 2L));
                    } catch (DeadParticipantException e) {
                        outcomes.add(REFUSED);
                    }
                });
                // It has a seat of its own by then, so it learns of the death only by waiting.
                survivor.runUntilAfter(next -> next.kind() == Step.Kind.CAS);
                victim.kill();
                survivor.runAlone();
                assertThat(survivor.isDone()).isTrue();
            }
        }
    }
}
