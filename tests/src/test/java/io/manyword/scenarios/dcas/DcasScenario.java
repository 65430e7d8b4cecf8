package io.manyword.scenarios.dcas;

import io.manyword.engine.dcas.DcasBranch;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.List;

/** General DCAS and single CAS on three or four words, with recurring values and a read-only opener. */
public final class DcasScenario implements Scenario {
    @Override
    public String name() {
        return "dcas";
    }

    @Override
    public String description() {
        return "General DCAS and single CAS on three or four words, with recurring values and a read-only opener";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                DcasBranch.INSTALLED_FOREIGN_TASK,
                DcasBranch.LOST_SECOND_SIDE,
                DcasBranch.STALE_INSTALLATION,
                DcasBranch.RECOVERED_TASK,
                DcasBranch.READ_ANSWERED,
                DcasBranch.WON_DUEL,
                DcasBranch.LOST_DUEL);
    }

    @Override
    public int defaultRuns() {
        return 2_000;
    }

    @Override
    public void run(Simulation simulation) {
        new ArrayWorkload(simulation, 3 + simulation.random().nextInt(2), 0).runRandomly();
    }
}
