package io.manyword.scenarios.dcas;

import io.manyword.engine.dcas.DcasBranch;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.List;

/** Bipartite DCAS on one or two words a side, with recurring values and a read-only opener. */
public final class BdcasScenario implements Scenario {
    @Override
    public String name() {
        return "bdcas";
    }

    @Override
    public String description() {
        return "Bipartite DCAS on one or two words a side, with recurring values and a read-only opener";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                DcasBranch.INSTALLED_FOREIGN_TASK,
                DcasBranch.LOST_SECOND_SIDE,
                DcasBranch.STALE_INSTALLATION,
                DcasBranch.RECOVERED_TASK,
                DcasBranch.READ_ANSWERED);
    }

    @Override
    public int defaultRuns() {
        return 2_000;
    }

    @Override
    public void run(Simulation simulation) {
        int firstSide = 1 + simulation.random().nextInt(2);
        new ArrayWorkload(simulation, firstSide + 1 + simulation.random().nextInt(2), firstSide).runRandomly();
    }
}
