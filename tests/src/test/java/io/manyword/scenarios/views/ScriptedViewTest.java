package io.manyword.scenarios.views;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreFullException;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.storage.snapshots.StoreCopier;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ScriptedViewTest {
    /** Twenty of its rows fill more than one chunk. */
    private static final Layout WIDE = Layout.parse("filler:bytes(2000), value:long");

    private static final LongField VALUE = WIDE.longField("value");
    private static final Layout NARROW = Layout.parse("number:long");
    private static final LongField NUMBER = NARROW.longField("number");
    private static final int ROWS = 20;

    private Simulation simulation = Simulation.scripted(0);

    @AfterEach
    void close() {
        simulation.close();
    }

    @Test
    void aWriterThatSleepsAtAnyStepOfSavingBlocksNobodyAndSpoilsNoLaterView() {
        boolean finished = false;
        for (int steps = 0; !finished; steps++) {
            simulation.close();
            simulation = Simulation.scripted(0);
            Store store = new SimulatedStore(simulation, new Limits(3, 3, 3)).open();
            Table table = store.table("t", NARROW, 3);
            Client sleeper = store.connect();
            Client other = store.connect();
            for (Client client : List.of(sleeper, other)) {
                client.transact(tx ->
                        LongStream.range(0, 3).forEach(i -> tx.row(table, i).add(NUMBER, 10 + i)));
            }
            // Gives the place its chunks, whose allocation has scenarios of its own.
            store.view(tx -> other.computeLong(writer -> writer.row(table, 1).add(NUMBER, 1)));
            Actor late = simulation.spawn(
                    actor -> sleeper.transact(tx -> tx.row(table, 0).add(NUMBER, 1)));
            int slept = steps;
            finished = store.view(tx -> {
                late.runSteps(slept);
                assertThat(tx.row(table, 0).get(NUMBER)).isEqualTo(20);
                return late.isDone();
            });
            List<Long> seen = store.view(tx -> {
                long first = other.get(table, 0, NUMBER);
                other.transact(writer -> {
                    writer.row(table, 1).add(NUMBER, 1);
                    writer.row(table, 2).add(NUMBER, 1);
                });
                late.runAlone();
                return List.of(
                        tx.row(table, 0).get(NUMBER) - first,
                        tx.row(table, 1).get(NUMBER),
                        tx.row(table, 2).get(NUMBER));
            });
            assertThat(seen).as("asleep after %d steps", steps).containsExactly(0L, 23L, 24L);
            assertThat(other.get(table, 0, NUMBER)).isEqualTo(21);
        }
    }

    /** The second writer cannot tell that the first has changed the row, and saves the changed value. */
    @Test
    void aViewerThatSleepsAtAnyStepOfIndexingTakesNoLaterRecordForTheFirst() {
        boolean finished = false;
        for (int steps = 0; !finished; steps++) {
            simulation.close();
            simulation = Simulation.scripted(0);
            Store store = new SimulatedStore(simulation, new Limits(2, 1, 1))
                    .open(new Tactics(0, 0), StoreOptions.defaults());
            Table table = store.table("t", NARROW, 3);
            List<Client> writers = List.of(store.connect(), store.connect());
            int slept = steps;
            finished = store.view(tx -> {
                add(writers.get(0), table, 1);
                add(writers.get(1), table, 2);
                Actor indexer = simulation.spawn(actor -> tx.row(table, 1));
                indexer.runSteps(slept);
                boolean wasDone = indexer.isDone();
                writers.forEach(writer -> add(writer, table, 0));
                indexer.runAlone();
                assertThat(tx.row(table, 0).get(NUMBER))
                        .as("asleep after %d steps", slept)
                        .isZero();
                return wasDone;
            });
        }
    }

    @Test
    void aFullDiskFailsTheViewAndNoCommit() {
        Store store = new SimulatedStore(simulation, new Limits(1, 1, 1)).open();
        Table table = store.table("t", WIDE, ROWS);
        Client client = store.connect();
        raiseAll(client, table);
        store.view(tx -> {
            simulation.memory().limitTo(store.status().usedBytes() + 1_000);
            raiseAll(client, table);
            return assertThatExceptionOfType(StoreFullException.class)
                    .isThrownBy(() -> sum(tx, table))
                    .withMessageContaining("the writers go on");
        });
        simulation.memory().limitTo(Long.MAX_VALUE);
        long sum = store.view(tx -> {
            raiseAll(client, table);
            return sum(tx, table);
        });
        assertThat(sum).isEqualTo(2 * ROWS);
    }

    @Test
    void aCheckpointCopiesItsInstantAndGoesOnWithNewerRowsOnceItsViewHasFailed() {
        SimulatedStore file = new SimulatedStore(simulation, new Limits(1, 1, 1));
        Store store = file.open();
        Table table = store.table("t", WIDE, 20 * ROWS);
        Client client = store.connect();
        raiseAll(client, table);
        assertThat(checkpoint(
                        file,
                        () -> client.transact(tx -> tx.row(table, 20 * ROWS - 1).add(VALUE, 1))))
                .isEqualTo("1");
        assertThat(checkpoint(file, () -> raiseAll(client, table))).isEqualTo("1 2 3");
    }

    @Test
    void aCheckpointTakesNoRoomForAViewOnAShortDisk() {
        SimulatedStore file = new SimulatedStore(simulation, new Limits(1, 1, 1));
        Store store = file.open();
        Table table = store.table("t", WIDE, 20 * ROWS);
        Client client = store.connect();
        raiseAll(client, table);
        long used = store.status().usedBytes();
        file.freeBytes = 2 * used;
        assertThat(checkpoint(file, () -> raiseAll(client, table))).isEqualTo("1 2");
        assertThat(store.status().usedBytes()).isEqualTo(used);
    }

    @Test
    void aCheckpointTrustsNoSavedValueOnceAnObjectHasDied() {
        SimulatedStore file = new SimulatedStore(simulation, new Limits(2, 1, 1));
        Store store = file.open();
        Table table = store.table("t", WIDE, 20 * ROWS);
        store.table("doomed", NARROW, 1);
        Client client = store.connect();
        raiseAll(client, table);
        assertThat(checkpoint(file, () -> {
                    client.transact(tx -> tx.row(table, 20 * ROWS - 1).add(VALUE, 1));
                    store.drop("doomed");
                }))
                .isEqualTo("1 2");
    }

    @Test
    void aStoreWithNoRoomForAViewIsReadAndCopiedUntilANeededRowChanges() {
        SimulatedStore file = new SimulatedStore(simulation, new Limits(2, 1, 1));
        Store store = file.open();
        Table table = store.table("t", WIDE, ROWS);
        try (Client client = store.connect()) {
            raiseAll(client, table);
        }
        simulation.memory().limitTo(store.status().usedBytes() + 1_000);

        SimulatedStore.Snapshot snapshot = file.snapshotWithPosition(store);
        Table copied = snapshot.store().table("t");
        assertThat(snapshot.position()).isZero();
        assertThat(snapshot.store().<Long>view(tx -> sum(tx, copied))).isEqualTo(ROWS);
        store.view(tx -> {
            assertThat(sum(tx, table)).isEqualTo(ROWS);
            raiseAll(store.connect(), table);
            return assertThatExceptionOfType(StoreFullException.class)
                    .isThrownBy(() -> sum(tx, table))
                    .withMessageContaining("Free some space");
        });
    }

    @Test
    void aReaderTakesTheAnswerOfAWriterThatComesAndCommitsWhileItAsks() {
        SimulatedStore file = new SimulatedStore(simulation, new Limits(1, 1, 1));
        Store store = file.open();
        Table table = store.table("t", NARROW, 1);
        Client client = store.connect();
        file.listening = () -> {
            SimulatedStore.tendViews(store);
            add(client, table, 0);
            return false;
        };
        Store reader = file.openReadOnly();
        Table theirs = reader.table("t");
        long seen = reader.view(tx -> {
            add(client, table, 0);
            return tx.row(theirs, 0).get(NUMBER);
        });
        assertThat(seen).isZero();
    }

    /** The different values in a checkpoint, beside which something changes once its first rows are copied. */
    private static String checkpoint(SimulatedStore file, Runnable change) {
        int rowWords = 1 + 252;
        List<Long> values = new ArrayList<>();
        StoreCopier.journalSubject(file.contents(), file.views()).contents().accept((type, body, words) -> {
            if (type == LogRecord.ROWS) {
                if (values.isEmpty()) {
                    change.run();
                }
                IntStream.rangeClosed(1, words / rowWords).forEach(row -> values.add(body[row * rowWords - 1]));
            }
        });
        assertThat(values).hasSize(20 * ROWS);
        return values.stream().distinct().map(String::valueOf).collect(Collectors.joining(" "));
    }

    private static void add(Client client, Table table, long row) {
        client.transact(tx -> tx.row(table, row).add(NUMBER, 1));
    }

    private static void raiseAll(Client client, Table table) {
        LongStream.range(0, table.size())
                .forEach(i -> client.transact(tx -> tx.row(table, i).add(VALUE, 1)));
    }

    private static long sum(Transaction tx, Table table) {
        return LongStream.range(0, ROWS).map(i -> tx.row(table, i).get(VALUE)).sum();
    }
}
