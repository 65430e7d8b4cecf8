package io.manyword.scenarios;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LayoutInternals;
import io.manyword.LongField;
import io.manyword.MultiCas;
import io.manyword.Row;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.SlotWatch;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import io.manyword.storage.snapshots.StoreCopier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** A simulated store with a few rows, whose transactions are recorded and checked. */
final class TransactionWorkload {
    static final int MAX_WRITES = 4;

    private static final Layout SHORT = Layout.parse("value:long, copy:long");
    private static final Layout LONG = Layout.parse("value:long, a:long, b:long, c:long, copy:long");

    private static final int FILLER_BYTES = 7_996;

    /** A view saves it as two records, and four such rows fill a chunk. */
    private static final Layout WIDE = Layout.parse("value:long, filler:bytes(" + FILLER_BYTES + "), copy:long");

    final SimulatedStore file;
    final List<Long> offsets = new ArrayList<>();
    final int rows;
    private final Simulation simulation;
    private final History<List<Long>> history;
    private final int slots;
    private final List<Layout> layouts;
    private final List<List<Long>> statesAtSnapshotInstants = new ArrayList<>();
    private final Map<Long, Set<Long>> headsByOffset = new HashMap<>();

    /** Every other row is longer, and there is a slot for each client. */
    TransactionWorkload(Simulation simulation, int rows) {
        this(simulation, rows, simulation.clients(), List.of(SHORT, LONG));
    }

    private TransactionWorkload(Simulation simulation, int rows, int slots, List<Layout> layouts) {
        this.simulation = simulation;
        this.rows = rows;
        this.slots = slots;
        this.layouts = layouts;
        file = new SimulatedStore(simulation, new Limits(slots, MAX_WRITES, Math.max(rows, MAX_WRITES)));
        history = new History<>(Collections.nCopies(rows, 0L));
        Store store = file.open();
        List<Table> tables = tables(store);
        for (int row = 0; row < rows; row++) {
            offsets.add(SimulatedStore.offsetOf(store, tables.get(row % 2), row / 2));
            RowInternals.showRow(simulation, offsets.get(row), wordsOf(row), "row" + row);
        }
        RowInternals.showSlots(simulation, file.slots());
        SlotWatch.checkOwnership(simulation, file.slots());
        SlotWatch.checkRetirement(simulation, file.slots());
        simulation.watchWrites(step -> {
            if (step.kind() == Step.Kind.CAS && offsets.contains(step.offset())) {
                headsByOffset
                        .computeIfAbsent(step.offset(), row -> new HashSet<>())
                        .add(step.value());
            }
        });
        SlotWatch.atSnapshotInstants(
                simulation,
                file.slots(),
                () -> statesAtSnapshotInstants.add(newRowWatch().values()));
    }

    /** A watched store, with a slot to spare for {@link #stallAHolder}. Where all rows are of one size, they share spares. */
    static TransactionWorkload drawn(Simulation simulation, int rows) {
        SplittableRandom random = simulation.random();
        TransactionWorkload workload = new TransactionWorkload(
                simulation, rows, simulation.clients() + 1, List.of(SHORT, random.nextInt(3) == 0 ? LONG : SHORT));
        if (random.nextBoolean()) {
            workload.age();
        }
        workload.watch();
        return workload;
    }

    /** Rows of 8 KB, which no onlooker could afford to watch. Their filler is not zeros, which a view would not save. */
    static TransactionWorkload wide(Simulation simulation, int rows) {
        simulation.focus().shortenLongCopies();
        TransactionWorkload workload =
                new TransactionWorkload(simulation, rows, simulation.clients(), List.of(WIDE, WIDE));
        byte[] ones = new byte[FILLER_BYTES];
        Arrays.fill(ones, (byte) 1);
        Session session = workload.connect(Tactics.DEFAULT, 0);
        IntStream.range(0, rows)
                .forEach(row -> session.client.transact(
                        tx -> tx.row(session.tables.get(row % 2), row / 2).set(WIDE.bytesField("filler"), ones)));
        session.client.close();
        return workload;
    }

    void hurryThroughContexts() {
        RowInternals.hurryThroughContexts(simulation, file.slots());
    }

    /** Puts every state that the rows pass through into the history. */
    void watch() {
        history.watch(simulation, readingAll("watch"), newRowWatch()::values);
    }

    /**
     * Adds a client that has marked some rows and sleeps. The others reset it, and the rows are then away until it wakes
     * and brings them home under their commits.
     */
    void stallAHolder(Mix mix) {
        SplittableRandom random = simulation.random();
        Actor holder = simulation.spawn(actor -> connect(new Tactics(0), 200).run(mix.next(actor, Habit.SWEEPING)));
        for (int marks = 1 + random.nextInt(Math.min(rows, MAX_WRITES)); marks > 0; marks--) {
            holder.runUntilAfter(step -> step.kind() == Step.Kind.CAS && offsets.contains(step.offset()));
        }
        holder.pauseFor(random.nextInt(100 << random.nextInt(7)));
    }

    /** Starts sequence numbers and buffer tags just below their wrap. */
    void age() {
        for (int slot = 0; slot < slots; slot++) {
            RowInternals.setSequence(
                    file.slots(),
                    slot,
                    RowInternals.LAST_SEQUENCE - simulation.random().nextInt(4));
            for (Layout layout : layouts) {
                RowInternals.ageSpares(file.slots(), slot, layout.fields().size());
            }
        }
    }

    Session connect(Tactics tactics, int maxBackOffSteps) {
        return new Session(
                file.open(tactics, StoreOptions.defaults().idleStrategy(() -> simulation.backOff(maxBackOffSteps))));
    }

    Session connectReadOnly() {
        return new Session(file.openReadOnly());
    }

    /** Takes a snapshot, and records its rows as one read. They must be those of its instant, not of a later moment. */
    void snapshot() {
        Store store = file.open(new Tactics(0), StoreOptions.defaults());
        int earlier = statesAtSnapshotInstants.size();
        List<Long> copied = history.perform(simulation, readingAll("snapshot"), () -> {
            Store copy = file.snapshot(store);
            List<Table> tables = tables(copy);
            Client client = copy.connect();
            return IntStream.range(0, rows)
                    .mapToObj(row -> client.get(
                            tables.get(row % 2), row / 2, layouts.get(row % 2).longField("copy")))
                    .toList();
        });
        List<List<Long>> states = statesAtSnapshotInstants.subList(earlier, statesAtSnapshotInstants.size());
        if (!states.contains(copied)) {
            throw new AssertionError("A snapshot holds " + copied + ", but its instant had one of " + states);
        }
    }

    /** Reads every row as the clients left it, and again after all slots are recovered. */
    void checkAtEnd(boolean linearizability) {
        Program readAll = readingAll("final read");
        connectReadOnly().run(readAll);
        simulation.killAll();
        Store store = file.open();
        for (int slot = 0; slot < slots; slot++) {
            store.connect();
        }
        connectReadOnly().run(readAll);
        if (linearizability) {
            history.checkLinearizable();
        }
        RowInternals.checkEveryBufferHasOneOwner(file.slots(), offsets);
        headsByOffset.forEach((offset, heads) ->
                RowInternals.checkSparesHaveNewVersions(file.slots(), wordsOf(offsets.indexOf(offset)), heads));
    }

    private RowWatch newRowWatch() {
        RowWatch watch = new RowWatch(file.slots());
        for (int row = 0; row < rows; row++) {
            watch.add(offsets.get(row), wordsOf(row));
        }
        return watch;
    }

    private Program readingAll(String name) {
        return Program.reading(name, IntStream.range(0, rows).boxed().toList());
    }

    private int wordsOf(int row) {
        return LayoutInternals.wordsOf(layouts.get(row % 2));
    }

    private List<Table> tables(Store store) {
        return List.of(store.table("even", layouts.get(0), rows), store.table("odd", layouts.get(1), rows));
    }

    /** Copies the store as a checkpoint does. Each row of the copy goes into the history as a read of its own. */
    final class Copier {
        private final StoreCopier copier = new StoreCopier(file.readOnlyContents(), this::accept);
        private final long[] copied = new long[rows];

        void copy() {
            List<History<List<Long>>.Call> reads = IntStream.range(0, rows)
                    .mapToObj(row -> history.invoke("copier", null))
                    .toList();
            // Rows of zeros are left out of the records.
            Arrays.fill(copied, 0);
            copier.copyAll();
            for (int row = 0; row < rows; row++) {
                reads.get(row).returnedAs(Program.reading("copy", List.of(row)), List.of(copied[row]));
            }
        }

        private void accept(int type, long[] body, int length) {
            for (int at = 0; type == LogRecord.ROWS && at < length; ) {
                int row = 2 * (int) RowAddress.index(body[at]) + RowAddress.objectId(body[at]);
                if (body[at + 1] != body[at + wordsOf(row)]) {
                    throw new AssertionError("The copy of row " + row + " is torn");
                }
                copied[row] = body[at + 1];
                at += 1 + wordsOf(row);
            }
        }
    }

    /** One process's client. */
    final class Session {
        final Client client;
        private final List<Table> tables;

        private Session(Store store) {
            tables = simulation.withoutSteps(() -> tables(store));
            Actor actor = simulation.current();
            // A first connect has nothing to recover, and its steps would only thin out the interesting ones.
            client = actor == null || actor.incarnation() == 0
                    ? simulation.withoutSteps(store::connect)
                    : actor.measure("take-over", store::connect);
        }

        List<Long> run(Program program) {
            return history.perform(simulation, program, () -> client.compute(tx -> attempt(tx, program)));
        }

        /**
         * Reads all rows in a view, and then some of them again. What it saw goes into the history as one read, even
         * if the view then failed.
         */
        void view(Actor actor, int reads, IntConsumer beforeRead) {
            History<List<Long>>.Call call = history.invoke(actor + " view", null);
            Map<Integer, Long> seen = new LinkedHashMap<>();
            try {
                actor.measure(
                        "view",
                        () -> client.view(tx -> {
                            for (int i = 0; i < reads; i++) {
                                beforeRead.accept(i);
                                int row = i < rows ? i : actor.random().nextInt(rows);
                                long value = read(tx, row);
                                if (seen.computeIfAbsent(row, unused -> value) != value) {
                                    throw new AssertionError(
                                            "A view saw " + seen + ", and then " + value + " in row " + row);
                                }
                            }
                            return seen;
                        }));
            } finally {
                call.returnedAs(Program.reading("view", List.copyOf(seen.keySet())), List.copyOf(seen.values()));
            }
        }

        void compareAndSet(KcasModel kcas) {
            MultiCas words = new MultiCas();
            for (int i = 0; i < kcas.indexes().size(); i++) {
                int row = kcas.indexes().get(i);
                for (String name : List.of("value", "copy")) {
                    words.add(
                            tables.get(row % 2),
                            row / 2,
                            field(tables.get(row % 2), name),
                            kcas.expected().get(i),
                            kcas.values().get(i));
                }
            }
            history.perform(simulation, kcas, () -> client.compareAndSet(words));
        }

        void get(int row) {
            Table table = tables.get(row % 2);
            history.perform(
                    simulation,
                    Program.reading("get", List.of(row)),
                    () -> List.of(client.get(table, row / 2, field(table, "value"))));
        }

        /** What an attempt saw goes into the history as a read of its own, whether or not the attempt commits. */
        private List<Long> attempt(Transaction tx, Program program) {
            History<List<Long>>.Call reads = history.invoke(simulation.current() + " attempt", null);
            Map<Integer, Long> firstSeen = new LinkedHashMap<>();
            try {
                return program.run(
                        row -> {
                            long value = read(tx, row);
                            firstSeen.putIfAbsent(row, value);
                            return value;
                        },
                        (row, value) -> write(tx, row, value));
            } finally {
                reads.returnedAs(
                        Program.reading("attempt", List.copyOf(firstSeen.keySet())), List.copyOf(firstSeen.values()));
            }
        }

        private long read(Transaction tx, int index) {
            Table table = tables.get(index % 2);
            Row row = tx.row(table, index / 2);
            if (row.get(field(table, "value")) != row.get(field(table, "copy"))) {
                throw new AssertionError("Row " + index + " is torn: " + row);
            }
            return row.get(field(table, "value"));
        }

        private void write(Transaction tx, int index, long value) {
            Table table = tables.get(index % 2);
            Row row = tx.row(table, index / 2);
            row.set(field(table, "value"), value);
            row.set(field(table, "copy"), value);
        }

        private LongField field(Table table, String name) {
            return table.layout().longField(name);
        }
    }
}
