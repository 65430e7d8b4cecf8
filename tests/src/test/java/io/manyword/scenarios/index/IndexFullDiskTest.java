package io.manyword.scenarios.index;

import static io.manyword.scenarios.index.IndexProgram.LAYOUT;
import static io.manyword.scenarios.index.IndexProgram.PRICE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.OrderedInternals;
import io.manyword.Scan;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreFullException;
import io.manyword.engine.rows.Limits;
import io.manyword.sim.Simulation;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class IndexFullDiskTest {
    private static final int KEYS = 400;

    private final Simulation simulation = Simulation.scripted(0);
    private final Store store = new SimulatedStore(simulation, new Limits(2, KEYS, 16)).open();
    private final KeyedTable table = store.keyedTable("table", KeyType.LONG, LAYOUT);
    private final Client client = store.connect();

    /** Leaves the table with entries for all keys, which are free. */
    @BeforeEach
    void growTable() {
        LongStream.range(0, KEYS).forEach(key -> table.put(client, key, LAYOUT.newRow()));
        LongStream.range(0, KEYS).forEach(key -> table.remove(client, key));
    }

    @Test
    void buildThatRunsOutOfSpaceLeavesNoIndexAndSucceedsWhenThereIsRoom() {
        LongStream.range(0, KEYS).forEach(key -> table.put(client, key, LAYOUT.newRow()));
        // This gives the builder's slot the buffers that it needs to take an index back.
        OrderedInternals.tinyIndex(table, "price", "price, other", false);
        table.dropIndex("price");
        simulation.memory().limitTo(store.status().usedBytes() + 30_000);

        assertThatThrownBy(() -> OrderedInternals.tinyIndex(table, "price", "price, other", false))
                .isInstanceOf(StoreFullException.class);
        assertThat(OrderedInternals.indexCount(store, "table")).isZero();
        simulation.memory().limitTo(Long.MAX_VALUE);
        OrderedInternals.tinyIndex(table, "price", "price, other", false);
        assertThat(OrderedInternals.findingsIn(store)).isEmpty();
    }

    /** The client has written no node, so its quick try is the first to need a spare buffer of that size. */
    @Test
    void quickTryThatRunsOutOfSpaceSaysSoAndChangesNothing() {
        table.index("price", "price");
        try (Client other = store.connect()) {
            table.put(other, 1, LAYOUT.newRow());
        }
        table.put(client, 1, LAYOUT.newRow());
        simulation.memory().limitTo(store.status().usedBytes());

        assertThatThrownBy(() -> table.remove(client, 1)).isInstanceOf(StoreFullException.class);
        assertThat(table.size(client)).isOne();
        simulation.memory().limitTo(Long.MAX_VALUE);
        assertThat(table.remove(client, 1)).isTrue();
        assertThat(OrderedInternals.findingsIn(store)).isEmpty();
    }

    @Test
    void splitThatRunsOutOfSpaceEndsTheTransactionEvenIfTheFunctionCatchesThat() {
        Index index = OrderedInternals.tinyIndex(table, "price", "price", false);
        simulation.memory().limitTo(store.status().usedBytes());

        assertThatThrownBy(() -> client.transact(tx -> {
                    LongStream.range(0, KEYS)
                            .forEach(key -> tx.upsert(table, key).set(PRICE, key));
                    Scan scan = tx.scan(index);
                    assertThat(catchThrowable(scan::next)).isInstanceOf(StoreFullException.class);
                    simulation.memory().limitTo(Long.MAX_VALUE);
                    assertThat(catchThrowable(scan::next)).isInstanceOf(StoreFullException.class);
                }))
                .isInstanceOf(StoreFullException.class);
        assertThat(table.size(client)).isZero();
        assertThat(OrderedInternals.findingsIn(store)).isEmpty();
    }
}
