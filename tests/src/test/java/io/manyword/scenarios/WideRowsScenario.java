package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Change;
import io.manyword.ChangeFeed;
import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.PartialRows;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.sim.Actor;
import io.manyword.sim.Budget;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The state is a few numbers of each row, its <em>cells</em>. They lie in different parts, so most commits leave most of a row alone. */
public final class WideRowsScenario implements Scenario {
    private static final int ROWS = 2;
    private static final int FIELDS = 4;
    private static final int CELLS = ROWS * FIELDS;
    private static final int MANY_VALUES = 1_000_003;

    /** The second and the third field are in neighbouring parts, and the last is in a short one. */
    private static Layout layoutOf(int words) {
        return Layout.parse(
                "a:long, gap:bytes(44), b:long, c:long, rest:bytes(%d), d:long".formatted((words - 10) * 8 - 4));
    }

    @Override
    public String name() {
        return "wide-rows";
    }

    @Override
    public String description() {
        return "Rows that are read, saved, written and journaled in parts, beside resets, checkpoints and read-only openers";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                PartialRows.Branch.SAVED_PATCH,
                PartialRows.Branch.READ_PATCH,
                PartialRows.Branch.BROUGHT_PATCH_HOME,
                PartialRows.Branch.MISSED_PART,
                RowBranch.COMMITTED_AWAY,
                RowBranch.TOOK_OVER_OPERATION);
    }

    @Override
    public int defaultRuns() {
        return 60;
    }

    @Override
    public void run(Simulation simulation) {
        new Run(simulation).run();
    }

    private static final class Run {
        private final Simulation simulation;
        private final History<List<Long>> history = new History<>(Collections.nCopies(CELLS, 0L));
        private final SimulatedDisk disk = new SimulatedDisk();
        private final Limits limits;
        private final SimulatedBoot boot;
        private final boolean journaled;
        private final int words;
        private final Layout layout;
        private final List<LongField> fields;
        private final List<Long> offsets = new ArrayList<>();
        private final Budget commits;

        Run(Simulation simulation) {
            this.simulation = simulation;
            // Only the wider rows are also read in parts, but the others take fewer steps.
            words = simulation.random().nextBoolean() ? 33 : 129;
            layout = layoutOf(words);
            fields = List.of("a", "b", "c", "d").stream().map(layout::longField).toList();
            journaled = simulation.random().nextInt(3) == 0;
            limits = new Limits(simulation.clients() + 3, TransactionWorkload.MAX_WRITES, CELLS);
            boot = new SimulatedBoot(simulation, disk, limits);
            commits = new Budget(10 * simulation.clients());
        }

        void run() {
            if (journaled) {
                boot.start();
            }
            Store store = open(Tactics.DEFAULT, true);
            for (int row = 0; row < ROWS; row++) {
                offsets.add(SimulatedStore.offsetOf(store, tableIn(store), row));
                RowInternals.showRow(simulation, offsets.get(row), words, "row" + row);
            }
            RowInternals.showSlots(simulation, boot.file().slots());
            RowInternals.hurryThroughContexts(simulation, boot.file().slots());
            RowReader onlooker = new RowReader(boot.file().slots());
            history.watch(simulation, readingAll(), () -> cellsIn(onlooker));
            simulation.boundStepsWithoutProgress(50_000L * simulation.clients());
            simulation.spawnAll(this::write);
            simulation.spawn(journaled ? this::checkpoint : this::read);
            if (simulation.random().nextBoolean()) {
                stallAHolder();
            }
            simulation.run();
            simulation.killAll();
            check(store);
        }

        private Store open(Tactics tactics, boolean wholeRows) {
            StoreOptions options =
                    StoreOptions.defaults().journalWholeRows(wholeRows).idleStrategy(() -> simulation.backOff(300));
            return simulation.withoutSteps(() -> journaled
                    ? boot.open(tactics, options).store()
                    : boot.file().open(tactics, options));
        }

        private Table tableIn(Store store) {
            return simulation.withoutSteps(() -> store.table("rows", layout, ROWS));
        }

        private void write(Actor actor) {
            SplittableRandom random = actor.random();
            Store store = open(new Tactics(0, random.nextInt(6) == 0 ? 1 : 16), random.nextInt(4) == 0);
            Table table = tableIn(store);
            Client client = actor.incarnation() == 0 ? simulation.withoutSteps(store::connect) : store.connect();
            while (commits.spend()) {
                perform(client, table, drawn(random, true));
            }
        }

        /** It sleeps with rows marked, so the others reset it. Then it writes its parts, and brings the rows home under their commits. */
        private void stallAHolder() {
            Store store = open(new Tactics(0), false);
            Table table = tableIn(store);
            Client client = store.connect();
            Program both = new Program(
                    "transact", List.of(new Program.Access(1, 1), new Program.Access(CELLS - 1, 2)), MANY_VALUES);
            Actor holder = simulation.spawn(actor -> {
                if (actor.incarnation() == 0) {
                    perform(client, table, both);
                }
            });
            for (int row = 0; row < ROWS; row++) {
                holder.runUntilAfter(step -> step.kind() == Step.Kind.CAS && offsets.contains(step.offset()));
            }
            holder.runSteps(simulation.random().nextInt(10));
            holder.pauseFor(
                    simulation.random().nextInt(100 << simulation.random().nextInt(7)));
        }

        private void read(Actor actor) {
            Store store = simulation.withoutSteps(boot.file()::openReadOnly);
            Table table = tableIn(store);
            Client client = simulation.withoutSteps(store::connect);
            for (int left = 20; left > 0 && !commits.isSpent(); left--) {
                int cell = actor.random().nextInt(CELLS);
                history.perform(
                        simulation,
                        Program.reading("get", List.of(cell)),
                        () -> List.of(client.get(table, cell / FIELDS, fields.get(cell % FIELDS))));
                perform(client, table, drawn(actor.random(), false));
            }
        }

        private void checkpoint(Actor actor) {
            simulation.backOff(2_000).idle();
            simulation.withoutSteps(() -> boot.open(new Tactics(0))).journal().checkpoint();
        }

        private static Program drawn(SplittableRandom random, boolean mayWrite) {
            Program program = Program.drawn(random, CELLS, 4, mayWrite);
            return new Program(program.name(), program.accesses(), MANY_VALUES);
        }

        private List<Long> perform(Client client, Table table, Program program) {
            return history.perform(simulation, program, () -> client.compute(tx -> attempt(tx, table, program)));
        }

        /** What an attempt saw goes into the history as a read of its own, whether or not the attempt commits. */
        private List<Long> attempt(Transaction tx, Table table, Program program) {
            History<List<Long>>.Call call = history.invoke(simulation.current() + " attempt", null);
            Map<Integer, Long> seen = new LinkedHashMap<>();
            try {
                return program.run(
                        cell -> {
                            long value = tx.row(table, cell / FIELDS).get(fields.get(cell % FIELDS));
                            seen.putIfAbsent(cell, value);
                            return value;
                        },
                        (cell, value) -> tx.row(table, cell / FIELDS).set(fields.get(cell % FIELDS), value));
            } finally {
                call.returnedAs(Program.reading("attempt", List.copyOf(seen.keySet())), List.copyOf(seen.values()));
            }
        }

        private List<Long> cellsIn(RowReader reader) {
            List<Long> cells = new ArrayList<>(CELLS);
            long[] value = new long[words];
            for (long row : offsets) {
                reader.read(row, words, value, 0);
                for (int word = 0; word < words; word++) {
                    if (word == 0 || word == 7 || word == 8 || word == words - 1) {
                        cells.add(value[word]);
                    } else if (value[word] != 0) {
                        throw new AssertionError(
                                "Word " + word + " of the row at " + row + " was never written, yet is not zero");
                    }
                }
            }
            return cells;
        }

        private static Program readingAll() {
            return Program.reading("read", IntStream.range(0, CELLS).boxed().toList());
        }

        private void check(Store store) {
            Store late = open(Tactics.DEFAULT, true);
            List<Client> clients = IntStream.range(0, simulation.clients() + 2)
                    .mapToObj(slot -> late.connect())
                    .toList();
            List<Long> state = perform(clients.get(0), tableIn(late), readingAll());
            history.checkLinearizable();
            assertThat(OrderedInternals.findingsIn(late)).isEmpty();
            if (journaled) {
                store.sync();
                checkFeed(store, state);
                checkRecovery(state);
            }
        }

        /** The last value that the feed has for a cell is its present one. */
        private void checkFeed(Store store, List<Long> state) {
            long oldest = SimulatedBoot.oldestPosition(disk);
            List<Long> fed = new ArrayList<>(oldest == 0 ? Collections.nCopies(CELLS, 0L) : state);
            try (ChangeFeed feed = store.changes(oldest)) {
                for (List<Change> commit = feed.poll(); !commit.isEmpty(); commit = feed.poll()) {
                    for (Change change : commit) {
                        for (int field = 0; field < FIELDS; field++) {
                            if (change.has(fields.get(field))) {
                                fed.set(
                                        ((Long) change.key()).intValue() * FIELDS + field,
                                        change.row().get(fields.get(field)));
                            }
                        }
                    }
                }
            }
            assertThat(fed).as("the cells that the feed shows").isEqualTo(state);
        }

        private void checkRecovery(List<Long> state) {
            try (Simulation next = Simulation.scripted(1)) {
                SimulatedBoot reboot = new SimulatedBoot(next, disk.copy(), limits);
                reboot.start();
                Store store = reboot.open(Tactics.DEFAULT).store();
                Table table = store.table("rows");
                Client client = store.connect();
                assertThat(IntStream.range(0, CELLS)
                                .mapToObj(cell -> client.get(table, cell / FIELDS, fields.get(cell % FIELDS))))
                        .as("the recovered cells")
                        .isEqualTo(state);
            }
        }
    }
}
