package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.ViewFailedException;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.Tactics;
import io.manyword.engine.views.ViewBranch;
import io.manyword.sim.Actor;
import io.manyword.sim.Budget;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.List;
import java.util.SplittableRandom;

/** What a view reads is one read in the history. Only the view of a read-only opener may fail, and never by being wrong. */
public final class ViewScenario implements Scenario {
    @Override
    public String name() {
        return "view";
    }

    @Override
    public String description() {
        return "Overlapping views, of read-only openers too, under transactions of both paths";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                RowBranch.PRESERVED_WITH_STAMP,
                RowBranch.SNAPSHOT_OPENED_BY_ANOTHER,
                RowBranch.PLEADED,
                ViewBranch.READ_SAVED,
                ViewBranch.CHOSE_EARLIER_RECORD,
                ViewBranch.PASSED_HELD_CHUNK,
                ViewBranch.ADOPTED,
                ViewBranch.ENDED_ABANDONED);
    }

    @Override
    public int defaultClients() {
        return 4;
    }

    @Override
    public int defaultRuns() {
        return 200;
    }

    @Override
    public void run(Simulation simulation) {
        SplittableRandom random = simulation.random();
        Mix mix = Mix.drawn(random, 2 + random.nextInt(4));
        TransactionWorkload workload = TransactionWorkload.drawn(simulation, mix.rows());
        workload.hurryThroughContexts();
        int viewers = 1 + random.nextInt(2);
        boolean readOnly = random.nextInt(3) == 0;
        boolean solo = random.nextBoolean();
        int dawdling = 20 << random.nextInt(6);
        Budget commits = new Budget((solo ? 10 : 3) * simulation.clients());
        Budget furtherViews = new Budget(4);
        simulation.boundStepsWithoutProgress(20_000L * simulation.clients());
        simulation.spawnAll(actor -> {
            if (actor.id() >= viewers) {
                TransactionWorkload.Session session =
                        workload.connect(new Tactics(0, solo || actor.random().nextBoolean() ? 8 : 0), 0);
                while (commits.spend()) {
                    session.run(mix.next(actor));
                }
                return;
            }
            boolean mayFail = readOnly && actor.id() == 0;
            TransactionWorkload.Session session =
                    mayFail ? workload.connectReadOnly() : workload.connect(new Tactics(0), 0);
            do {
                try {
                    session.view(actor, mix.rows() + 2, read -> simulation
                            .backOff(dawdling)
                            .idle());
                } catch (ViewFailedException e) {
                    assertThat(mayFail).as(e.getMessage()).isTrue();
                }
            } while (!commits.isSpent() && furtherViews.spend());
        });
        spawnTender(simulation, workload, commits);
        if (random.nextInt(4) == 0) {
            workload.stallAHolder(mix);
        }
        simulation.run();
        workload.checkAtEnd(simulation.clients() <= 6);
        SimulatedStore.tendViews(workload.file.open());
        assertThat(workload.file.viewCount()).as("views left of the dead").isZero();
    }

    /** Stands for the watching thread of a process that writes. Some readers do not wait for it. */
    private static void spawnTender(Simulation simulation, TransactionWorkload workload, Budget commits) {
        Budget rounds = new Budget(12);
        boolean heard = simulation.random().nextInt(4) != 0;
        Actor tender = simulation.spawn(actor -> {
            Store store = simulation.withoutSteps(workload.file::open);
            while (!commits.isSpent() && rounds.spend()) {
                simulation.backOff(300).idle();
                actor.measure("tend", () -> SimulatedStore.tendViews(store));
            }
        });
        workload.file.listening = () -> heard && !tender.isDone() && !tender.isDead();
    }
}
