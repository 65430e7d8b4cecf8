package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.ChangeFeed;
import io.manyword.Client;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Budget;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.journal.JournalInternals;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * The journal against what the clients did. It must hold each commit once, in an order in which they could have run, and
 * every collector must make the same words of it, however late it is.
 */
public final class JournalScenario implements Scenario {
    private static final int[][] SOLO_ATTEMPTS = {{16}, {16}, {16}, {0}, {16, 16, 0}, {1}};

    @Override
    public String name() {
        return "journal";
    }

    @Override
    public String description() {
        return "The journal's order and content, under crossing commits, rival collectors, syncs and snapshots";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                RowBranch.COLLECTED_UNPUBLISHED,
                RowBranch.RAN_ON_PAIR,
                RowBranch.RESET_OF_READER,
                RowBranch.COMMITTED_AWAY,
                RowBranch.TOOK_OVER_OPERATION,
                RowBranch.STALE_MARKER,
                RowBranch.SNAPSHOT_OPENED_BY_ANOTHER);
    }

    @Override
    public int defaultRuns() {
        return 1_000;
    }

    @Override
    public void run(Simulation simulation) {
        new Run(simulation).run();
    }

    private static final class Run {
        /** A position in the journal, and what must lie before it. */
        private record Mark(long position, List<Long> committed) {}

        private record Snapshot(long position, long[] state) {}

        private final Simulation simulation;
        private final SimulatedDisk disk = new SimulatedDisk();
        private final SimulatedBoot boot;
        private final Mix mix;
        private final StampedRows rows;
        private final int[] soloAttempts;
        private final Map<Long, Long> collected = new HashMap<>();
        private final List<Mark> marks = new ArrayList<>();
        private final List<Snapshot> snapshots = new ArrayList<>();
        private final boolean solo;
        private final Budget commits;

        Run(Simulation simulation) {
            this.simulation = simulation;
            SplittableRandom random = simulation.random();
            mix = Mix.drawn(random, 3 + random.nextInt(4));
            rows = new StampedRows(mix.rows());
            soloAttempts = SOLO_ATTEMPTS[random.nextInt(SOLO_ATTEMPTS.length)];
            solo = soloAttempts.length == 1 && soloAttempts[0] > 1;
            commits = new Budget((solo ? 16 : 4) * simulation.clients());
            Limits limits = new Limits(simulation.clients() + 2, TransactionWorkload.MAX_WRITES, mix.rows());
            boot = new SimulatedBoot(simulation, disk, limits);
        }

        void run() {
            boot.start();
            Store store = boot.open(Tactics.DEFAULT).store();
            Table table = rows.tableIn(store);
            for (int row = 0; row < rows.rows; row++) {
                RowInternals.showRow(simulation, SimulatedStore.offsetOf(store, table, row), 2, "row" + row);
            }
            RowInternals.showSlots(simulation, boot.file().slots());
            RowInternals.hurryThroughContexts(simulation, boot.file().slots());
            simulation.boundStepsWithoutProgress(20_000L * simulation.clients());
            simulation.spawnAll(this::write);
            simulation.spawn(this::collect);
            if (simulation.random().nextInt(4) == 0) {
                simulation.spawn(actor -> takeSnapshot());
            }
            simulation.run();
            // Before any slot is recovered, since a sync may not wait for that.
            store.sync();
            simulation.killAll();
            check(store);
        }

        private void write(Actor actor) {
            Tactics tactics = new Tactics(0, soloAttempts[actor.id() % soloAttempts.length]);
            SimulatedBoot.Opener opener = simulation.withoutSteps(() -> boot.open(tactics));
            Store store = opener.store();
            Table table = simulation.withoutSteps(() -> rows.tableIn(store));
            Client client = actor.incarnation() == 0 ? simulation.withoutSteps(store::connect) : store.connect();
            while (commits.spend()) {
                Program program = mix.next(actor);
                actor.measure(program.name(), () -> rows.transact(client, table, program));
                // A buffer starts again once its records are written, under any collector that is copying it.
                if (actor.random().nextInt(4) == 0) {
                    List<Long> before = rows.committed();
                    actor.measure("drain", opener.journal()::drain);
                    marks.add(new Mark(LogCollector.written(boot.file().slots()), before));
                }
            }
        }

        private void collect(Actor actor) {
            SimulatedBoot.Opener opener = simulation.withoutSteps(() -> boot.open(new Tactics(0)));
            LogCollector collector = new LogCollector(boot.file().slots(), new Tactics(0));
            for (int left = 8 * simulation.clients(); left > 0 && !commits.isSpent(); left--) {
                switch (actor.random().nextInt(6)) {
                    case 0 -> actor.measure("sync", opener.store()::sync);
                    case 1, 2 -> actor.measure("drain", opener.journal()::drain);
                    default -> {
                        if (actor.measure("collect", collector::collect)) {
                            compareWithOtherCollectors(collector);
                        }
                    }
                }
                simulation.backOff(solo ? 100 : 1_000).idle();
            }
        }

        private void compareWithOtherCollectors(LogCollector collector) {
            int at = collector.firstWord();
            for (long position = collector.from(); position < collector.to(); position += Long.BYTES) {
                long word = collector.words()[at++];
                if (collected.computeIfAbsent(position, first -> word) != word) {
                    throw new AssertionError("Two collectors differ at position " + position);
                }
            }
        }

        private void takeSnapshot() {
            Store opener =
                    simulation.withoutSteps(() -> boot.open(new Tactics(0)).store());
            SimulatedStore.Snapshot copy = boot.file().snapshotWithPosition(opener);
            snapshots.add(new Snapshot(copy.position(), rows.stateOf(copy.store())));
        }

        private void check(Store store) {
            List<Long> order = new ArrayList<>();
            List<Long> ends = new ArrayList<>();
            try (ChangeFeed feed = store.changes(0)) {
                for (long stamp = rows.next(feed); stamp != 0; stamp = rows.next(feed)) {
                    order.add(stamp);
                    ends.add(feed.position());
                }
            }
            long[] state = rows.stateOf(store);
            assertThat(rows.undo(order, state))
                    .as("the state before the journal")
                    .containsOnly(0);
            assertThat(order).containsAll(rows.committed());
            for (Mark mark : marks) {
                if (!order.subList(0, countUpTo(ends, mark.position())).containsAll(mark.committed())) {
                    throw new AssertionError("A drain left a commit unwritten: " + mark);
                }
            }
            for (Snapshot snapshot : snapshots) {
                List<Long> later = order.subList(countUpTo(ends, snapshot.position()), order.size());
                assertThat(snapshot.state())
                        .as("a snapshot, against the journal at its position")
                        .isEqualTo(rows.undo(later, state));
            }
            long[] written = JournalInternals.wordsUpTo(
                    disk, LogCollector.written(boot.file().slots()));
            collected.forEach((position, word) -> {
                // The upper half of a record's first word gets its checksum only in the file.
                if ((int) written[(int) (position / Long.BYTES)] != word.intValue()) {
                    throw new AssertionError("A collector and the files differ at position " + position);
                }
            });
        }

        private static int countUpTo(List<Long> ends, long position) {
            return (int) ends.stream().filter(end -> end <= position).count();
        }
    }
}
