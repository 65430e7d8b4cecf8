package io.manyword.scenarios.shape;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.OrderedInternals;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.engine.rows.Limits;
import io.manyword.internal.Internals;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import io.manyword.storage.catalog.Catalog;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One change of an object stands still before each of its CAS in turn, while a different one is made. */
class RacingChangesTest {
    private static final Layout LAYOUT = Layout.parse("n:long");
    private static final Layout WIDER = Layout.parse("n:long, more:int");

    /** An alter deals with the indexes before it copies, which takes most of its steps. */
    private static final int LAST_STOP = Integer.getInteger("manyword.stride", 25) == 1 ? Integer.MAX_VALUE : 45;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void onlyOneOfADropAndARenameSucceeds(boolean dropStands) {
        atEachStop(race -> {
            boolean[] dropped = {false};
            boolean[] renamed = {false};
            Consumer<Store> drop = store -> dropped[0] = store.drop("t");
            Consumer<Store> rename = store -> renamed[0] = tryToRename(store);

            Actor first = race.stop(dropStands ? drop : rename);
            (dropStands ? rename : drop).accept(race.store);
            first.runAlone();

            assertThat(dropped[0]).isNotEqualTo(renamed[0]);
            assertThat(race.store.objects()).hasSize(renamed[0] ? 1 : 0);
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void indexHandleSurvivesACallThatAnotherHasFinished(boolean clears) {
        atEachStop(race -> {
            Index index = race.index();
            Actor late = race.stop(store -> reshape(store, clears));
            reshape(race.store, clears);
            late.runAlone();

            race.put(7);
            assertThat(race.client.computeLong(tx -> tx.scan(index).next() ? 1 : 0))
                    .isOne();
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void lateCallDoesNotBringADroppedIndexBack(boolean clears) {
        atEachStop(race -> {
            race.index();
            Actor late = race.stop(store -> reshape(store, clears));
            reshape(race.store, clears);
            race.table.dropIndex("byN");
            race.put(7);
            late.runAlone();

            assertThat(OrderedInternals.indexCount(race.store, "t")).isZero();
        });
    }

    /** The dropper stands still too, so that the two who reshape may differ on whether there is an index. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void indexThatIsHalfDroppedGetsNoEmptyTwin(boolean hasMarked) {
        atEachStop(race -> {
            long flag = OrderedInternals.droppedFlag(race.index());
            Actor late = race.stop(store -> reshape(store, true));
            Actor dropper = race.spawn(store -> store.keyedTable("t").dropIndex("byN"));
            dropper.runUntilBeforeOrEnd(step -> step.is(Step.Kind.CAS, flag));
            if (hasMarked && !dropper.isDone()) {
                dropper.runSteps(1);
            }
            reshape(race.store, true);
            race.put(7);
            late.runAlone();
            assertThat(OrderedInternals.findingsIn(race.store)).isEmpty();
            dropper.runAlone();

            assertThat(race.table.indexes()).isEmpty();
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void indexThatIsBeingBuiltFollows(boolean clears) {
        atEachStop(race -> {
            race.put(6);
            Index[] built = new Index[1];
            Actor builder = race.stop(store ->
                    built[0] = store.keyedTable("t", KeyType.LONG, LAYOUT).index("byN", "n"));
            reshape(race.store, clears);
            race.put(7);
            builder.runAlone();

            assertThat(race.table.indexes()).extracting(Index::name).containsExactly(built[0].name());
        });
    }

    /** Or else the feed would show the commit after the clear, and the table would lack its row. */
    @Test
    void commitAfterTheJournalPositionOfAClearIsKept() {
        try (Simulation simulation = Simulation.scripted(0)) {
            Race race = new Race(simulation, 0);
            race.put(7);
            boolean[] written = {false};
            Actor writer = simulation.spawn(actor -> race.client.transact(tx -> {
                tx.upsert(race.table, 7).add(LAYOUT.longField("n"), 1);
                written[0] = true;
            }));
            writer.runUntilBefore(step -> written[0] && step.kind() == Step.Kind.CAS);
            Actor clearer = race.spawn(store -> reshape(store, true));
            Catalog catalog = Internals.storageOf(race.store).contents.catalog;
            while (catalog.openSuccessions().stream()
                    .allMatch(clear -> catalog.successions.position(clear) == Long.MAX_VALUE)) {
                clearer.runUntilAfter(step -> step.kind() == Step.Kind.CAS);
            }

            writer.runAlone();
            clearer.runAlone();

            assertThat(race.table.get(race.client, 7, LAYOUT.longField("n"), -1))
                    .isOne();
        }
    }

    private static void atEachStop(Consumer<Race> test) {
        boolean ended = false;
        for (int stop = 0; !ended && stop <= LAST_STOP; stop++) {
            try (Simulation simulation = Simulation.scripted(0)) {
                Race race = new Race(simulation, stop);
                test.accept(race);
                assertThat(OrderedInternals.findingsIn(race.store)).isEqualTo(List.of());
                ended = race.endedBeforeItsStop;
            }
        }
    }

    private static boolean tryToRename(Store store) {
        try {
            return store.rename("t", "u");
        } catch (NoSuchElementException dropped) {
            return false;
        }
    }

    private static void reshape(Store store, boolean clears) {
        if (clears) {
            try (Client client = store.connect()) {
                store.keyedTable("t").clear(client);
            }
        } else {
            store.alter("t", WIDER);
        }
    }

    private static final class Race {
        final Store store;
        final KeyedTable table;
        final Client client;
        boolean endedBeforeItsStop;

        private final Simulation simulation;
        private final SimulatedStore file;
        private final int stop;

        Race(Simulation simulation, int stop) {
            this.simulation = simulation;
            this.stop = stop;
            file = new SimulatedStore(simulation, new Limits(7, 16, 64));
            store = file.open();
            table = store.keyedTable("t", KeyType.LONG, LAYOUT);
            client = store.connect();
        }

        Index index() {
            return table.index("byN", "n");
        }

        void put(long key) {
            client.transact(tx -> tx.upsert(table, key).set(LAYOUT.longField("n"), key));
        }

        Actor spawn(Consumer<Store> work) {
            Store own = file.open();
            return simulation.spawn(actor -> work.accept(own));
        }

        Actor stop(Consumer<Store> work) {
            Actor actor = spawn(work);
            actor.runUntilBeforeOrEnd(
                    step -> step.kind() == Step.Kind.CAS && actor.counts().cas() == stop);
            endedBeforeItsStop = actor.isDone();
            return actor;
        }
    }
}
