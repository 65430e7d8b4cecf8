package io.manyword.scenarios.rmr;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.engine.rmr.Locality;
import io.manyword.engine.rmr.Spacing;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.SimulatorProcess;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RmrScenariosTest {
    /** Every run holds each operation to {@link Bounds}, which do not depend on the number of clients. */
    @Test
    void oneBoundHoldsFromTwoToSixtyFourClients() throws IOException {
        for (int clients : List.of(1, 2, 8, 16, 32, 64)) {
            String options = " --clients " + clients + " --runs ";
            assertThat(SimulatorProcess.passes("election" + options + 2_000 / clients))
                    .contains("runs passed");
            assertThat(SimulatorProcess.passes("ecas-cc" + options + 256 / clients))
                    .contains("runs passed");
            assertThat(SimulatorProcess.passes("ecas-dsm" + options + 256 / clients))
                    .contains("runs passed");
        }
        // Six waiters that outranked the owner once kept it from ever running.
        assertThat(SimulatorProcess.passes("blocking-array --seed 6 --clients 10 --runs 1"))
                .contains("runs passed");
        assertThat(SimulatorProcess.passes("election --clients 3 --exhaustive 1 --runs 2"))
                .contains("runs passed");
    }

    @ParameterizedTest
    @EnumSource(Crowd.class)
    void aWaiterPaysTheSameInACrowdOfEightOrSixtyFour(Crowd crowd) {
        long amongEight = crowd.costToWaiter(8, Spacing.SPREAD);
        assertThat(amongEight).isLessThanOrEqualTo(crowd.bound);
        for (int clients : Crowd.SIZES) {
            assertThat(crowd.costToWaiter(clients, Spacing.SPREAD))
                    .as("among %d", clients)
                    .isEqualTo(amongEight);
        }
    }

    /** The same schedules on the layout of format 1, so they are known to find a line that is shared. */
    @ParameterizedTest
    @EnumSource(Crowd.class)
    void aWaiterOnPackedWordsPaysForEachArrival(Crowd crowd) {
        assertThat(crowd.costToWaiter(64, Spacing.PACKED))
                .isGreaterThan(crowd.bound)
                .isGreaterThanOrEqualTo(crowd.costToWaiter(8, Spacing.PACKED) + 64 - 8);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 64})
    void aClientAloneIncursNoRmrsAfterItsFirstOperations(int clients) {
        assertThat(RmrTables.alone(clients, 300, true).writeBack())
                .isEqualTo(RmrTables.alone(clients, 2, true).writeBack())
                .isLessThanOrEqualTo(24);
        assertThat(RmrTables.alone(clients, 300, false).writeThrough())
                .isEqualTo(RmrTables.alone(2, 1, false).writeThrough());
    }

    /** What lets a seat change hands, and lets a waiter tell which deaths matter. */
    @ParameterizedTest
    @EnumSource(Locality.class)
    void aClientThatDiesWithItsSeatDisengagedHoldsUpNobody(Locality locality) {
        int blockingDeaths = 0;
        for (int victimSeat = 0; victimSeat < 2; victimSeat++) {
            for (int step = 0; ; step++) {
                try (Simulation simulation = Simulation.scripted(2)) {
                    SimulatedWord word = new SimulatedWord(simulation, locality);
                    SimulatedWord.Holder survivor = word.new Holder(1 - victimSeat);
                    SimulatedWord.Holder dying = word.new Holder(victimSeat);
                    survivor.write(1);
                    Actor first = simulation.spawn(actor -> work(actor.id() == dying.seat ? dying : survivor));
                    Actor second = simulation.spawn(actor -> work(actor.id() == dying.seat ? dying : survivor));
                    Actor victim = victimSeat == 0 ? first : second;
                    victim.runSteps(step);
                    if (victim.isDone()) {
                        break;
                    }
                    victim.kill();
                    boolean blocked = !simulation.runUntilBlocked().isEmpty();
                    if (word.block.hall().isEngaged(victimSeat)) {
                        blockingDeaths += blocked ? 1 : 0;
                    } else {
                        assertThat(blocked)
                                .as("blocked by a death at step %d", step)
                                .isFalse();
                        dying.handOver();
                        work(dying);
                    }
                    word.history.checkLinearizable();
                }
            }
        }
        assertThat(blockingDeaths).isPositive();
    }

    private static void work(SimulatedWord.Holder holder) {
        holder.read();
        holder.write(holder.seat + 10);
        holder.compareAndExchange(holder.seat + 10, holder.seat + 20);
        holder.read();
    }
}
