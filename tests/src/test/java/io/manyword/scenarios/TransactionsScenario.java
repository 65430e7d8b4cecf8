package io.manyword.scenarios;

import io.manyword.engine.krmw.RmwBranch;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowSet;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Budget;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.clients.ClientTable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Random transactions through the public API, beside read-only openers. */
public final class TransactionsScenario implements Scenario {
    /** Beyond this the search for an order is too wide, and a run serves for its counts and its other checks. */
    private static final int MAX_CLIENTS_TO_LINEARIZE = 6;

    private static final int[][] SOLO_ATTEMPTS = {
        {16}, {16}, {16}, {16}, {16}, {16}, {1}, {0, 2}, {8, 8, 0}, {8, 0, 8}, {0, 8, 8}
    };

    @Override
    public String name() {
        return "transactions";
    }

    @Override
    public String description() {
        return "Transactions on a few rows: write skew, recurring values, rows that are away, read-only openers and take-over";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                RowBranch.RESET,
                RowBranch.RESET_OF_READER,
                RowBranch.HELPED,
                RowBranch.STALE_HELPER,
                RowBranch.READ_UNDER_MARK,
                RowBranch.READ_AWAY,
                RowBranch.COMMITTED_AWAY,
                RowBranch.BROUGHT_HOME,
                RowBranch.TOOK_OVER_OPERATION,
                RowBranch.SOLO_MET_CONTENDED,
                RowBranch.STALE_MARKER,
                RowBranch.CAUGHT_UP,
                RowBranch.RAN_ON_PAIR,
                RmwBranch.TIE_BREAK,
                RmwBranch.SEIZED_FROM_LOWER,
                RmwBranch.HELPED_RECURSIVELY,
                RmwBranch.EVICTED_FOREIGN_HOLDER,
                ClientTable.Branch.TOOK_OVER_SLOT);
    }

    @Override
    public void run(Simulation simulation) {
        SplittableRandom random = simulation.random();
        int clients = simulation.clients();
        // Some runs start every commit solo, and in the rest the two paths meet all the time.
        int[] soloAttempts = SOLO_ATTEMPTS[random.nextInt(SOLO_ATTEMPTS.length)];
        boolean solo = Arrays.stream(soloAttempts).allMatch(attempts -> attempts > 2);
        // The solo path is so much shorter that it can afford more operations, and more rows than are found by
        // scanning.
        int rows = solo && random.nextInt(10) == 0
                ? RowSet.SCANNED_ROWS + 2
                : (solo ? 3 : 2) + random.nextInt(Math.max(solo ? 6 : 4, clients));
        int operationsEach = solo ? 30 : soloAttempts.length == 3 ? 12 : 5;
        // Runs of two clients stay short, for --every-step, whose cost is the square of their length.
        Budget budget = new Budget((clients > 2 ? operationsEach : 4) * clients);
        Mix mix = Mix.drawn(random, rows);
        TransactionWorkload workload = TransactionWorkload.drawn(simulation, rows);
        workload.hurryThroughContexts();
        int patience = random.nextInt(3);
        // Back-off would hide a livelock, and thins out the races, so most runs do without.
        int backOff = random.nextInt(4) == 0 ? 200 * clients : 0;
        simulation.boundStepsWithoutProgress(5_000L * Math.max(4, rows) * clients);
        simulation.spawnAll(actor -> {
            Tactics tactics = new Tactics(patience, soloAttempts[actor.id() % soloAttempts.length]);
            TransactionWorkload.Session session = workload.connect(tactics, backOff);
            while (budget.spend()) {
                if (actor.random().nextInt(6) == 0) {
                    session.get(actor.random().nextInt(rows));
                }
                session.run(mix.next(actor));
            }
        });
        Budget reads = new Budget((solo ? 50 : 5) * clients);
        for (int readers = clients > 2 ? (solo ? 3 : 1) : 0; readers > 0; readers--) {
            simulation.spawn(actor -> {
                TransactionWorkload.Session session = workload.connectReadOnly();
                while (!budget.isSpent() && reads.spend()) {
                    if (actor.random().nextInt(4) == 0) {
                        session.get(actor.random().nextInt(rows));
                    } else {
                        session.run(mix.next(actor, Habit.SCANNING));
                    }
                }
            });
        }
        if (random.nextInt(3) == 0) {
            workload.stallAHolder(mix);
        }
        simulation.run();
        workload.checkAtEnd(clients <= MAX_CLIENTS_TO_LINEARIZE);
    }
}
