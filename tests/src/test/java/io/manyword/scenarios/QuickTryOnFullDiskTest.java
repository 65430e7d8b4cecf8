package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.RowQueue;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreFullException;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.sim.Simulation;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A quick try gets its spare buffers before it knows whether it will write. A call that writes nothing must not fail for them. */
class QuickTryOnFullDiskTest {
    private static final Layout NARROW = Layout.parse("value:long");
    private static final Layout WIDE = Layout.parse("filler:bytes(400), value:long");
    private static final LongField VALUE = WIDE.longField("value");

    private final Simulation simulation = Simulation.scripted(0);
    private final Store store = new SimulatedStore(simulation, new Limits(2, 4, 4)).open();
    private final Table narrow = store.table("narrow", NARROW, 1);
    private final Table wide = store.table("wide", WIDE, 2);
    private final RowQueue empty = store.queue("empty", WIDE, 1);
    private final RowQueue full = store.queue("full", WIDE, 1);
    private final Client client = store.connect();

    /** The client has committed, so it makes quick tries, but it has no spare for a wide row. */
    @BeforeEach
    void fillDisk() {
        try (Client other = store.connect()) {
            full.offer(other, WIDE.newRow());
        }
        client.transact(tx -> tx.row(narrow, 0).add(NARROW.longField("value"), 1));
        simulation.memory().limitTo(store.status().usedBytes());
    }

    @Test
    void queueStillSaysThatItIsEmptyOrFull() {
        assertThat(empty.poll(client)).isNull();
        assertThat(full.offer(client, WIDE.newRow())).isFalse();
        assertThatThrownBy(() -> empty.offer(client, WIDE.newRow())).isInstanceOf(StoreFullException.class);

        simulation.memory().limitTo(Long.MAX_VALUE);
        assertThat(empty.offer(client, WIDE.newRow())).isTrue();
        assertThat(empty.size(client)).isOne();
    }

    @Test
    void updateCanStillDecline() {
        assertThat(update(false)).isFalse();
        assertThatThrownBy(() -> update(true)).isInstanceOf(StoreFullException.class);

        simulation.memory().limitTo(Long.MAX_VALUE);
        assertThat(update(true)).isTrue();
        assertThat(client.get(wide, 1, VALUE)).isOne();
    }

    private boolean update(boolean accepts) {
        return client.update(wide, 0, 1, 0, (first, second, unused) -> {
            first.add(VALUE, 1);
            second.add(VALUE, 1);
            return accepts;
        });
    }
}
