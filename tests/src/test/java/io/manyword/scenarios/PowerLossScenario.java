package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Change;
import io.manyword.ChangeFeed;
import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.journal.Journal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Three boots of a machine, each ended by a power cut at a random step, then a check of what is recovered.
 *
 * <p>Each transaction stamps two rows with its own number. Every state is thereby the product of one
 * exact sequence of transactions, which the check works out by undoing them one by one.
 */
public final class PowerLossScenario implements Scenario {
    private static final int BOOTS = 3;
    private static final int ROWS = 3;
    private static final Layout LAYOUT = Layout.parse("last:long, count:long");
    private static final LongField LAST = LAYOUT.longField("last");
    private static final LongField COUNT = LAYOUT.longField("count");

    /** When the power was cut. */
    enum Cut {
        IN_CREATION,
        IN_RECOVERY,
        IN_CHECKPOINT,
        LOST_UNSYNCED_COMMIT
    }

    /** A row's state: who wrote it last, and how many wrote it in all. */
    private record Version(long last, long count) {}

    /** An attempt, which may have committed: what it found in each row that it opened, and the one it only read. */
    private record Attempted(Map<Integer, Version> found, int onlyRead) {}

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
        private final Map<Long, Attempted> attempts = new HashMap<>();
        private final List<Long> committed = new ArrayList<>();
        private final List<Long> synced = new ArrayList<>();
        private final List<String> syncedNames = new ArrayList<>();
        private int checkpointing;

        Run(Simulation simulation) {
            this.simulation = simulation;
            // A stopped client may hold a second slot, with which it was logging a definition.
            limits = new Limits(2 * simulation.clients() + 1, 2, 2);
        }

        void live(Simulation machine, int number) {
            SplittableRandom random = simulation.random();
            SimulatedBoot boot = new SimulatedBoot(machine, disk, limits);
            Actor starter = machine.spawn(actor -> boot.start());
            if (random.nextInt(4) == 0) {
                starter.runUntilSystemCalls(random.nextInt(number == 0 ? 22 : 45));
                if (!starter.isDone()) {
                    simulation.statistics().countBranch(number == 0 ? Cut.IN_CREATION : Cut.IN_RECOVERY);
                    return;
                }
            }
            starter.runAlone();
            check(boot.open(Tactics.DEFAULT).store());
            checkpointing = 0;
            machine.spawnAll(actor -> work(machine, actor, boot));
            machine.runFor(random.nextInt(500 << random.nextInt(5)));
            if (checkpointing > 0) {
                simulation.statistics().countBranch(Cut.IN_CHECKPOINT);
            }
        }

        private void work(Simulation machine, Actor actor, SimulatedBoot boot) {
            SplittableRandom random = actor.random();
            SimulatedBoot.Opener opener =
                    machine.withoutSteps(() -> boot.open(new Tactics(0, random.nextInt(4) == 0 ? 0 : 4)));
            Store store = opener.store();
            Table table = store.table("rows", LAYOUT, ROWS);
            Client client = actor.incarnation() == 0 ? machine.withoutSteps(store::connect) : store.connect();
            for (int i = 0; i < 8; i++) {
                switch (random.nextInt(12)) {
                    case 0, 1, 2 -> {
                        List<Long> before = List.copyOf(committed);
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
                        store.table(name, LAYOUT, 1);
                        store.sync();
                        syncedNames.add(name);
                    }
                    default -> committed.add(transact(client, table, random.nextInt(ROWS), random.nextBoolean()));
                }
            }
        }

        private long transact(Client client, Table table, int first, boolean readsThird) {
            return client.computeLong(tx -> {
                Map<Integer, Version> found = new HashMap<>();
                for (int i = 0; i < (readsThird ? 3 : 2); i++) {
                    Row row = tx.row(table, (first + i) % ROWS);
                    found.put((first + i) % ROWS, new Version(row.get(LAST), row.get(COUNT)));
                }
                long number = attempts.size() + 1L;
                attempts.put(number, new Attempted(found, readsThird ? (first + 2) % ROWS : -1));
                for (int i = 0; i < 2; i++) {
                    tx.row(table, (first + i) % ROWS).set(LAST, number);
                    tx.row(table, (first + i) % ROWS).add(COUNT, 1);
                }
                return number;
            });
        }

        void check(Store store) {
            syncedNames.forEach(name -> assertThat(store.table(name).size()).isOne());
            Table table = store.table("rows", LAYOUT, ROWS);
            Version[] state = new Version[ROWS];
            try (Client client = store.connect()) {
                for (int row = 0; row < ROWS; row++) {
                    state[row] = new Version(client.get(table, row, LAST), client.get(table, row, COUNT));
                }
            }
            List<Long> recovered = undoAll(state);
            assertThat(recovered).as("the recovered transactions").containsAll(synced);
            if (!recovered.containsAll(committed)) {
                simulation.statistics().countBranch(Cut.LOST_UNSYNCED_COMMIT);
            }
            checkFeed(store, recovered);
            // Whatever was recovered has been seen, and must never be lost again.
            synced.addAll(recovered);
            committed.retainAll(recovered);
        }

        /** Peels transactions off the state down to zeros. One that is torn, or lacks what it read, cannot be peeled. */
        private List<Long> undoAll(Version[] state) {
            List<Long> order = new ArrayList<>();
            while (!Arrays.stream(state).allMatch(new Version(0, 0)::equals)) {
                long latest = Arrays.stream(state)
                        .map(Version::last)
                        .filter(number -> number != 0 && isLatest(number, state))
                        .findFirst()
                        .orElseThrow(() ->
                                new AssertionError("No sequence of whole transactions leads to " + List.of(state)));
                attempts.get(latest).found().forEach((row, version) -> state[row] = version);
                order.add(0, latest);
            }
            return order;
        }

        private boolean isLatest(long number, Version[] state) {
            Attempted attempt = attempts.get(number);
            return attempt.found().entrySet().stream()
                    .allMatch(found -> state[found.getKey()].equals(
                            found.getKey() == attempt.onlyRead()
                                    ? found.getValue()
                                    : new Version(number, found.getValue().count() + 1)));
        }

        /** Any two transactions share a written row, so there is only one order that the feed may show. */
        private void checkFeed(Store store, List<Long> recovered) {
            List<Long> fed = new ArrayList<>();
            try (ChangeFeed feed = store.changes(SimulatedBoot.oldestPosition(disk))) {
                for (List<Change> commit = feed.poll(); !commit.isEmpty(); commit = feed.poll()) {
                    if (commit.get(0).kind() == Change.Kind.PUT) {
                        fed.add(commit.get(0).row().get(LAST));
                    }
                }
            }
            assertThat(fed).isEqualTo(recovered.subList(Math.max(0, recovered.size() - fed.size()), recovered.size()));
        }
    }
}
