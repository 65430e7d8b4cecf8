package io.manyword.scenarios.keyed;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.keyed.IndexEditor;
import io.manyword.engine.rows.RowBranch;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.List;

/** Keys that all fall into one shard, and often into one bucket, so that a few of them make it split and overflow. */
public final class KeyedTableScenario implements Scenario {
    @Override
    public String name() {
        return "keyed-table";
    }

    @Override
    public String description() {
        return "Inserts, removals and look-ups of absent keys in one shard, with long chains and equal hashes";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                KeyedWorkload.Shape.CHAIN_OF_FOUR_ROWS,
                KeyedWorkload.Shape.CHAIN_THAT_SHRANK,
                IndexEditor.Branch.SPLIT,
                IndexEditor.Branch.OVERFLOWED,
                IndexEditor.Branch.REUSED_ENTRY,
                IndexEditor.Branch.GUESSED_WRONG_BUCKET,
                Heap.Branch.FINISHED_FOREIGN_ALLOCATION,
                RowBranch.TOOK_OVER_OPERATION);
    }

    @Override
    public int defaultRuns() {
        return 1_000;
    }

    @Override
    public void run(Simulation simulation) {
        KeyedWorkload workload = new KeyedWorkload(simulation);
        simulation.boundSteps(100_000L * simulation.clients());
        simulation.spawnAll(workload::work);
        simulation.spawn(workload::read);
        simulation.run();
        workload.checkAtEnd();
    }
}
