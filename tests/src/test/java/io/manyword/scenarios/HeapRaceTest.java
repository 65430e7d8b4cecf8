package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.engine.heap.Heap;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class HeapRaceTest {
    private static final long CELL = Heap.BYTES;
    private static final long START = 64;

    @Test
    void allocatorThatIsOvertakenAtAnyStepGetsTheSameBlockAndLeaksNone() {
        for (int steps = 0; steps < 30; steps++) {
            try (Simulation simulation = Simulation.scripted(2)) {
                Heap heap = new Heap(simulation.region(2 * START), 0, START);
                Set<Long> blocks = new HashSet<>();
                Actor slow = simulation.spawn(actor -> blocks.add(heap.allocateInto(CELL, 64)));
                slow.runSteps(steps);
                simulation
                        .spawn(actor -> blocks.add(heap.allocateInto(CELL, 64)))
                        .runAlone();
                slow.runAlone();

                assertThat(blocks).hasSize(1);
                assertThat(heap.top()).as("overtaken after %d steps", steps).isEqualTo(START + Heap.footprint(64));
            }
        }
    }
}
