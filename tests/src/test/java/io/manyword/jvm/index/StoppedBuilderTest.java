package io.manyword.jvm.index;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.IndexCursor;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.jvm.Parent;
import io.manyword.jvm.Patience;
import io.manyword.memory.Access;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Another JVM builds an index while this one writes, through a handle that is older than the index. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StoppedBuilderTest {
    private static final Layout LAYOUT = Layout.parse("price:long");
    private static final LongField PRICE = LAYOUT.longField("price");
    private static final int KEYS = 40_000;
    private static final int WRITES = 3_000;

    private final Map<Long, Long> prices = new HashMap<>();
    private final SplittableRandom random = new SplittableRandom(1);
    private Path path;
    private Store store;
    private Client client;
    private KeyedTable table;
    private long ownCommits;

    @BeforeEach
    void fillTable(@TempDir Path directory) {
        path = directory.resolve("store.mw");
        store = Store.open(path);
        client = store.connect();
        table = store.keyedTable("table", KeyType.LONG, LAYOUT);
        write(KEYS);
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void killedBuilderLeavesNothingVisibleAndTheSameCallFinishesItsWork() {
        try (ChildJvm builder = startAndPauseInTheBuild()) {
            builder.kill();
        }
        write(WRITES);
        assertThat(table.indexes()).isEmpty();
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();

        check(table.index("price", "price"));
    }

    @Test
    void pausedBuilderBlocksNeitherWritersNorASecondBuilderAndWakesHarmlessly() {
        try (ChildJvm builder = startAndPauseInTheBuild()) {
            write(WRITES);
            assertThat(table.indexes()).isEmpty();
            assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
            Index index = table.index("price", "price");
            write(WRITES);
            builder.resume();
            write(WRITES);
            builder.expect("built");
            builder.finish();
            check(index);
        }
    }

    /** A builder that is done before the pause reaches it is asked again. */
    private ChildJvm startAndPauseInTheBuild() {
        ChildJvm builder = ChildJvm.start(Jdk.current(), Access.RAW, Builder.class, path);
        while (true) {
            long commitsOfOthers = store.counters().commits() - ownCommits;
            builder.send("build");
            Patience.until("the builder is under way", () -> {
                write(1);
                return store.counters().commits() - ownCommits > commitsOfOthers + 50;
            });
            builder.pause();
            if (table.indexes().isEmpty()) {
                assertThat(OrderedInternals.indexCount(store, "table")).isOne();
                return builder;
            }
            builder.resume();
            builder.expect("built");
            table.dropIndex("price");
        }
    }

    /** Each is one commit. */
    private void write(int count) {
        for (int i = 0; i < count; i++) {
            long key = random.nextInt(KEYS);
            long price = random.nextInt(1_000);
            if (prices.containsKey(key) && price % 4 == 0) {
                table.remove(client, key);
                prices.remove(key);
            } else {
                client.transact(tx -> tx.upsert(table, key).set(PRICE, price));
                prices.put(key, price);
            }
            ownCommits++;
        }
    }

    private void check(Index index) {
        List<Map.Entry<Long, Long>> walked = new ArrayList<>();
        for (IndexCursor cursor = index.cursor(); cursor.next(client); ) {
            walked.add(Map.entry(cursor.longKey(), cursor.row().get(PRICE)));
        }
        assertThat(walked)
                .isEqualTo(prices.entrySet().stream()
                        .sorted(Map.Entry.<Long, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                        .toList());
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    public static final class Builder {
        public static void main(String[] arguments) {
            try (Store store = Store.open(Path.of(arguments[0]))) {
                while (Parent.readLine() != null) {
                    store.keyedTable("table").index("price", "price");
                    Parent.say("built");
                }
            }
        }
    }
}
