package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Ordered indexes on fields and keys without a capacity. */
class LongValueIndexTest extends LongValueFixture {
    @BeforeEach
    void openStore() {
        open(StoreOptions.defaults());
    }

    @Test
    void rowsSortByTheirWholeValuesAndKeysWhileTheyChange() {
        SplittableRandom random = new SplittableRandom(1);
        Map<String, String> titles = new HashMap<>();
        put("first", "x".repeat(256), bytes(1, 1));
        titles.put("first", "x".repeat(256));
        Index byTitle = pages.index("byTitle", "title");
        for (int step = 0; step < 150; step++) {
            long seed = random.nextLong();
            List<String> seen = client.compute(tx -> {
                SplittableRandom dice = new SplittableRandom(seed);
                for (int change = 0; change < 3; change++) {
                    String key = "k".repeat(dice.nextInt(3) * 39) + dice.nextInt(6);
                    if (dice.nextInt(4) == 0) {
                        tx.remove(pages, key);
                        titles.remove(key);
                    } else {
                        titles.put(key, "x".repeat(dice.nextInt(4) * 27) + dice.nextInt(12));
                        tx.upsert(pages, key).set(TITLE, titles.get(key));
                    }
                    keysOf(tx.scan(byTitle));
                }
                return keysOf(tx.scan(byTitle));
            });
            assertThat(seen)
                    .isEqualTo(titles.keySet().stream()
                            .sorted(Comparator.<String, String>comparing(titles::get)
                                    .thenComparing(key -> key))
                            .toList());
        }
        assertThat(client.<List<String>>compute(tx -> keysOf(tx.scan(byTitle).prefix("x".repeat(256)))))
                .containsExactly("first");
        IndexCursor cursor = byTitle.cursor();
        while (cursor.next(client)) {
            assertThat(cursor.row().get(TITLE)).isEqualTo(titles.get((String) cursor.key()));
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
        client.transact(tx -> {
            for (Scan scan = tx.scan(byTitle); scan.next(); ) {
                scan.remove();
            }
        });
        assertThat(pages.size(client)).isZero();
    }

    @Test
    void aValueBeyondTheIndexedLengthIsRefusedUntilTheIndexIsGivenAGreaterOne() {
        pages.index("byTitle", "title desc");
        assertThatThrownBy(() -> put("key", text(257), bytes(1, 1)))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll("256 bytes of title", "key key has 257", "\"title(257)\"");
        assertThat(pages.size(client)).isZero();

        pages.dropIndex("byTitle");
        put("key", text(257), bytes(1, 1));
        assertThatThrownBy(() -> pages.index("byTitle", "title")).hasMessageContaining("key key has 257");
        assertThat(pages.indexes()).isEmpty();
        assertThat(pages.index("byTitle", "title (257) desc").fields()).isEqualTo("title(257) desc");
        assertThatThrownBy(() -> put("key", text(9000), bytes(1, 1))).hasMessageContaining("at most 2560 bytes");
        assertThatThrownBy(() -> pages.index("other", "hits(8)")).hasMessageContaining("Leave (8) out");
    }

    @Test
    void aUniqueIndexCanBeGivenLongerKeysAndStaysUnique() {
        put(text(1000), "one", bytes(1, 1));
        assertThatThrownBy(() -> pages.uniqueIndex("byTitle", "title"))
                .hasMessageContaining("\"key(1000)\" after its fields");
        Index byTitle = pages.uniqueIndex("byTitle", "title(30), key(1024)");
        assertThat(pages.index("byTitle").fields()).isEqualTo("title(30), key(1024)");
        assertThatThrownBy(() -> put("other", "one", bytes(1, 1))).isInstanceOf(DuplicateValueException.class);
        assertThat(client.<List<String>>compute(tx -> keysOf(tx.scan(byTitle)))).containsExactly(text(1000));
    }

    private static List<String> keysOf(Scan scan) {
        List<String> keys = new ArrayList<>();
        while (scan.next()) {
            keys.add((String) scan.key());
        }
        return keys;
    }
}
