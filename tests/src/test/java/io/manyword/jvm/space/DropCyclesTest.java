package io.manyword.jvm.space;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.RowQueue;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DropCyclesTest {
    @ParameterizedTest
    @CsvSource({"SAME_TABLE, true", "GROWING_TABLE, false", "MIXED, true", "CLEARED, false"})
    void fileStaysWithinThreeCyclesBesideAPausedClient(
            DropCycles.Pattern pattern, boolean journaled, @TempDir Path directory) throws IOException {
        assertThat(new DropCycles(directory, 20, 2 << 20).ratio(new DropCycles.Trial(pattern, true, journaled)))
                .isLessThanOrEqualTo(3);
    }

    @Test
    void recoveryReusesSpaceAsItReplays(@TempDir Path directory) throws IOException {
        Path path = directory.resolve("store.mw");
        StoreOptions options = StoreOptions.defaults().journal(directory.resolve("journal"));
        Layout layout = Layout.parse("n:long");
        LongField number = layout.longField("n");
        long size;
        try (Store store = Store.open(path, options);
                Client client = store.connect()) {
            RowQueue queue = store.queue("queue", layout, 20_000);
            for (int cycle = 0; cycle < 20; cycle++) {
                long value = cycle;
                queue.clear(client);
                store.drop("table");
                Table table = store.table("table", layout, 20_000);
                client.transact(tx -> {
                    tx.offer(queue).set(number, value);
                    tx.row(table, value).set(number, value);
                });
            }
            size = store.status().fileBytes();
        }
        Files.delete(path);
        try (Store store = Store.open(path, options);
                Client client = store.connect()) {
            assertThat(store.status().fileBytes()).isLessThanOrEqualTo(2 * size);
            assertThat(store.queue("queue").poll(client).get(number)).isEqualTo(19);
            assertThat(client.get(store.table("table"), 19, number)).isEqualTo(19);
            assertThat(client.get(store.table("table"), 18, number)).isZero();
        }
        assertThat(Store.verify(path, options)).isEmpty();
    }
}
