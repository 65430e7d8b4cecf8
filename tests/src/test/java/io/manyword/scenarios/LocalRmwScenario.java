package io.manyword.scenarios;

import io.manyword.engine.krmw.RmwBranch;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Budget;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.List;
import java.util.SplittableRandom;

/** The nonblocking kRMW as the store uses it, with no solo path and no back-off to hide behind. */
public final class LocalRmwScenario implements Scenario {
    @Override
    public String name() {
        return "local-rmw";
    }

    @Override
    public String description() {
        return "The nonblocking kRMW: contended commits and kCAS on one to four rows, with no back-off";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                RmwBranch.TIE_BREAK,
                RmwBranch.SEIZED_FROM_LOWER,
                RmwBranch.FINISHED_RESET,
                RmwBranch.HELPED_RECURSIVELY,
                RmwBranch.STALE_ACQUISITION,
                RowBranch.STALE_MARKER,
                RowBranch.TOOK_OVER_OPERATION);
    }

    @Override
    public int defaultClients() {
        return 4;
    }

    @Override
    public int defaultRuns() {
        return 1_500;
    }

    @Override
    public void run(Simulation simulation) {
        Mix mix = Mix.drawn(simulation.random(), 2 + simulation.random().nextInt(3));
        TransactionWorkload workload = TransactionWorkload.drawn(simulation, mix.rows());
        // Some runs race inside the contexts' DCAS too. The others spend that time on more commits.
        boolean hurried = simulation.random().nextInt(4) > 0;
        if (hurried) {
            workload.hurryThroughContexts();
        }
        // Runs of two clients stay short, for --every-step, whose cost is the square of their length.
        boolean brief = simulation.clients() <= 2;
        Budget budget = new Budget(brief ? 2 : (hurried ? 5 : 2) * simulation.clients());
        simulation.boundStepsWithoutProgress(20_000L * simulation.clients());
        simulation.spawnAll(actor -> {
            TransactionWorkload.Session session = workload.connect(new Tactics(0, 0), 0);
            SplittableRandom random = actor.random();
            while (budget.spend()) {
                if (mix.values() == Program.FEW_VALUES && random.nextBoolean()) {
                    session.compareAndSet(KcasModel.drawn(random, mix.rows()));
                } else {
                    session.run(mix.next(actor));
                }
            }
        });
        if (simulation.random().nextInt(4) == 0 && !brief) {
            workload.stallAHolder(mix);
        }
        simulation.run();
        workload.checkAtEnd(simulation.clients() <= 6);
    }
}
