package io.manyword.scenarios;

import io.manyword.engine.rows.Tactics;
import io.manyword.engine.views.ViewBranch;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.List;

/** A viewer and a writer, small enough for a fault before every step. An odd seed makes the writer take the contended path. */
public final class ViewStepScenario implements Scenario {
    @Override
    public String name() {
        return "view-step";
    }

    @Override
    public String description() {
        return "Two views beside two commits, for the every-step mode";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(ViewBranch.READ_SAVED);
    }

    @Override
    public int defaultClients() {
        return 2;
    }

    @Override
    public int defaultRuns() {
        return 12;
    }

    @Override
    public void run(Simulation simulation) {
        TransactionWorkload workload = new TransactionWorkload(simulation, 2);
        workload.hurryThroughContexts();
        workload.watch();
        Tactics tactics = new Tactics(0, simulation.seed() % 2 == 0 ? 8 : 0);
        simulation.boundSteps(10_000L * simulation.clients());
        simulation.spawnAll(actor -> {
            TransactionWorkload.Session session = workload.connect(tactics, 0);
            for (int round = 0; round < 2; round++) {
                if (actor.id() == 0) {
                    session.view(actor, 2, read -> simulation.backOff(2_000).idle());
                } else {
                    // The first commit then mostly falls within the first view.
                    simulation.backOff(300).idle();
                    session.run(new Program("transact", List.of(new Program.Access(0, 1), new Program.Access(1, 1))));
                }
            }
        });
        simulation.run();
        workload.checkAtEnd(simulation.clients() <= 6);
    }
}
