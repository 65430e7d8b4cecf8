package io.manyword.scenarios.values;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.BytesField;
import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Transaction;
import io.manyword.ValueReader;
import io.manyword.engine.keyed.Shortcut;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.QuickCommit;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.engine.values.ValueBranch;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import io.manyword.storage.verify.StructureCheck;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Long values under a short key and a long one. Clients connect anew between transactions, and a new client fills a chunk from
 * its start, so the room of a freed value is written again while others still read it. In a third of the runs two fields
 * share a bundle. Every fifth run is a {@link WholeValueRun} instead.
 */
public final class LongValuesScenario implements Scenario {
    private static final Layout LAYOUT = Layout.parse("id:long, body:bytes");
    private static final Layout BUNDLED = Layout.parse("id:long, body:bytes, echo:bytes");
    private static final int ECHO_BYTES = 45;
    private static final List<String> KEYS = List.of("short", "long".repeat(12));
    private static final long ABSENT = 0;
    private static final int MAX_CALLS = 3;
    private static final int MAX_BYTES = 1600;

    private enum Verb {
        GET,
        PUT,
        REMOVE
    }

    private record Call(Verb verb, int key, long id) {}

    /** One transaction. The state is the id of each key's value, and each call gives the id that it found. */
    private record Program(List<Call> calls) implements Operation<List<Long>> {
        static Program readingAll() {
            return new Program(IntStream.range(0, KEYS.size())
                    .mapToObj(key -> new Call(Verb.GET, key, ABSENT))
                    .toList());
        }

        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            List<Long> after = new ArrayList<>(state);
            List<Long> results = new ArrayList<>();
            for (Call call : calls) {
                results.add(call.verb() == Verb.GET ? after.get(call.key()) : after.set(call.key(), call.id()));
            }
            return new Outcome<>(after, results);
        }

        @Override
        public boolean onlyReads() {
            return calls.stream().allMatch(call -> call.verb() == Verb.GET);
        }

        List<Long> runIn(Transaction tx, KeyedTable table) {
            return runIn(tx, table, () -> {});
        }

        List<Long> runIn(Transaction tx, KeyedTable table, Runnable beforeValue) {
            LongField id = table.layout().longField("id");
            List<Long> results = new ArrayList<>();
            for (Call call : calls) {
                String key = KEYS.get(call.key());
                Row row = tx.find(table, key);
                results.add(row == null ? ABSENT : row.get(id));
                if (call.verb() == Verb.PUT) {
                    row = tx.upsert(table, key);
                    row.set(id, call.id());
                    fill(row, bodyOf(call.id()));
                } else if (call.verb() == Verb.REMOVE) {
                    tx.remove(table, key);
                } else if (row != null) {
                    beforeValue.run();
                    // Here, so that an attempt which runs again is held to it too.
                    check(row, bodyOf(row.get(id)));
                }
            }
            return results;
        }
    }

    @Override
    public String name() {
        return "long-values";
    }

    @Override
    public String description() {
        return "Long values that are replaced and removed beside readers, in room that is used again at once";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                ValueBranch.SPLIT_VALUE,
                ValueBranch.MET_LEASE,
                ValueBranch.BROKE_LEASE,
                ValueBranch.REUSED_WITHIN_ATTEMPT,
                ValueBranch.USED_SPARE,
                ValueBranch.FREED_IN_BULK,
                QuickCommit.Branch.COMMITTED_QUICKLY,
                Shortcut.Branch.COPIED_GUESSED_VALUE,
                RowBranch.RESET,
                RowBranch.TOOK_OVER_OPERATION);
    }

    @Override
    public int defaultRuns() {
        return 125;
    }

    @Override
    public void run(Simulation simulation) {
        if (simulation.seed() % 5 == 4) {
            new WholeValueRun(simulation).run();
        } else {
            runTransactions(simulation);
        }
    }

    private void runTransactions(Simulation simulation) {
        SimulatedStore file =
                new SimulatedStore(simulation, new Limits(simulation.clients() + 1, MAX_CALLS, MAX_CALLS));
        RowInternals.hurryThroughContexts(simulation, file.slots());
        Store setUp = file.open();
        KeyedTable table = setUp.keyedTable("table", KeyType.text(), simulation.seed() % 3 == 1 ? BUNDLED : LAYOUT);
        History<List<Long>> history = new History<>(Collections.nCopies(KEYS.size(), ABSENT));
        long[] lastId = {0};

        simulation.boundSteps(200_000L * simulation.clients());
        int dawdling = simulation.random().nextBoolean()
                ? 0
                : 500 << simulation.random().nextInt(3);
        if (dawdling > 0) {
            focusOnLeases(simulation);
        }
        watch(simulation, file, history);
        simulation.spawnAll(actor -> work(simulation, file, actor, history, lastId, dawdling));
        simulation.spawn(actor -> {
            Store reader = simulation.withoutSteps(file::openReadOnly);
            KeyedTable seen = simulation.withoutSteps(() -> reader.keyedTable("table"));
            Client client = simulation.withoutSteps(reader::connect);
            ValueReader bodies = simulation.withoutSteps(() -> seen.valueReader(bodyIn(seen.layout())));
            for (int i = 0; i < 8; i++) {
                byte[] body = new byte[MAX_BYTES];
                int length = bodies.get(client, KEYS.get(i % KEYS.size()), body, 0);
                if (length != ValueReader.ABSENT) {
                    assertThat(Arrays.copyOf(body, length)).isEqualTo(bodyOf(Byte.toUnsignedLong(body[0])));
                }
                Program read = Program.readingAll();
                history.perform(
                        simulation,
                        read,
                        () -> client.compute(tx -> read.runIn(
                                tx, seen, () -> actor.pauseFor(actor.random().nextInt(4) * 1500L))));
            }
        });
        simulation.run();

        simulation.killAll();
        if (simulation.seed() % 4 == 2) {
            killInCommit(simulation, file, history, ++lastId[0]);
        }
        assertThat(StructureCheck.findingsIn(file.readOnlyContents())).isEmpty();
        List<Client> heirs = connectToAll(simulation, setUp);
        Program read = Program.readingAll();
        history.perform(simulation, read, () -> heirs.get(0).compute(tx -> read.runIn(tx, table)));
        assertThat(StructureCheck.findingsIn(file.readOnlyContents())).isEmpty();
        if (simulation.clients() <= 6) {
            history.checkLinearizable();
        }
        if (simulation.seed() % 8 == 0) {
            simulation.dismissOnlookers();
            checkAllRoomIsUsable(setUp, heirs.get(0), table);
        }
    }

    /** @param dawdling for how many steps it may sleep before it looks at a lease, and after it has left one */
    private static void work(
            Simulation simulation,
            SimulatedStore file,
            Actor actor,
            History<List<Long>> history,
            long[] lastId,
            int dawdling) {
        SplittableRandom random = actor.random();
        Store store = simulation.withoutSteps(() -> file.open(
                new Tactics(0, random.nextInt(4) == 0 ? 0 : 4),
                StoreOptions.defaults().idleStrategy(() -> simulation.backOff(300))));
        KeyedTable table = simulation.withoutSteps(() -> store.keyedTable("table"));
        actor.dawdleBefore(
                step -> step.kind() == Step.Kind.READ && simulation.focus().namesWordOf(step), dawdling);
        for (int visit = actor.incarnation() == 0 ? 4 : 2; visit > 0; visit--) {
            Client client = store.connect();
            for (int i = random.nextInt(2); i >= 0; i--) {
                List<Call> calls = new ArrayList<>();
                for (int left = 1 + random.nextInt(MAX_CALLS); left > 0; left--) {
                    Verb verb = List.of(Verb.GET, Verb.PUT, Verb.PUT, Verb.PUT, Verb.REMOVE)
                            .get(random.nextInt(5));
                    calls.add(new Call(verb, random.nextInt(KEYS.size()), verb == Verb.PUT ? ++lastId[0] : ABSENT));
                }
                Program program = new Program(calls);
                history.perform(simulation, program, () -> client.compute(tx -> program.runIn(tx, table)));
            }
            client.close();
            simulation.backOff(dawdling).idle();
        }
    }

    /** A value that is overwritten in place is mostly replaced before any client reads it. */
    private static void watch(Simulation simulation, SimulatedStore file, History<List<Long>> history) {
        Store store = file.openReadOnly();
        KeyedTable table = store.keyedTable("table");
        Client client = store.connect();
        Program read = Program.readingAll();
        history.watch(simulation, read, () -> client.compute(tx -> read.runIn(tx, table)));
    }

    /** Few steps touch a lease. It shows itself as a word that a CAS sets back to zero. */
    private static void focusOnLeases(Simulation simulation) {
        simulation.watchWrites(step -> {
            if (step.kind() == Step.Kind.CAS && step.value() == 0) {
                simulation.focus().addKeyWord(step.offset());
            }
        });
    }

    /** The drawn faults seldom fall between the start of a commit and its end, since most steps copy bytes. */
    private static void killInCommit(Simulation simulation, SimulatedStore file, History<List<Long>> history, long id) {
        Program program =
                new Program(List.of(new Call(Verb.PUT, simulation.random().nextInt(KEYS.size()), id)));
        Actor writer = simulation.spawn(actor -> {
            Store store = simulation.withoutSteps(file::open);
            KeyedTable table = simulation.withoutSteps(() -> store.keyedTable("table"));
            Client client = simulation.withoutSteps(store::connect);
            history.perform(simulation, program, () -> client.compute(tx -> program.runIn(tx, table)));
        });
        Set<Long> statuses = IntStream.rangeClosed(0, simulation.clients())
                .mapToObj(slot -> RowInternals.statusOffset(file.slots(), slot))
                .collect(Collectors.toSet());
        writer.runUntilAfter(step -> step.kind() != Step.Kind.READ && statuses.contains(step.offset()));
        writer.runSteps(simulation.random().nextInt(40));
        simulation.killAll();
        assertThat(StructureCheck.findingsIn(file.readOnlyContents())).isEmpty();
        Actor heir = simulation.spawn(actor -> connectToAll(simulation, simulation.withoutSteps(file::open)));
        heir.runAlone();
        simulation.killAll();
    }

    private static List<Client> connectToAll(Simulation simulation, Store store) {
        return IntStream.rangeClosed(0, simulation.clients())
                .mapToObj(slot -> store.connect())
                .toList();
    }

    /** No lease of a dead client holds a chunk back. */
    private static void checkAllRoomIsUsable(Store store, Client client, KeyedTable table) {
        client.transact(tx -> tx.upsert(table, KEYS.get(0)).set(bodyIn(table.layout()), new byte[100]));
        long before = store.objects().get(0).bytes();
        int chunks = (int) (before / 119_616);
        client.transact(
                tx -> tx.upsert(table, KEYS.get(0)).set(bodyIn(table.layout()), new byte[chunks * 116_000 - 30_000]));
        assertThat(store.objects().get(0).bytes()).isEqualTo(before);
    }

    private static BytesField bodyIn(Layout layout) {
        return layout.bytesField("body");
    }

    /** The echo repeats the start of the body. */
    private static void fill(Row row, byte[] body) {
        row.set(bodyIn(row.layout()), body);
        if (row.layout().equals(BUNDLED)) {
            row.set(BUNDLED.bytesField("echo"), body, 0, ECHO_BYTES);
        }
    }

    private static void check(Row row, byte[] body) {
        assertThat(row.get(bodyIn(row.layout()))).isEqualTo(body);
        if (row.layout().equals(BUNDLED)) {
            assertThat(row.get(BUNDLED.bytesField("echo"))).isEqualTo(Arrays.copyOf(body, ECHO_BYTES));
        }
    }

    /** Mostly a few units, and now and then enough to be split. The first byte tells all the others. */
    private static byte[] bodyOf(long id) {
        SplittableRandom random = new SplittableRandom(id % 256);
        byte[] body = new byte[id % 256 % 5 == 0 ? random.nextInt(1100, MAX_BYTES) : random.nextInt(45, 170)];
        random.nextBytes(body);
        body[0] = (byte) id;
        return body;
    }
}
