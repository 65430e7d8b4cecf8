package io.manyword.scenarios;

import io.manyword.engine.krmw.RmwBranch;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowSet;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.clients.ClientTable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Random transactions through the public API, beside a read-only opener. */
public final class TransactionsScenario implements Scenario {
    /** Beyond this the search for an order is too wide, and a run serves for its counts and its other checks. */
    private static final int MAX_CLIENTS_TO_LINEARIZE = 6;

    private static final int[][] SOLO_ATTEMPTS = {{16}, {16}, {16}, {0}, {1}, {0, 2}, {2, 0}, {16, 16, 0}};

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
        // Now and then more rows than a transaction finds by scanning.
        int rows = random.nextInt(16) == 0 ? RowSet.SCANNED_ROWS + 2 : 2 + random.nextInt(Math.max(5, clients));
        Mix mix = Mix.drawn(random, rows);
        TransactionWorkload workload = TransactionWorkload.drawn(simulation, rows);
        // Some runs are all solo, some all contended, and in the rest the two paths meet.
        int[] soloAttempts = SOLO_ATTEMPTS[random.nextInt(SOLO_ATTEMPTS.length)];
        int patience = random.nextInt(3);
        // Back-off would hide a livelock, so half of the runs that have a contended path do without.
        int backOff = soloAttempts[0] > 2 || random.nextBoolean() ? 200 * clients : 0;
        simulation.boundSteps(20_000L * clients);
        // The solo path is so much shorter that its clients can afford more.
        int operations = Arrays.stream(soloAttempts).allMatch(attempts -> attempts > 2) ? 10 : 4;
        simulation.spawnAll(actor -> {
            Tactics tactics = new Tactics(patience, soloAttempts[actor.id() % soloAttempts.length]);
            write(actor, mix, workload.connect(tactics, backOff), operations);
        });
        if (clients > 2) {
            simulation.spawn(actor -> read(actor, mix, workload.connectReadOnly(), 2 * operations));
        }
        if (random.nextInt(3) == 0) {
            workload.stallAHolder(mix);
        }
        simulation.run();
        workload.checkAtEnd(clients <= MAX_CLIENTS_TO_LINEARIZE);
    }

    private static void write(Actor actor, Mix mix, TransactionWorkload.Session session, int operations) {
        for (int left = actor.incarnation() == 0 ? operations : 2; left > 0; left--) {
            if (actor.random().nextInt(6) == 0) {
                session.get(actor.random().nextInt(mix.rows()));
            }
            session.run(mix.next(actor));
        }
    }

    private static void read(Actor actor, Mix mix, TransactionWorkload.Session session, int operations) {
        for (int left = actor.incarnation() == 0 ? operations : 2; left > 0; left--) {
            session.get(actor.random().nextInt(mix.rows()));
            session.run(mix.next(actor, Habit.SCANNING));
        }
    }
}
