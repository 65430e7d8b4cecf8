package io.manyword.scenarios.index;

import io.manyword.engine.ordered.TreeBranch;
import io.manyword.engine.rows.RowBranch;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.List;

/** Every commit and every attempt's function must fit one order of a sorted map, so a phantom is a failure. */
public final class OrderedIndexScenario implements Scenario {
    @Override
    public String name() {
        return "ordered-index";
    }

    @Override
    public String description() {
        return "Scans and changes in one stretch of an index whose nodes hold four items";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        List<Enum<?>> branches = new ArrayList<>(List.of(TreeBranch.values()));
        branches.addAll(List.of(
                IndexWorkload.Ending.COMMIT_REFUSED,
                RowBranch.TOOK_OVER_OPERATION,
                RowBranch.COMMITTED_AWAY,
                RowBranch.SOLO_MET_CONTENDED));
        return branches;
    }

    @Override
    public int defaultRuns() {
        return 250;
    }

    @Override
    public void run(Simulation simulation) {
        IndexWorkload workload = new IndexWorkload(simulation, 48, true);
        simulation.boundStepsWithoutProgress(300_000L * simulation.clients());
        if (simulation.random().nextInt(8) == 0) {
            // Verifying is long, so the writers go on until it is done.
            boolean[] verified = {false};
            simulation.spawnAll(actor -> workload.write(actor, 12, () -> !verified[0]));
            simulation.spawn(actor -> verified[0] = workload.verify().isEmpty());
        } else {
            simulation.spawnAll(actor -> workload.write(actor, actor.incarnation() == 0 ? 3 : 1, () -> true));
            simulation.spawn(actor -> workload.read(actor, actor.incarnation() == 0 ? 10 : 1, () -> true));
        }
        simulation.run();
        workload.checkAtEnd();
    }
}
