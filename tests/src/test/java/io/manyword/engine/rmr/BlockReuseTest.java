package io.manyword.engine.rmr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BlockReuseTest {
    private static final int TAKES = 20_000;

    /** Seats that sleep between the steps of a pin far more often than in any scenario. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3, 7})
    void aPoolNeverRunsOutAndNeverHandsOutAPinnedBlock(int seats) {
        try (Simulation simulation = Simulation.scripted(1)) {
            EcasBlock layout = layout(simulation, seats);
            simulation.boundSteps(Long.MAX_VALUE);
            simulation.spawn(actor -> pinAndTake(layout, seats, actor.random())).runAlone();
            assertThat(simulation.statistics().timesReached(RmrBranch.IGNORED_STALE_HAZARD))
                    .isPositive();
        }
    }

    @Test
    void theLastGenerationCanBeReadButNotReplaced() {
        try (Simulation simulation = Simulation.scripted(2)) {
            EcasBlock layout = layout(simulation, 2);
            layout.region.setPlain(layout.installedByOthers(), -3L << Ticket.LOW_BITS);
            Ecas one = layout.participant(0, simulation.waitForWrite());
            Ecas other = layout.participant(1, simulation.waitForWrite());
            one.write(5);
            assertThatThrownBy(() -> other.write(6)).hasMessageContaining("2^48 generations");
            assertThat(other.read()).isEqualTo(5);
        }
    }

    @Test
    void aTicketOfNoBlockIsReportedAsDamage() {
        try (Simulation simulation = Simulation.scripted(2)) {
            EcasBlock layout = layout(simulation, 2);
            layout.region.setPlain(layout.installedByOthers(), 999);
            assertThatThrownBy(layout.participant(0, simulation.waitForWrite())::read)
                    .isInstanceOf(DamagedRegionException.class);
        }
    }

    private static void pinAndTake(EcasBlock layout, int seats, SplittableRandom random) {
        Region region = layout.region;
        BlockPool pool = new BlockPool(layout, BlockPool.OTHERS);
        int[] step = new int[seats];
        int[] block = new int[seats];
        Set<Integer> everTaken = new HashSet<>();
        int current = BlockPool.NO_BLOCK;
        for (int take = 0; take < TAKES; take++) {
            int next = pool.take();
            everTaken.add(next);
            for (int seat = 0; seat < seats; seat++) {
                if (next == current || (step[seat] == 0 && next == block[seat])) {
                    throw new AssertionError("Block " + next + " was handed out while in use, at take " + take);
                }
                long words = layout.seatWords(seat);
                while (random.nextInt(seats + 1) == 0) {
                    long request = region.getPlain(words + EcasBlock.REQUEST);
                    long offer = region.getPlain(layout.offer(seat, BlockPool.OTHERS));
                    switch (step[seat]) {
                        case 0 -> region.setPlain(words + EcasBlock.REQUEST, request + (1L << Ticket.LOW_BITS));
                        case 1 -> block[seat] = current;
                        case 2 -> region.setPlain(words + EcasBlock.HAZARD, block[seat]);
                        default -> block[seat] = Ticket.isStamped(offer, request) ? Ticket.low(offer) : block[seat];
                    }
                    step[seat] = (step[seat] + 1) % 4;
                }
            }
            current = next;
        }
        assertThat(everTaken).hasSizeLessThanOrEqualTo(BlockPool.blocks(seats));
    }

    private static EcasBlock layout(Simulation simulation, int seats) {
        Region region = simulation.region(EcasBlock.bytes(seats, Locality.CACHED, Spacing.SPREAD), Step.Kind.CAS);
        return new EcasBlock(region, 0, seats, Locality.CACHED, Spacing.SPREAD);
    }
}
