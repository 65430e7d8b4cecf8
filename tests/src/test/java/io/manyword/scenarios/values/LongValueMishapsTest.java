package io.manyword.scenarios.values;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.manyword.BytesField;
import io.manyword.Client;
import io.manyword.InvalidStoreException;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreFullException;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.verify.StructureCheck;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A full disk, damage, and a value that outgrows an index while that is being built. */
class LongValueMishapsTest {
    private static final Layout LAYOUT = Layout.parse("body:bytes");
    private static final BytesField BODY = LAYOUT.bytesField("body");
    private static final Layout PAIR = Layout.parse("first:bytes, second:bytes");
    private static final BytesField FIRST = PAIR.bytesField("first");
    private static final BytesField SECOND = PAIR.bytesField("second");
    private static final int REFERENCE = 7;

    private final Simulation simulation = Simulation.scripted(0);
    private final SimulatedStore file = new SimulatedStore(simulation, new Limits(3, 8, 8));
    private final Store store = file.open();
    private final Client client = store.connect();

    @AfterEach
    void close() {
        simulation.close();
    }

    @Test
    void aFullDiskKeepsTheOldValueAndFreedRoomIsUsedWithoutGrowth() {
        Table table = store.table("table", LAYOUT, 100);
        for (int row = 0; row < 100; row++) {
            write(table, row, 1000);
        }
        write(table, 0, 0);
        simulation.memory().limitTo(store.status().usedBytes() + 50_000);
        client.transact(tx -> {
            assertThatThrownBy(() -> tx.row(table, 1).set(BODY, new byte[40_000]))
                    .isInstanceOf(StoreFullException.class);
            tx.row(table, 2).set(BODY, new byte[0]);
        });
        assertThat(client.get(table, 1, BODY)).hasSize(1000);

        for (int row = 10; row < 100; row += 2) {
            write(table, row, 0);
        }
        write(table, 1, 40_000);
        assertThat(client.get(table, 1, BODY)).hasSize(40_000);
        assertThat(findings()).isEmpty();
    }

    @Test
    void aBrokenReferenceIsReportedByReadsWritesAndTheCheck() {
        Table table = tableOfTwoValues();
        change(0, 0, REFERENCE, word -> word ^ (1L << 30));
        assertThatThrownBy(() -> client.get(table, 0, BODY)).isInstanceOf(InvalidStoreException.class);
        assertThatThrownBy(() -> write(table, 0, 5)).isInstanceOf(InvalidStoreException.class);
        assertThat(findings()).singleElement().asString().contains("broken link to a long value");
    }

    @Test
    void aBrokenBundleIsReportedByReadsWritesAndTheCheck() {
        Table table = store.table("table", PAIR, 1);
        client.transact(tx -> tx.row(table, 0).set(FIRST, new byte[100]));
        change(0, 0, 0, lengths -> lengths + 1);
        assertThatThrownBy(() -> client.get(table, 0, FIRST)).isInstanceOf(InvalidStoreException.class);
        assertThatThrownBy(() -> client.transact(tx -> tx.row(table, 0).set(SECOND, new byte[1])))
                .isInstanceOf(InvalidStoreException.class);
        assertThat(findings()).singleElement().asString().contains("broken link to a long value");
    }

    /** The attempt has given up the row's earlier bundle by then. */
    @Test
    void aFullDiskWhileABundleGrowsCommitsNothingEvenIfItIsCaught() {
        Table table = store.table("table", PAIR, 2);
        client.transact(tx -> tx.row(table, 0).set(FIRST, new byte[1824 * 64]));
        simulation.memory().limitTo(store.status().usedBytes() + 50_000);
        assertThatThrownBy(() -> client.transact(tx -> {
                    tx.row(table, 1).set(FIRST, new byte[100]);
                    assertThatThrownBy(() -> tx.row(table, 1).set(SECOND, new byte[380]))
                            .isInstanceOf(StoreFullException.class);
                }))
                .isInstanceOf(StoreFullException.class);
        assertThat(client.get(table, 1, FIRST)).isEmpty();
        assertThat(findings()).isEmpty();
    }

    @Test
    void theCheckFindsRoomThatIsLost() {
        tableOfTwoValues();
        change(0, 1, 0, word -> 0);
        change(0, 1, REFERENCE, word -> 0);
        assertThat(findings()).singleElement().asString().contains("128 bytes that are in use but belong to no");
    }

    @Test
    void theCheckFindsTwoValuesInOneRoom() {
        tableOfTwoValues();
        change(0, 1, REFERENCE, word -> word - 1);
        assertThat(findings()).singleElement().asString().contains("two long values in the same room");
    }

    @Test
    void theCheckFindsAValueInFreeRoomAndABrokenMap() {
        tableOfTwoValues();
        change(0, 1, REFERENCE, word -> word + 9);
        assertThat(findings()).singleElement().asString().contains("room that counts as free");
        change(2, 0, 1, word -> word ^ 1);
        assertThat(findings()).singleElement().asString().contains("a broken map");
    }

    @Test
    void eitherTheWriterOfTooLongAValueOrTheBuilderOfTheIndexIsRefused() {
        Set<Boolean> writerRefused = new HashSet<>();
        boolean finished = false;
        for (int steps = 1; !finished; steps += steps / 6 + 20) {
            KeyedTable table = store.keyedTable("table" + steps, KeyType.LONG, LAYOUT);
            client.transact(tx -> tx.upsert(table, 1).set(BODY, new byte[8]));
            Throwable[] failure = new Throwable[1];
            Actor builder = simulation.spawn(actor -> failure[0] = catchThrowable(() -> table.index("i", "body(8)")));
            builder.runSteps(steps);
            finished = builder.isDone();
            Throwable refusal = catchThrowable(
                    () -> client.transact(tx -> tx.upsert(table, 1).set(BODY, new byte[9])));
            builder.runAlone();

            assertThat(refusal == null).isNotEqualTo(failure[0] == null);
            assertThat(refusal == null ? failure[0] : refusal).hasMessageContaining("has 9");
            writerRefused.add(refusal != null);
        }
        assertThat(writerRefused).hasSize(2);
        assertThat(findings()).isEmpty();
    }

    private Table tableOfTwoValues() {
        Table table = store.table("table", LAYOUT, 2);
        write(table, 0, 150);
        write(table, 1, 150);
        assertThat(findings()).isEmpty();
        return table;
    }

    private void write(Table table, long row, int length) {
        client.transact(tx -> tx.row(table, row).set(BODY, new byte[length]));
    }

    private void change(int array, long row, int word, LongUnaryOperator damage) {
        StoreContents contents = file.readOnlyContents();
        RowArray rows = contents.arrays(contents.liveEntries().get(0)).get(array);
        long offset = rows.find(row) + RowFormat.HOME + (long) word * Long.BYTES;
        file.region().setPlain(offset, damage.applyAsLong(file.region().getPlain(offset)));
    }

    private List<String> findings() {
        return StructureCheck.findingsIn(file.readOnlyContents());
    }
}
