package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A process is killed after each step of raising the limits. Another goes on, and then the power fails. */
class KilledRaiseTest {
    private static final Layout LAYOUT = Layout.parse("n:long");
    private static final LongField N = LAYOUT.longField("n");
    private static final List<Integer> OLD = List.of(1, 2);
    private static final List<Integer> RAISED = List.of(5, 7);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void bothLimitsRiseOrNeitherAndNoCommitIsLost(boolean repeated) {
        Set<List<Integer>> afterKills = new HashSet<>();
        boolean done = false;
        for (int steps = 0; !done; steps++) {
            SimulatedDisk disk = new SimulatedDisk();
            int written;
            try (Simulation machine = Simulation.scripted(0)) {
                SimulatedBoot boot = boot(machine, disk);
                Store survivor = boot.open(Tactics.DEFAULT).store();
                Store victim = boot.open(Tactics.DEFAULT).store();
                Table table = survivor.table("table", LAYOUT, 5);
                Actor raiser = machine.spawn(actor -> victim.raiseLimits(5, 7));
                raiser.runSteps(steps);
                done = raiser.isDone();
                if (!done) {
                    raiser.kill();
                    afterKills.add(limitsOf(boot));
                }
                if (repeated) {
                    survivor.raiseLimits(5, 7);
                }
                written = limitsOf(boot).get(0);
                survivor.transact(tx -> LongStream.range(0, written)
                        .forEach(row -> tx.row(table, row).add(N, 1)));
                survivor.sync();
            }
            disk.cutPower(new SplittableRandom(steps));

            try (Simulation machine = Simulation.scripted(0)) {
                SimulatedBoot boot = boot(machine, disk);
                Store recovered = boot.open(Tactics.DEFAULT).store();
                assertThat(limitsOf(boot)).isIn(done || repeated ? RAISED : OLD, RAISED);
                assertThat(recovered.connect().get(recovered.table("table"), written - 1, N))
                        .isEqualTo(1);
            }
        }
        assertThat(afterKills).containsExactlyInAnyOrder(OLD, RAISED);
    }

    private static SimulatedBoot boot(Simulation machine, SimulatedDisk disk) {
        SimulatedBoot boot = new SimulatedBoot(machine, disk, new Limits(3, 1, 2));
        boot.start();
        return boot;
    }

    private static List<Integer> limitsOf(SimulatedBoot boot) {
        Limits limits = boot.file().slots().rowLimits.current();
        return List.of(limits.writtenRows(), limits.readRows());
    }
}
