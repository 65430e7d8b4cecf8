package io.manyword.scenarios.index;

import static io.manyword.scenarios.index.IndexProgram.ABSENT;
import static io.manyword.scenarios.index.IndexProgram.PRICE;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.DuplicateValueException;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.OrderedInternals;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.scenarios.index.IndexProgram.Verb;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.storage.catalog.StoreContents;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A table of a few dozen keys with an index of tiny nodes, and clients that contend for a stretch of both. */
final class IndexWorkload {
    /** How calls ended. */
    enum Ending {
        COMMIT_REFUSED,
        BUILD_REFUSED,
        SCANNED_DROPPED_INDEX
    }

    static final String TABLE = "table";
    static final String INDEX = "price";

    static final List<Verb> GROWING = List.of(Verb.PUT, Verb.PUT, Verb.PUT, Verb.PUT, Verb.LIST, Verb.MOVE);
    static final List<Verb> SHRINKING = List.of(Verb.SWEEP, Verb.SWEEP, Verb.REMOVE, Verb.LIST, Verb.PUT);
    static final List<Verb> WRITING = List.of(Verb.PUT, Verb.PUT, Verb.REMOVE, Verb.TOUCH);
    static final List<Verb> ANY = List.of(Verb.values());

    private static final List<Verb> READING = List.of(Verb.FIND, Verb.LIST, Verb.READ);
    private static final int SPARE_KEYS = 6;

    final boolean unique;

    private final Simulation simulation;
    private final SimulatedStore file;
    private final Store store;
    private final StoreContents contents;
    private final int keys;
    private final int first;
    private final int end;
    private final List<Verb> verbs;
    private final History<List<Long>> history;

    /** @param indexed whether the index exists from the start */
    IndexWorkload(Simulation simulation, int mostKeys, boolean indexed) {
        this.simulation = simulation;
        SplittableRandom random = simulation.random();
        // A builder, a dropper, a snapshot and the last checks each take a slot.
        file = new SimulatedStore(
                simulation, new Limits(simulation.clients() + 5, IndexProgram.MAX_CALLS * IndexProgram.MAX_STEPS, 64));
        RowInternals.hurryThroughContexts(simulation, file.slots());
        store = file.open();
        contents = file.readOnlyContents();
        unique = random.nextInt(3) == 0;
        keys = SPARE_KEYS + random.nextInt(mostKeys >> random.nextInt(3));
        int width = Math.min(keys, 3 + random.nextInt(8));
        first = random.nextInt(keys - width + 1);
        end = first + width;
        verbs = List.of(GROWING, SHRINKING, ANY, ANY).get(random.nextInt(4));
        KeyedTable table = store.keyedTable(TABLE, KeyType.LONG, IndexProgram.LAYOUT);
        if (indexed) {
            OrderedInternals.tinyIndex(table, INDEX, "price", unique);
        }
        history = new History<>(fill(table, random));
    }

    /** Scans only where the index is there. */
    void write(Actor actor, int programs, Supplier<Boolean> goesOn) {
        SplittableRandom random = actor.random();
        Store own = open(random);
        Caller caller =
                new Caller(own, actor.incarnation() == 0 ? simulation.withoutSteps(own::connect) : own.connect());
        for (int i = 0; i < programs && goesOn.get(); i++) {
            caller.perform(IndexProgram.drawn(random, random.nextInt(4) == 0 ? WRITING : verbs, first, end));
            // The other clients stand still meanwhile, as if they had been killed at that step.
            if (unique || random.nextInt(4) == 0) {
                simulation.withoutSteps(this::verify);
            }
        }
    }

    /** Mostly through the table's own calls for one key. */
    void writeKeys(Actor actor, int programs) {
        SplittableRandom random = actor.random();
        Store own = open(random);
        Caller caller =
                new Caller(own, actor.incarnation() == 0 ? simulation.withoutSteps(own::connect) : own.connect());
        for (int i = 0; i < programs; i++) {
            boolean alone = random.nextInt(6) != 0;
            caller.perform(
                    alone ? IndexProgram.ofOneKey(random, first, end) : IndexProgram.drawn(random, ANY, first, end),
                    alone);
            if (random.nextInt(8) == 0) {
                simulation.withoutSteps(this::verify);
            }
        }
    }

    /** A read-only opener. */
    void read(Actor actor, int programs, Supplier<Boolean> goesOn) {
        SplittableRandom random = actor.random();
        Store own = simulation.withoutSteps(file::openReadOnly);
        Caller caller = new Caller(own, simulation.withoutSteps(own::connect));
        for (int i = 0; i < programs && goesOn.get(); i++) {
            caller.perform(IndexProgram.drawn(random, READING, first, end));
        }
    }

    /** Whatever phase the copy's index is in, it is sound and can be finished. */
    void snapshot(Actor actor) {
        Store copy = file.snapshot(open(actor.random()));
        simulation.withoutSteps(() -> {
            finishAndCheck(copy, unique);
            return null;
        });
    }

    /** Builds the index, or joins in another's building. */
    void build(Actor actor) {
        KeyedTable table = tableOf(open(actor.random()));
        try {
            actor.measure("build", () -> OrderedInternals.tinyIndex(table, INDEX, "price", unique));
        } catch (DuplicateValueException e) {
            assertThat(unique).as("whether %s was right", e).isTrue();
            simulation.reached(Ending.BUILD_REFUSED);
        } catch (IllegalStateException e) {
            assertThat(e).hasMessageContaining("while it was being built");
        }
        simulation.withoutSteps(this::verify);
    }

    void drop(Actor actor) {
        KeyedTable table = tableOf(open(actor.random()));
        actor.measure("drop", () -> table.dropIndex(INDEX));
    }

    boolean hasProgress() {
        return OrderedInternals.hasProgress(store, TABLE);
    }

    void checkAtEnd() {
        simulation.killAll();
        finishAndCheck(store, unique);
        new Caller(store, store.connect()).perform(IndexProgram.listAll(keys));
        if (simulation.clients() <= 6) {
            history.checkLinearizable();
        }
    }

    /** Leaves a finished index, which is not unique if the table has two rows of one price. */
    static void finishAndCheck(Store store, boolean unique) {
        assertThat(OrderedInternals.findingsIn(store)).isEmpty();
        KeyedTable table = store.keyedTable(TABLE, KeyType.LONG, IndexProgram.LAYOUT);
        if (table.indexes().isEmpty()) {
            try {
                OrderedInternals.tinyIndex(table, INDEX, "price", unique);
            } catch (DuplicateValueException e) {
                OrderedInternals.tinyIndex(table, INDEX, "price", false);
            }
            assertThat(OrderedInternals.findingsIn(store)).isEmpty();
        }
    }

    List<String> verify() {
        List<String> findings = OrderedInternals.findingsInIndexes(contents);
        assertThat(findings).isEmpty();
        return findings;
    }

    /** Adds the keys in a random order and takes some away, so that nodes are of every fullness and some are free. */
    private List<Long> fill(KeyedTable table, SplittableRandom random) {
        List<Long> prices = new ArrayList<>(Collections.nCopies(keys, ABSENT));
        List<Integer> order = new ArrayList<>(IntStream.range(0, keys).boxed().toList());
        Collections.shuffle(order, new Random(random.nextLong()));
        int keptInTen = 5 + random.nextInt(6);
        try (Client client = store.connect()) {
            order.forEach(
                    key -> client.transact(tx -> tx.upsert(table, key).set(PRICE, (long) key * IndexProgram.SPACING)));
            for (int key : order) {
                if (random.nextInt(10) < (verbs.equals(GROWING) && key >= first && key < end ? 3 : keptInTen)) {
                    prices.set(key, (long) key * IndexProgram.SPACING);
                } else {
                    table.remove(client, key);
                }
            }
        }
        return prices;
    }

    private Store open(SplittableRandom random) {
        return simulation.withoutSteps(() -> file.open(
                new Tactics(0, random.nextInt(8) == 0 ? 0 : 4),
                StoreOptions.defaults().idleStrategy(() -> simulation.backOff(1_000))));
    }

    private KeyedTable tableOf(Store own) {
        return simulation.withoutSteps(() -> own.keyedTable(TABLE));
    }

    /** One client, which looks for the index inside its function and keeps the handle until that fails. */
    private final class Caller {
        private final KeyedTable table;
        private final Client client;
        private Index index;

        Caller(Store own, Client client) {
            table = tableOf(own);
            this.client = client;
        }

        void perform(IndexProgram program) {
            perform(program, false);
        }

        /** @param alone whether to run it outside a transaction */
        void perform(IndexProgram program, boolean alone) {
            Supplier<List<Long>> work = () -> alone ? program.runAlone(client, table) : run(program);
            Actor actor = simulation.current();
            simulation.note(program);
            History<List<Long>>.Call call = history.invoke(actor, program);
            try {
                call.returned(actor == null ? work.get() : actor.measure("transact", work::get));
            } catch (DuplicateValueException e) {
                simulation.reached(Ending.COMMIT_REFUSED);
                assertThat(unique).as("whether %s was right", e).isTrue();
                call.returnedAs(new IndexProgram.Refused(program), true);
            } catch (NoSuchElementException e) {
                assertThat(e).hasMessageContaining("has no index named");
                call.returnedAs(null, null);
            } catch (IllegalStateException e) {
                assertThat(e).hasMessageContaining("has been dropped");
                simulation.reached(Ending.SCANNED_DROPPED_INDEX);
                index = null;
                call.returnedAs(null, null);
            }
        }

        private List<Long> run(IndexProgram program) {
            return client.compute(tx -> {
                History<List<Long>>.Call attempt = history.invoke(simulation.current(), null);
                List<Long> results = program.runIn(tx, table, this::index);
                attempt.returnedAs(new IndexProgram.Attempted(program), results);
                return results;
            });
        }

        private Index index() {
            index = index == null ? table.index(INDEX) : index;
            return index;
        }
    }
}
