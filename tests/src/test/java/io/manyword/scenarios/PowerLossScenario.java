package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.ChangeFeed;
import io.manyword.Client;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.journal.DurabilityWatch;
import io.manyword.storage.journal.Journal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * Three boots of a machine, each ended by a power cut at a random step, then a check of what is recovered.
 *
 * <p>What is recovered must be the work of whole transactions, with all that they read and all that was synced.
 */
public final class PowerLossScenario implements Scenario {
    private static final int BOOTS = 3;

    /** When the power was cut. */
    enum Cut {
        IN_CREATION,
        IN_RECOVERY,
        IN_CHECKPOINT,
        LOST_UNSYNCED_COMMIT
    }

    @Override
    public String name() {
        return "power-loss";
    }

    @Override
    public String description() {
        return "Three power cuts a run, during creation, commits, syncs, checkpoints and recovery";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                Cut.IN_CREATION,
                Cut.IN_RECOVERY,
                Cut.IN_CHECKPOINT,
                Cut.LOST_UNSYNCED_COMMIT,
                Journal.Branch.SHARED_FLUSH,
                Journal.Branch.OVERTOOK_FLUSH,
                Journal.Branch.CHECKPOINT,
                RowBranch.COLLECTED_UNPUBLISHED);
    }

    @Override
    public int defaultRuns() {
        return 500;
    }

    @Override
    public void run(Simulation simulation) {
        Run run = new Run(simulation);
        for (int boot = 0; boot < BOOTS; boot++) {
            try (Simulation machine = simulation.nextBoot()) {
                run.live(machine, boot);
            }
            // Sometimes only the store file is lost, and the cache of the journal's disk survives.
            if (simulation.random().nextInt(6) > 0) {
                run.disk.cutPower(simulation.random());
            }
        }
        try (Simulation machine = simulation.nextBoot()) {
            SimulatedBoot boot = new SimulatedBoot(machine, run.disk, run.limits);
            boot.start();
            run.check(boot.open(Tactics.DEFAULT).store());
        }
    }

    private static final class Run {
        final SimulatedDisk disk = new SimulatedDisk();
        final Limits limits;
        private final Simulation simulation;
        private final Mix mix;
        private final StampedRows rows;
        private final List<Long> synced = new ArrayList<>();
        private final List<String> syncedNames = new ArrayList<>();
        private int checkpointing;

        Run(Simulation simulation) {
            this.simulation = simulation;
            mix = Mix.drawn(simulation.random(), 3 + simulation.random().nextInt(2));
            rows = new StampedRows(mix.rows());
            // A stopped client may hold a second slot, with which it was logging a definition.
            limits = new Limits(2 * simulation.clients() + 1, TransactionWorkload.MAX_WRITES, mix.rows());
        }

        void live(Simulation machine, int number) {
            SplittableRandom random = simulation.random();
            SimulatedBoot boot = new SimulatedBoot(machine, disk, limits);
            Actor starter = machine.spawn(actor -> boot.start());
            if (random.nextInt(4) == 0) {
                starter.runUntilSystemCalls(random.nextInt(systemCallsOfStart()));
                simulation.statistics().countBranch(number == 0 ? Cut.IN_CREATION : Cut.IN_RECOVERY);
                return;
            }
            starter.runAlone();
            check(boot.open(Tactics.DEFAULT).store());
            checkpointing = 0;
            RowInternals.showSlots(machine, boot.file().slots());
            RowInternals.hurryThroughContexts(machine, boot.file().slots());
            DurabilityWatch.checkEachClaim(machine, disk);
            machine.spawnAll(actor -> work(machine, actor, boot));
            machine.runFor(random.nextInt(500 << random.nextInt(5)));
            if (checkpointing > 0) {
                simulation.statistics().countBranch(Cut.IN_CHECKPOINT);
            }
        }

        /** Counted in a trial on a copy of the disk, so that the power can be cut before any of them. */
        private int systemCallsOfStart() {
            try (Simulation trial = Simulation.scripted(1)) {
                SimulatedBoot boot = new SimulatedBoot(trial, disk.copy(), limits);
                Actor starter = trial.spawn(actor -> boot.start());
                int calls = 0;
                for (; !starter.isDone(); calls++) {
                    starter.runUntilSystemCalls(1);
                }
                return calls;
            }
        }

        private void work(Simulation machine, Actor actor, SimulatedBoot boot) {
            SplittableRandom random = actor.random();
            SimulatedBoot.Opener opener =
                    machine.withoutSteps(() -> boot.open(new Tactics(0, random.nextInt(4) == 0 ? 0 : 4)));
            Store store = opener.store();
            Table table = rows.tableIn(store);
            Client client = actor.incarnation() == 0 ? machine.withoutSteps(store::connect) : store.connect();
            for (int i = 0; i < 8; i++) {
                switch (random.nextInt(12)) {
                    case 0, 1, 2 -> {
                        List<Long> before = rows.committed();
                        store.sync();
                        synced.addAll(before);
                    }
                    case 3 -> {
                        checkpointing++;
                        opener.journal().checkpoint();
                        checkpointing--;
                    }
                    case 4 -> {
                        String name = "table " + random.nextInt(3);
                        store.table(name, StampedRows.LAYOUT, 1);
                        store.sync();
                        syncedNames.add(name);
                    }
                    default -> actor.measure("transact", () -> rows.transact(client, table, mix.next(actor)));
                }
            }
        }

        void check(Store store) {
            syncedNames.forEach(name -> assertThat(store.table(name).size()).isOne());
            long[] state = rows.stateOf(store);
            Set<Long> recovered = rows.explain(state);
            assertThat(recovered).as("the recovered transactions").containsAll(synced);
            if (!recovered.containsAll(rows.committed())) {
                simulation.statistics().countBranch(Cut.LOST_UNSYNCED_COMMIT);
            }
            List<Long> fed = new ArrayList<>();
            try (ChangeFeed feed = store.changes(SimulatedBoot.oldestPosition(disk))) {
                for (long stamp = rows.next(feed); stamp != 0; stamp = rows.next(feed)) {
                    fed.add(stamp);
                }
            }
            rows.explain(rows.undo(fed, state));
            // Whatever was recovered has been seen, and must never be lost again.
            synced.addAll(recovered);
            rows.keepOnly(recovered);
        }
    }
}
