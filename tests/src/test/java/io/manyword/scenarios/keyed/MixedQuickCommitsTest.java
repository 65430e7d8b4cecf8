package io.manyword.scenarios.keyed;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.Row;
import io.manyword.RowQueue;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.ValueWriter;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.PartialRows;
import io.manyword.engine.rows.QuickCommit;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Slots;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * All kinds of solo commit share a client's descriptor and spares. One client makes them in any order, and stops before each decision.
 * A reader must then find the old values through that descriptor, and so must a rival that resets the commit.
 */
class MixedQuickCommitsTest {
    private static final Layout NARROW = Layout.parse("value:long");
    private static final Layout BROAD = Layout.parse("first:long, filler:bytes(20), value:long");
    private static final Layout WIDE = Layout.parse("filler:bytes(400), value:long");
    private static final Layout BLOB = Layout.parse("data:bytes");

    private static final class Desk {
        final List<Table> tables = new ArrayList<>();
        final List<RowQueue> queues = new ArrayList<>();
        final List<Consumer<Client>> operations = new ArrayList<>();
        final KeyedTable blobs;
        int serial;

        Desk(Store store) {
            for (Layout layout : List.of(NARROW, BROAD, WIDE)) {
                add(store.table("table" + tables.size(), layout, 3), store.queue("queue" + queues.size(), layout, 2));
            }
            blobs = store.keyedTable("blobs", KeyType.LONG, BLOB);
            ValueWriter writer = blobs.valueWriter(BLOB.bytesField("data"));
            operations.add(client -> writer.put(client, 0, new byte[] {(byte) ++serial}, 0, 1));
        }

        private void add(Table table, RowQueue queue) {
            LongField value = table.layout().longField("value");
            tables.add(table);
            queues.add(queue);
            operations.add(client -> client.update(table, 0, 1, 0, (first, second, unused) -> {
                first.set(value, ++serial);
                second.set(value, ++serial);
                return true;
            }));
            // It sets the descriptor up, and commits nothing.
            operations.add(client -> client.update(table, 1, 2, 0, (first, second, unused) -> false));
            for (int rows = 1; rows <= 3; rows++) {
                int count = rows;
                operations.add(client -> client.transact(tx -> {
                    for (int index = 0; index < count; index++) {
                        tx.row(table, index).set(value, ++serial);
                    }
                }));
            }
            operations.add(queue::poll);
            operations.add(client -> {
                Row row = queue.layout().newRow();
                row.set(value, ++serial);
                queue.offer(client, row);
            });
        }

        /** By object. */
        List<String> read(Transaction tx) {
            List<String> state = new ArrayList<>();
            tables.forEach(table -> state.add(tx.row(table, 0) + " " + tx.row(table, 1) + " " + tx.row(table, 2)));
            queues.forEach(queue -> state.add(tx.size(queue) + " " + tx.peek(queue, 0) + " " + tx.peek(queue, 1)));
            state.add(String.valueOf(tx.find(blobs, 0)));
            return state;
        }

        /** Writes every table's rows as they are, which resets whoever has marked one. */
        void rewrite(Transaction tx) {
            for (Table table : tables) {
                for (int index = 0; index < 3; index++) {
                    tx.row(table, index).add(table.layout().longField("value"), 0);
                }
            }
        }
    }

    @Test
    void undecidedCommitOfAnyKindShowsTheOldValuesAfterOneOfAnyOtherKind() {
        try (Simulation simulation = Simulation.scripted(0)) {
            SimulatedStore file = new SimulatedStore(simulation, new Limits(4, 16, 64));
            Store store = file.open();
            Desk desk = new Desk(store);
            Client client = store.connect();
            Client rival = store.connect();
            Slots slots = file.slots();
            List<Long> statuses = IntStream.range(0, 4)
                    .mapToObj(slot -> RowInternals.statusOffset(slots, slot))
                    .toList();
            SplittableRandom random = new SplittableRandom(1);
            for (int round = 0; round < 600; round++) {
                List<String> before = rival.compute(desk::read);
                Consumer<Client> operation = desk.operations.get(random.nextInt(desk.operations.size()));
                Actor actor = simulation.spawn(self -> operation.accept(client));
                actor.runUntilBeforeOrEnd(step -> step.kind() == Kind.CAS && statuses.contains(step.offset()));
                if (random.nextInt(8) == 0) {
                    rival.transact(desk::rewrite);
                }
                assertThat(rival.compute(desk::read)).as("round %d", round).isEqualTo(before);
                if (!actor.isDone()) {
                    actor.runAlone();
                }
            }

            assertThat(OrderedInternals.findingsIn(store)).isEmpty();
            for (Enum<?> branch : List.of(
                    RowBranch.COMMITTED_COUNTED,
                    RowBranch.COMMITTED_UP_FRONT,
                    RowBranch.FAILED_UP_FRONT,
                    RowBranch.RAN_ON_PAIR,
                    QuickCommit.Branch.COMMITTED_QUICKLY,
                    PartialRows.Branch.SAVED_PATCH)) {
                assertThat(simulation.statistics().timesReached(branch))
                        .as(branch.name())
                        .isPositive();
            }
        }
    }
}
