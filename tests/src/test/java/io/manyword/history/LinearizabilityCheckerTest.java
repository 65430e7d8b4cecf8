package io.manyword.history;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.memory.Region;
import io.manyword.sim.Simulation;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LinearizabilityCheckerTest {
    private record Read() implements Operation<Integer> {
        @Override
        public Outcome<Integer> applyTo(Integer state) {
            return new Outcome<>(state, state);
        }

        @Override
        public boolean onlyReads() {
            return true;
        }
    }

    private static final Operation<Integer> READ = new Read();
    private static final Operation<Integer> INCREMENT = state -> new Operation.Outcome<>(state + 1, state);

    private final History<Integer> history = new History<>(0);

    @Test
    void acceptsOverlappingCallsInEitherOrder() {
        History<Integer>.Call first = history.invoke("a", INCREMENT);
        history.invoke("b", INCREMENT).returned(0);
        first.returned(1);
        assertAccepted();
    }

    @Test
    void rejectsALostUpdate() {
        History<Integer>.Call first = history.invoke("a", INCREMENT);
        history.invoke("b", INCREMENT).returned(0);
        first.returned(0);
        assertRejected();
    }

    @Test
    void rejectsAStaleRead() {
        history.invoke("a", INCREMENT).returned(0);
        history.invoke("b", READ).returned(0);
        assertRejected();
    }

    @Test
    void rejectsAReadFromTheFuture() {
        history.invoke("b", READ).returned(1);
        history.invoke("a", INCREMENT);
        assertRejected();
    }

    @Test
    void letsADeadClientsCallTakeEffectLateOrNever() {
        history.invoke("dead", INCREMENT);
        history.invoke("b", READ).returned(0);
        assertAccepted();
        history.invoke("b", READ).returned(1);
        assertAccepted();
    }

    @Test
    void rejectsADeadClientsCallThatIsUndone() {
        history.invoke("dead", INCREMENT);
        history.invoke("b", READ).returned(1);
        history.invoke("b", READ).returned(0);
        assertRejected();
    }

    @Test
    void rejectsADeadClientsCallThatTakesEffectTwice() {
        history.invoke("dead", INCREMENT);
        history.invoke("b", READ).returned(2);
        assertRejected();
    }

    @Test
    void rejectsWriteSkew() {
        // The state is two bits. Each call sets one and returns the other.
        History<Integer>.Call first = history.invoke("a", state -> new Operation.Outcome<>(state | 1, state & 2));
        history.invoke("b", state -> new Operation.Outcome<>(state | 2, state & 1))
                .returned(0);
        first.returned(0);
        assertRejected();
    }

    @Test
    void acceptsManyOverlappingReadsWithoutTryingTheirOrders() {
        List<History<Integer>.Call> reads =
                IntStream.range(0, 40).mapToObj(i -> history.invoke(i, READ)).toList();
        history.invoke("a", INCREMENT).returned(0);
        IntStream.range(0, 40).forEach(i -> reads.get(i).returned(i % 2));
        assertAccepted();
        history.invoke("b", READ).returned(0);
        assertThatThrownBy(history::checkLinearizable).hasMessageEndingWith("b Read[] = 0");
    }

    @Test
    void onlookerSeesAStateThatNoClientDoes() {
        try (Simulation simulation = Simulation.scripted(1)) {
            Region region = simulation.region(8);
            history.watch(simulation, READ, () -> (int) region.getVolatile(0));
            simulation.spawn(actor -> history.perform(simulation, INCREMENT, () -> {
                region.setVolatile(0, 7);
                region.setVolatile(0, 1);
                return 0;
            }));
            simulation.run();
        }
        assertRejected();
    }

    private void assertAccepted() {
        assertThatCode(history::checkLinearizable).doesNotThrowAnyException();
    }

    private void assertRejected() {
        assertThatThrownBy(history::checkLinearizable).hasMessageContaining("not linearizable");
    }
}
