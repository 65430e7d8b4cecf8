package io.manyword.scenarios.space;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.heap.HeapInternals;
import io.manyword.engine.heap.StakeLocks;
import io.manyword.memory.Region;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Families of a root block and two children, which clients race to allocate, and then free. The test itself stands in for
 * the hazards: it frees a family only once all who used it have left or died.
 */
public final class HeapReuseScenario implements Scenario {
    private static final int OPERATIONS = 6;
    private static final int FAMILIES = 256;
    private static final long CELLS = 128;
    private static final long START = CELLS + FAMILIES * Long.BYTES;

    @Override
    public String name() {
        return "heap-reuse";
    }

    @Override
    public String description() {
        return "Small blocks that are freed, merged, split and zeroed while others allocate";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(Heap.Branch.values());
    }

    @Override
    public int defaultRuns() {
        return 300;
    }

    @Override
    public void run(Simulation simulation) {
        Run run = new Run(simulation);
        simulation.boundStepsWithoutProgress(20_000);
        simulation.spawnAll(run::work);
        simulation.spawn(run::verify);
        simulation.run();
        run.checkAtEnd();
    }

    private static final class Family {
        final long cell;
        final Set<Actor> users = new HashSet<>();

        /** By offset, what every word of its blocks must hold. */
        final Map<Long, Long> words = new HashMap<>();

        boolean freed;

        Family(long cell) {
            this.cell = cell;
        }
    }

    private static final class Run implements StakeLocks {
        private final Simulation simulation;
        private final Region region;
        private final List<Family> families = new ArrayList<>();
        private final Map<Integer, Actor> holders = new HashMap<>();

        /** Zeros let a late CAS succeed, and anything else shows a late zeroer. */
        private final boolean leavesZeros;

        Run(Simulation simulation) {
            this.simulation = simulation;
            region = simulation.region(START + Long.BYTES);
            leavesZeros = simulation.random().nextBoolean();
            begin();
            simulation.watchWrites(this::checkHarmless);
        }

        void work(Actor actor) {
            Heap heap = heap();
            for (int i = 0; i < OPERATIONS; i++) {
                Family family = families.get(families.size() - 1);
                family.users.add(actor);
                actor.measure("allocate", () -> use(heap, family, actor));
                family.users.remove(actor);
                if (actor.random().nextInt(4) != 0) {
                    begin();
                }
                actor.measure("free", () -> freeTheRetired(heap, families.size() - 1));
            }
        }

        void verify(Actor actor) {
            Heap heap = new Heap(simulation.region(0, Step.Kind.WRITE, Step.Kind.CAS), 0, START);
            for (int i = 0; i < OPERATIONS; i++) {
                actor.measure("verify", heap::checkBlocks);
            }
        }

        void checkAtEnd() {
            simulation.killAll();
            Heap heap = heap();
            heap.checkBlocks();
            heap.clearStakesOfTheDead();
            freeTheRetired(heap, families.size());
            heap.checkBlocks();
            assertThat(families).allMatch(family -> family.freed);
            assertThat(heap.freeBytes()).isEqualTo(heap.top() - START - HeapInternals.stakesBytes());
        }

        @Override
        public boolean tryToClaim(int stake) {
            simulation.systemCall();
            Actor holder = holders.get(stake);
            if (holder != null && !holder.isDead()) {
                return false;
            }
            holders.put(stake, simulation.running());
            return true;
        }

        @Override
        public void release(int stake) {
            simulation.systemCall();
            holders.remove(stake);
        }

        private Heap heap() {
            Heap heap = new Heap(region, 0, START);
            heap.useStakes(table -> this);
            return heap;
        }

        private void begin() {
            families.add(new Family(CELLS + (long) families.size() * Long.BYTES));
        }

        private void use(Heap heap, Family family, Actor actor) {
            long root = take(heap, family, family.cell, actor, 2);
            take(heap, family, root + actor.random().nextInt(2) * (long) Long.BYTES, actor, 0);
        }

        /** The first words of a root are cells. */
        private long take(Heap heap, Family family, long cell, Actor actor, int cells) {
            heap.allocateForObject(cell, (1L + actor.random().nextInt(4)) * Heap.LINE_BYTES);
            long block = heap.blockOf(cell);
            simulation.look(() -> {
                for (long at = block + (long) cells * Long.BYTES; at < block + heap.sizeOf(block); at += Long.BYTES) {
                    if (!family.words.containsKey(at)) {
                        assertThat(region.getPlain(at))
                                .as("the new word at %d", at)
                                .isZero();
                        family.words.put(at, leavesZeros ? 0 : at);
                        region.setPlain(at, family.words.get(at));
                    }
                }
            });
            return block;
        }

        private void freeTheRetired(Heap heap, int count) {
            for (int i = 0; i < count; i++) {
                Family family = families.get(i);
                if (!family.freed && family.users.stream().allMatch(Actor::isDead)) {
                    family.words.clear();
                    if (heap.free(family.cell, false)) {
                        family.freed = true;
                    }
                }
            }
        }

        private void checkHarmless(Step write) {
            for (Family family : families) {
                if (family.words.containsKey(write.offset())) {
                    throw new AssertionError(write + " hit a block that is in use");
                }
            }
        }
    }
}
