package io.manyword.scenarios;

import io.manyword.engine.rows.Tactics;
import io.manyword.engine.views.ViewBranch;
import io.manyword.engine.views.ViewInternals;
import io.manyword.sim.Actor;
import io.manyword.sim.Budget;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.List;

/** Rows so wide that a few commits fill a chunk of saved values, which then changes hands while a viewer indexes it. */
public final class ViewChunksScenario implements Scenario {
    private static final int ROWS = 20;
    private static final int READS_IN_A_ROW = 8;

    @Override
    public String name() {
        return "view-chunks";
    }

    @Override
    public String description() {
        return "Views of wide rows, whose writers fill, release and take over chunks of saved values";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(ViewBranch.FILLED_CHUNK, ViewBranch.RESUMED_CHUNK, ViewBranch.PASSED_HELD_CHUNK);
    }

    @Override
    public int defaultRuns() {
        return 100;
    }

    @Override
    public void run(Simulation simulation) {
        TransactionWorkload workload = TransactionWorkload.wide(simulation, ROWS);
        // The rows' own races have other scenarios.
        simulation.focus().forgetKeyWords();
        ViewInternals.watchChunks(simulation, workload.file.slots().views, ROWS / 2);
        Mix mix = new Mix(ROWS, Mix.MANY_VALUES, List.of(Habit.SWEEPING, Habit.SWEEPING, Habit.PAIR));
        int dawdling = 300 * simulation.random().nextInt(3);
        // A writer that is so slow wakes in a later view.
        int lateness = simulation.random().nextInt(3) == 0 ? 6_000 : 0;
        Budget commits = new Budget(5 * simulation.clients());
        Budget furtherViews = new Budget(4);
        simulation.boundStepsWithoutProgress(20_000L * simulation.clients());
        simulation.spawnAll(actor -> {
            TransactionWorkload.Session session = workload.connect(new Tactics(0), 0);
            if (actor.id() == 0) {
                actor.dawdleBefore(
                        step -> simulation.focus().namesWordOf(step)
                                && actor.random().nextInt(3) == 0,
                        dawdling);
                do {
                    session.view(actor, 3 * ROWS, read -> offerTurn(actor, read));
                } while (!commits.isSpent() && furtherViews.spend());
                return;
            }
            // Commits before the first view would save nothing.
            actor.pauseFor(actor.incarnation() == 0 ? 200 : 0);
            actor.dawdleBefore(
                    step -> actor.id() == 1 && simulation.focus().namesWordOf(step) && step.kind() == Step.Kind.READ,
                    lateness);
            while (commits.spend()) {
                session.run(mix.next(actor));
            }
        });
        simulation.run();
        workload.checkAtEnd(simulation.clients() <= 6);
    }

    /** Schedules switch most often between operations. As a single one, a view would seldom outlast a chunk. */
    private static void offerTurn(Actor actor, int read) {
        if (read % READS_IN_A_ROW == 0) {
            actor.measure("turn", () -> {});
        }
    }
}
