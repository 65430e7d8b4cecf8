package io.manyword.scenarios;

import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.List;

/** One transaction a client, all on the same two rows: small enough to explore whole. */
public final class TakeOverScenario implements Scenario {
    @Override
    public String name() {
        return "take-over";
    }

    @Override
    public String description() {
        return "One colliding transaction for each client, for the exhaustive and every-step modes";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(RowBranch.RESET, RowBranch.HELPED, RowBranch.TOOK_OVER_OPERATION, RowBranch.BROUGHT_HOME);
    }

    @Override
    public int defaultClients() {
        return 2;
    }

    @Override
    public int defaultRuns() {
        return 500;
    }

    @Override
    public void run(Simulation simulation) {
        TransactionWorkload workload = new TransactionWorkload(simulation, 2);
        workload.age();
        workload.watch();
        boolean skewed = simulation.seed() % 2 == 0;
        simulation.boundSteps(5_000L * simulation.clients());
        simulation.spawnAll(actor -> {
            TransactionWorkload.Session session = workload.connect(new Tactics(0), 200 * simulation.clients());
            int own = actor.id() % 2;
            session.run(new Program(
                    "transact",
                    List.of(new Program.Access(1 - own, skewed ? Program.ONLY_READ : 1), new Program.Access(own, 1))));
        });
        simulation.run();
        workload.checkAtEnd(simulation.clients() <= 6);
    }
}
