package io.manyword.scenarios;

import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Budget;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A checkpoint's copy has no shadow, so it must read each row atomically by itself. Recovery overwrites nearly every row
 * that was copied wrongly, which is why the copy is checked here and not after a power cut.
 */
public final class CheckpointCopyScenario implements Scenario {
    @Override
    public String name() {
        return "checkpoint-copy";
    }

    @Override
    public String description() {
        return "The copy that a checkpoint makes of each row, under commits that are reset half-way";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(RowBranch.RESET, RowBranch.READ_UNDER_MARK, RowBranch.READ_AWAY);
    }

    @Override
    public int defaultClients() {
        return 2;
    }

    @Override
    public int defaultRuns() {
        return 300;
    }

    @Override
    public void run(Simulation simulation) {
        SplittableRandom random = simulation.random();
        Mix mix = Mix.drawn(random, 2 + random.nextInt(4));
        TransactionWorkload workload = TransactionWorkload.drawn(simulation, mix.rows());
        workload.hurryThroughContexts();
        Budget commits = new Budget(16 * simulation.clients());
        simulation.boundStepsWithoutProgress(20_000L * simulation.clients());
        simulation.spawnAll(actor -> {
            TransactionWorkload.Session session = workload.connect(new Tactics(0), 0);
            while (commits.spend()) {
                session.run(mix.next(actor));
            }
        });
        Budget copies = new Budget(16);
        simulation.spawn(actor -> {
            TransactionWorkload.Copier copier = simulation.withoutSteps(() -> workload.new Copier());
            while (!commits.isSpent() && copies.spend()) {
                actor.measure("copy", copier::copy);
            }
        });
        if (random.nextInt(4) == 0) {
            workload.stallAHolder(mix);
        }
        simulation.run();
        workload.checkAtEnd(simulation.clients() <= 6);
    }
}
