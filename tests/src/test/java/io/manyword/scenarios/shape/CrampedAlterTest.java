package io.manyword.scenarios.shape;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.AlterOptions;
import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreFullException;
import io.manyword.engine.rows.Limits;
import io.manyword.sim.Simulation;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Alters of an indexed table beside a writer, in a store whose transactions may write one row and read one more. */
class CrampedAlterTest {
    private static final int KEYS = 100;
    private static final int ROOM_IN_A_STEP = 8192;
    private static final Layout FIRST = Layout.parse("n:long, count:long");
    private static final Layout WIDER = Layout.parse("note:text, n:decimal(1), count:long");
    private static final LongField COUNT = FIRST.longField("count");

    private final Simulation simulation = Simulation.scripted(0);
    private final Store store = new SimulatedStore(simulation, new Limits(3, 1, 1)).open();
    private final KeyedTable table = store.keyedTable("t", KeyType.LONG, FIRST);
    private final Client client = store.connect();
    private final AlterOptions besideWriter =
            AlterOptions.defaults().defaultValue("note", "x".repeat(200)).onProgress(share -> count());
    private long commits;

    @BeforeEach
    void fill() {
        table.index("byN", "n");
        LongStream.range(0, KEYS)
                .forEach(key -> client.transact(tx -> tx.upsert(table, key).set(FIRST.longField("n"), key)));
    }

    @AfterEach
    void close() {
        simulation.close();
    }

    @Test
    void limitsOfOneHoldUpNeitherTheAlterNorTheWriter() {
        assertThat(store.alter("t", WIDER, besideWriter)).isTrue();

        assertThat(commits).isPositive();
        assertIsWholeWith(WIDER);
        table.clear(client);
        assertThat(table.size(client)).isZero();
    }

    @Test
    void fullDiskChangesNothingAndNeverFailsTheWriter() {
        long room = store.status().usedBytes();
        for (int refusals = 0; ; refusals++) {
            simulation.memory().limitTo(room + (long) refusals * ROOM_IN_A_STEP);
            try {
                store.alter("t", WIDER, besideWriter);
                assertThat(refusals).isGreaterThan(2);
                break;
            } catch (StoreFullException full) {
                count();
                assertIsWholeWith(FIRST);
            }
        }
        assertIsWholeWith(WIDER);
    }

    private void count() {
        try {
            client.transact(tx -> tx.upsert(table, 0).add(COUNT, 1));
            commits++;
        } catch (StoreFullException full) {
            throw new AssertionError("The alter has failed a writer", full);
        }
    }

    private void assertIsWholeWith(Layout layout) {
        assertThat(store.keyedTable("t").layout()).isEqualTo(layout);
        assertThat(table.get(client, 0, COUNT, -1)).isEqualTo(commits);
        assertThat(table.indexes()).hasSize(1);
        assertThat(OrderedInternals.findingsIn(store)).isEmpty();
    }
}
