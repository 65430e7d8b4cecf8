package io.manyword.scenarios.index;

import io.manyword.engine.rows.QuickCommit;
import io.manyword.engine.rows.RowBranch;
import io.manyword.kinds.index.IndexedWrites;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** A table's own put and remove edit a leaf in place, beside each other, beside transactions, and while the index comes or goes. */
public final class IndexedKeysScenario implements Scenario {
    @Override
    public String name() {
        return "indexed-keys";
    }

    @Override
    public String description() {
        return "Puts and removals of single keys in an indexed table, beside scans and a builder";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        List<Enum<?>> branches = new ArrayList<>(List.of(IndexedWrites.Branch.values()));
        branches.addAll(List.of(QuickCommit.Branch.values()));
        branches.addAll(List.of(IndexWorkload.Ending.COMMIT_REFUSED, RowBranch.TOOK_OVER_OPERATION));
        return branches;
    }

    @Override
    public int defaultRuns() {
        return 80;
    }

    @Override
    public void run(Simulation simulation) {
        SplittableRandom random = simulation.random();
        int change = random.nextInt(8);
        IndexWorkload workload = new IndexWorkload(simulation, 16, change != 0);
        simulation.boundStepsWithoutProgress(300_000L * simulation.clients());
        simulation.spawnAll(actor -> workload.writeKeys(actor, actor.incarnation() == 0 ? 10 : 3));
        if (change < 2) {
            simulation.spawn(change == 0 ? workload::build : workload::drop).pauseFor(random.nextInt(4_000));
        } else {
            simulation.spawn(actor -> workload.read(actor, actor.incarnation() == 0 ? 6 : 1, () -> true));
        }
        simulation.run();
        workload.checkAtEnd();
    }
}
