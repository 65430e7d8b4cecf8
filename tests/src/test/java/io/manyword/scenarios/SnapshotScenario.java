package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.SimulatedStore;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Budget;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.List;

/** A snapshot is checked as what it claims to be: a read of every row that is linearizable with the transactions. */
public final class SnapshotScenario implements Scenario {
    @Override
    public String name() {
        return "snapshot";
    }

    @Override
    public String description() {
        return "Overlapping snapshots under transactions of both paths, with takers that pause and die";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                RowBranch.PRESERVED,
                RowBranch.MISSED_EPOCH,
                RowBranch.RAN_ON_PAIR,
                RowBranch.SNAPSHOT_OPENED_BY_ANOTHER,
                RowBranch.RETIRED_VERSION);
    }

    @Override
    public int defaultClients() {
        return 4;
    }

    @Override
    public int defaultRuns() {
        return 500;
    }

    @Override
    public void run(Simulation simulation) {
        Mix mix = Mix.drawn(simulation.random(), 2 + simulation.random().nextInt(6));
        TransactionWorkload workload = TransactionWorkload.drawn(simulation, mix.rows());
        workload.hurryThroughContexts();
        int takers = 1 + simulation.random().nextInt(2);
        boolean solo = simulation.random().nextBoolean();
        Budget commits = new Budget((solo ? 20 : 3) * simulation.clients());
        // A writer's first commits take the careful path, so only later snapshots meet its routine ones.
        Budget furtherSnapshots = new Budget(solo ? 5 : 0);
        simulation.boundStepsWithoutProgress(20_000L * simulation.clients());
        simulation.spawnAll(actor -> {
            if (actor.id() < takers) {
                do {
                    simulation.backOff(solo ? 200 : 0).idle();
                    workload.snapshot();
                } while (!commits.isSpent() && furtherSnapshots.spend());
                return;
            }
            TransactionWorkload.Session session =
                    workload.connect(new Tactics(0, solo || actor.random().nextBoolean() ? 8 : 0), 0);
            while (commits.spend()) {
                session.run(mix.next(actor));
            }
        });
        if (simulation.random().nextInt(4) == 0) {
            workload.stallAHolder(mix);
        }
        simulation.run();
        workload.checkAtEnd(simulation.clients() <= 6);
        SimulatedStore.tendViews(workload.file.open());
        assertThat(workload.file.viewCount())
                .as("views left after their takers have died")
                .isZero();
    }
}
