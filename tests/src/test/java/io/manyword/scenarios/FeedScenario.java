package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.ChangeFeed;
import io.manyword.Client;
import io.manyword.FeedOptions;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.LogTailer;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Budget;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.feed.RecordTail;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Feeds of commits before they are durable. A poll that finds nothing must have shown every commit that had returned,
 * whichever writers are stopped. In the end each feed has shown each commit once, in an order in which they could have run.
 */
public final class FeedScenario implements Scenario {
    private static final int[][] SOLO_ATTEMPTS = {{16}, {16}, {16}, {0}, {16, 16, 0}};

    @Override
    public String name() {
        return "feed";
    }

    @Override
    public String description() {
        return "Feeds that read the clients' buffers, with and without the right to write, beside stopped writers";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        List<Enum<?>> branches = new ArrayList<>(List.of(LogTailer.Branch.values()));
        branches.add(RecordTail.Branch.FELL_BACK_TO_FILES);
        return branches;
    }

    @Override
    public int defaultRuns() {
        return 200;
    }

    @Override
    public void run(Simulation simulation) {
        new Run(simulation).run();
    }

    private static final class Run {
        private record Follower(ChangeFeed feed, List<Long> shown) {}

        private final Simulation simulation;
        private final SimulatedBoot boot;
        private final Mix mix;
        private final StampedRows rows;
        private final int[] soloAttempts;
        private final int commitsForADrain;
        private final Budget commits;

        /** Those that were neither killed nor stopped. */
        private final List<Follower> finished = new ArrayList<>();

        Run(Simulation simulation) {
            this.simulation = simulation;
            SplittableRandom random = simulation.random();
            mix = Mix.drawn(random, 3 + random.nextInt(6));
            rows = new StampedRows(mix.rows());
            soloAttempts = SOLO_ATTEMPTS[random.nextInt(SOLO_ATTEMPTS.length)];
            commitsForADrain = 2 << random.nextInt(7);
            commits = new Budget((soloAttempts.length == 1 && soloAttempts[0] > 0 ? 16 : 4) * simulation.clients());
            Limits limits = new Limits(simulation.clients() + 2, TransactionWorkload.MAX_WRITES, mix.rows());
            boot = new SimulatedBoot(simulation, new SimulatedDisk(), limits);
        }

        void run() {
            boot.start();
            Store store = boot.open(Tactics.DEFAULT).store();
            rows.tableIn(store);
            RowInternals.showSlots(simulation, boot.file().slots());
            RowInternals.hurryThroughContexts(simulation, boot.file().slots());
            simulation.boundStepsWithoutProgress(20_000L * simulation.clients());
            simulation.spawnAll(this::write);
            boolean allReadOnly = simulation.random().nextBoolean();
            simulation.spawn(actor -> follow(actor, true));
            simulation.spawn(actor -> follow(actor, allReadOnly));
            simulation.run();

            // Before anything has decided the operations of the stopped writers.
            finished.forEach(this::catchUp);
            store.sync();
            simulation.killAll();
            long[] state = rows.stateOf(store);
            store.sync();
            for (Follower follower : finished) {
                catchUp(follower);
                assertThat(rows.undo(follower.shown(), state))
                        .as("the state before the feed's commits")
                        .containsOnly(0);
                assertThat(follower.feed().position()).isEqualTo(store.journalPosition());
            }
        }

        private void write(Actor actor) {
            Tactics tactics = new Tactics(0, soloAttempts[actor.id() % soloAttempts.length]);
            SimulatedBoot.Opener opener = simulation.withoutSteps(() -> boot.open(tactics));
            Table table = simulation.withoutSteps(() -> rows.tableIn(opener.store()));
            Client client = opener.store().connect();
            while (commits.spend()) {
                actor.measure("transact", () -> rows.transact(client, table, mix.next(actor)));
                if (actor.random().nextInt(commitsForADrain) == 0) {
                    actor.measure("drain", opener.journal()::drain);
                }
            }
        }

        private void follow(Actor actor, boolean readOnly) {
            Tactics tactics = new Tactics(actor.random().nextInt(2));
            Follower follower = simulation.withoutSteps(() -> new Follower(
                    (readOnly ? boot.openReadOnly(tactics) : boot.open(tactics).store())
                            .changes(FeedOptions.defaults().beforeDurable().from(0)),
                    new ArrayList<>()));
            int rest = 10 << actor.random().nextInt(6);
            for (int left = 30 * simulation.clients(); left > 0 && !commits.isSpent(); left--) {
                actor.measure("poll", () -> catchUp(follower));
                simulation.backOff(rest).idle();
            }
            finished.add(follower);
        }

        private void catchUp(Follower follower) {
            List<Long> returned = rows.committed();
            for (long stamp = rows.next(follower.feed()); stamp != 0; stamp = rows.next(follower.feed())) {
                follower.shown().add(stamp);
            }
            if (!follower.shown().containsAll(returned)) {
                throw new AssertionError("The feed stalls after " + follower.shown() + ", of " + returned);
            }
        }
    }
}
