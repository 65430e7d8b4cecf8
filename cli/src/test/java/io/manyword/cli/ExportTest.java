package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Layout;
import io.manyword.RowQueue;
import io.manyword.Store;
import io.manyword.Table;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ExportTest extends CommandTestBase {
    private static final Layout NOTE = Layout.parse("note:text, n:long?");
    private static final String LONG_TEXT = "long".repeat(2_000);

    @BeforeEach
    void fill() {
        try (Store store = Store.open(directory.resolve("a.mw"))) {
            Table table = store.table("t", NOTE, 3);
            RowQueue queue = store.queue("q", NOTE, 2);
            store.register("r", Layout.parse("n:long"));
            store.transact(tx -> tx.row(table, 1).set(NOTE.textField("note"), LONG_TEXT));
            for (String note : List.of("gone", "older", LONG_TEXT)) {
                store.transact(tx -> {
                    if (tx.size(queue) == 2) {
                        tx.poll(queue);
                    }
                    Objects.requireNonNull(tx.offer(queue)).set(NOTE.textField("note"), note);
                });
            }
        }
    }

    @Test
    void aTableHasItsRowsNumbersForKeys() {
        assertThat(run(0, "export @a.mw t")).isEqualTo("key,note,n\n0,,\n1," + LONG_TEXT + ",\n2,,\n");
        assertThat(run(0, "export @a.mw t --key row --limit 1 --json"))
                .isEqualTo("{\"row\":0,\"note\":\"\",\"n\":null}\n");
    }

    @Test
    void aQueueComesOldestFirstAndKeepsItsRowsWhileAWriterHasItOpen() {
        try (Store store = Store.open(directory.resolve("a.mw"))) {
            assertThat(run(0, "export @a.mw q")).isEqualTo("note,n\nolder,\n" + LONG_TEXT + ",\n");
            assertThat(store.queue("q").size(store.connect())).isEqualTo(2);
        }
    }

    @Test
    void whatDoesNotApplyIsRefused() {
        assertThat(run(2, "export @a.mw q --key id")).contains("Leave out --key");
        assertThat(run(2, "export @a.mw t --index i")).contains("Leave out --index");
        assertThat(run(2, "export @a.mw r")).contains("r is a register", "a table, a keyed table or a queue");
        assertThat(run(2, "export @a.mw absent")).contains("no object \"absent\"");
    }
}
