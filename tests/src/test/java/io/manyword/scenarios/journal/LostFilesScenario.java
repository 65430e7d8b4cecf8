package io.manyword.scenarios.journal;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Fault;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.journal.Journal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Clients commit, sync and make checkpoints while one of them damages the journal's files. At each sync's return a copy
 * of the disk loses power. If no damage was done during that sync, the copy must recover every commit before it.
 */
public final class LostFilesScenario implements Scenario {
    enum Seen {
        SYNC_AFTER_DAMAGE,
        DAMAGE_DURING_SYNC
    }

    private record Confirmed(SimulatedDisk disk, long commits) {}

    @Override
    public String name() {
        return "lost-files";
    }

    @Override
    public String description() {
        return "A journal's files are deleted, cut and replaced under running clients";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                Seen.SYNC_AFTER_DAMAGE,
                Seen.DAMAGE_DURING_SYNC,
                Journal.Branch.CHECKPOINT,
                Journal.Branch.LEAPT_OVER_BATCH);
    }

    @Override
    public List<Fault> toleratedFaults() {
        return List.of(Fault.PAUSE, Fault.STOP);
    }

    @Override
    public int defaultRuns() {
        return 100;
    }

    @Override
    public void run(Simulation simulation) {
        Run run = new Run(simulation);
        simulation.spawnAll(run::work);
        simulation.run();
        run.syncAndKeep(run.last);
        for (Confirmed confirmed : run.confirmed) {
            assertThat(new CountingStore(confirmed.disk(), run.limits).count())
                    .isGreaterThanOrEqualTo(confirmed.commits());
        }
    }

    private static final class Run {
        final SimulatedDisk disk = new SimulatedDisk();
        final List<Confirmed> confirmed = new ArrayList<>();
        final Limits limits;
        final Store last;
        private final Simulation simulation;
        private final List<SimulatedBoot.Opener> openers = new ArrayList<>();
        private Map<String, byte[]> older = Map.of();
        private int damages;
        private long commits;

        Run(Simulation simulation) {
            this.simulation = simulation;
            limits = new Limits(2 * simulation.clients() + 1, 1, 1);
            SimulatedBoot boot = new SimulatedBoot(simulation, disk, limits);
            boot.start();
            // Every client stands for a process that had the store open before any damage.
            for (int i = 0; i < simulation.clients(); i++) {
                openers.add(boot.open(Tactics.DEFAULT));
            }
            last = boot.open(Tactics.DEFAULT).store();
            last.table("table", CountingStore.LAYOUT, 1);
        }

        void work(Actor actor) {
            SplittableRandom random = actor.random();
            SimulatedBoot.Opener opener = openers.get(actor.id());
            Table table = opener.store().table("table");
            Client client = opener.store().connect();
            for (int i = 0; i < 12; i++) {
                switch (random.nextInt(12)) {
                    case 0, 1, 2 -> syncAndKeep(opener.store());
                    case 3 -> opener.journal().drain();
                    case 4 -> opener.journal().checkpoint();
                    case 5 -> damage(random);
                    default -> {
                        client.transact(tx -> tx.row(table, 0).add(CountingStore.COUNT, 1));
                        commits++;
                    }
                }
            }
        }

        void syncAndKeep(Store store) {
            int damagesBefore = damages;
            long commitsBefore = commits;
            store.sync();
            if (damages != damagesBefore) {
                simulation.statistics().countBranch(Seen.DAMAGE_DURING_SYNC);
                return;
            }
            if (damages > 0) {
                simulation.statistics().countBranch(Seen.SYNC_AFTER_DAMAGE);
            }
            confirmed.add(new Confirmed(disk.copyOfSynced(), commitsBefore));
        }

        private void damage(SplittableRandom random) {
            Map<String, byte[]> now = disk.contents();
            List<String> names = now.keySet().stream()
                    .filter(name -> !name.endsWith(".draft"))
                    .toList();
            if (damages < 3 && !names.isEmpty()) {
                damages++;
                Damage.values()[random.nextInt(Damage.values().length)].strike(
                        disk, names.get(random.nextInt(names.size())), older);
            }
            older = now;
        }
    }
}
