package io.manyword.scenarios.space;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.heap.StakeLocks;
import io.manyword.memory.Region;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Schedules that need an allocator to stop twice, which random runs do not find. */
class StoppedAllocatorTest {
    private static final long FIRST = 64;
    private static final long SECOND = 72;
    private static final long THIRD = 80;
    private static final long START = 128;
    private static final long BYTES = 64;

    @Test
    void allocatorWhoMissedTheTableOfStakesFinishesNobodysBlockWithoutOne() {
        for (int steps = 0; steps < 8; steps++) {
            try (World world = new World()) {
                Actor late = world.spawn(heap -> heap.allocateForGood(SECOND, BYTES));
                late.runSteps(steps);
                Heap others = world.open();
                others.allocateForObject(FIRST, BYTES);
                long cell = others.blockOf(FIRST);
                Actor owner = world.spawn(heap -> heap.allocateInto(cell, BYTES));
                owner.runUntilBefore(step -> step.is(Step.Kind.CAS, cell));
                late.runUntilBeforeOrEnd(step -> step.is(Step.Kind.CAS, cell));
                owner.runAlone();

                world.checkReuseIsSafeFrom(late);
            }
        }
    }

    @ParameterizedTest(name = "linked: {0}")
    @ValueSource(booleans = {false, true})
    void blockThatTheFirstReleaseLeftUnfinishedIsNeverLinkedIntoAnotherObject(boolean linked) {
        try (World world = new World()) {
            Heap withoutStakes = new Heap(world.region, 0, START);
            withoutStakes.allocateForObject(FIRST, BYTES);
            long cell = withoutStakes.blockOf(FIRST);
            Actor old = world.simulation.spawn(actor -> withoutStakes.allocateInto(cell, BYTES));
            old.runUntilBefore(step -> step.is(Step.Kind.CAS, cell));
            old.runSteps(linked ? 1 : 0);
            old.kill();
            Actor late = world.spawn(heap -> heap.allocateForGood(SECOND, BYTES));
            late.runUntilBefore(step -> step.is(Step.Kind.CAS, cell));

            world.checkReuseIsSafeFrom(late);
        }
    }

    @Test
    void blockThatAKilledAllocatorHadLinkedIsNotTakenAgain() {
        for (int steps = 0; ; steps++) {
            try (World world = new World()) {
                Heap survivor = world.open();
                survivor.allocateForObject(FIRST, BYTES);
                assertThat(survivor.free(FIRST, false)).isTrue();
                Actor doomed = world.spawn(heap -> heap.allocateForObject(SECOND, BYTES));
                doomed.runSteps(steps);
                if (survivor.blockOf(SECOND) != 0) {
                    return;
                }
                // It makes its list of the free blocks now.
                survivor.freeBytes();
                doomed.runUntilAfter(step -> step.is(Step.Kind.CAS, SECOND));
                doomed.kill();

                survivor.allocateForObject(THIRD, BYTES);
                assertThat(survivor.blockOf(THIRD)).isNotEqualTo(world.region.getPlain(SECOND));
                survivor.checkBlocks();
            }
        }
    }

    private static final class World implements StakeLocks, AutoCloseable {
        final Simulation simulation = Simulation.scripted(0);
        final Region region = simulation.region(START + Long.BYTES);
        private final Map<Integer, Actor> holders = new HashMap<>();

        Heap open() {
            Heap heap = new Heap(region, 0, START);
            heap.useStakes(table -> this);
            return heap;
        }

        Actor spawn(Consumer<Heap> work) {
            return simulation.spawn(actor -> work.accept(open()));
        }

        /** Frees the first family if it can, and gives its place to a block that must stay zero. */
        void checkReuseIsSafeFrom(Actor late) {
            Heap heap = open();
            heap.free(FIRST, false);
            heap.allocateForObject(THIRD, BYTES);
            late.runAlone();
            assertThat(region.getPlain(heap.blockOf(THIRD))).isZero();
            heap.checkBlocks();
        }

        @Override
        public boolean tryToClaim(int stake) {
            Actor holder = holders.get(stake);
            if (holders.containsKey(stake) && (holder == null || !holder.isDead())) {
                return false;
            }
            holders.put(stake, simulation.running());
            return true;
        }

        @Override
        public void release(int stake) {
            holders.remove(stake);
        }

        @Override
        public void close() {
            simulation.close();
        }
    }
}
