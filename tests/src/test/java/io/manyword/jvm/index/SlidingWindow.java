package io.manyword.jvm.index;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Scan;
import io.manyword.Store;
import io.manyword.StoreOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Ten million inserts of rising keys: {@code tests/run-class io.manyword.jvm.index.SlidingWindow EMPTY_DIRECTORY}. */
public final class SlidingWindow {
    private static final Layout LAYOUT = Layout.parse("time:long");
    private static final LongField TIME = LAYOUT.longField("time");

    /** In bytes. */
    record Sizes(long file, long risingIndex, long fallingIndex) {}

    private SlidingWindow() {}

    public static void main(String[] arguments) throws IOException {
        slide(Path.of(arguments[0], "window.mw"), 100_000, 10_000_000).forEach(System.out::println);
    }

    /** Each transaction adds a row, and removes the oldest once the window is full. Returns the sizes after each tenth. */
    static List<Sizes> slide(Path path, int window, int inserts) throws IOException {
        List<Sizes> sizes = new ArrayList<>();
        try (Store store = Store.open(path);
                Client client = store.connect()) {
            KeyedTable events = store.keyedTable("events", KeyType.LONG, LAYOUT);
            Index rising = events.index("rising", "key");
            Index falling = events.index("falling", "time desc");
            for (long count = 1; count <= inserts; count++) {
                long key = count;
                client.transact(tx -> {
                    tx.upsert(events, key).set(TIME, key / 3);
                    Scan oldest = tx.scan(rising).to(key - window);
                    if (oldest.next()) {
                        oldest.remove();
                    }
                });
                if (count % (inserts / 10) == 0) {
                    sizes.add(new Sizes(Files.size(path), rising.bytes(), falling.bytes()));
                }
            }
            assertThat(events.size(client)).isEqualTo(window);
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
        return sizes;
    }
}
