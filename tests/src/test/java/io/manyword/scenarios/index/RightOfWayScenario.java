package io.manyword.scenarios.index;

import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.List;

/** Transactions just large enough to claim the right of way, among small ones that hardly rest. */
public final class RightOfWayScenario implements Scenario {
    private static final int ROWS = 14;

    @Override
    public String name() {
        return "right-of-way";
    }

    @Override
    public String description() {
        return "Transactions that keep failing, and claim the right of way over small ones";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(RowBranch.CLAIMED_RIGHT_OF_WAY, RowBranch.GAVE_WAY, RowBranch.ENDED_FOREIGN_CLAIM);
    }

    @Override
    public int defaultRuns() {
        return 60;
    }

    @Override
    public void run(Simulation simulation) {
        new LargeCommitScenario.Run(simulation, new Limits(simulation.clients(), 1, 1), ROWS, 6, 100).run();
    }
}
