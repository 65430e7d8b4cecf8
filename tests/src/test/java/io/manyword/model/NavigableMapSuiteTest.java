package io.manyword.model;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.testing.ConcurrentNavigableMapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringSortedMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.TextField;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.Stream;
import junit.framework.TestResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** All of Guava's suite, with the suites that it derives for sub-maps, descending maps and their collections. */
class NavigableMapSuiteTest {
    private static final Layout LAYOUT = Layout.parse("value:text(32)");
    private static final TextField VALUE = LAYOUT.textField("value");

    @Test
    void indexViewPassesGuavasSuite(@TempDir Path directory) {
        TestResult result;
        try (Store store = Store.open(directory.resolve("maps.mw"))) {
            Maps maps = new Maps(store);
            // The suites that Guava derives do not all inherit a tear-down.
            result = new TestResult() {
                @Override
                public void endTest(junit.framework.Test test) {
                    maps.releaseAll();
                }
            };
            ConcurrentNavigableMapTestSuiteBuilder.using(maps)
                    .named("Index.asMap")
                    .withFeatures(
                            MapFeature.GENERAL_PURPOSE,
                            CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
                            CollectionFeature.KNOWN_ORDER,
                            CollectionSize.ANY)
                    .createTestSuite()
                    .run(result);
        }
        assertThat(Stream.concat(
                                Collections.list(result.failures()).stream(),
                                Collections.list(result.errors()).stream())
                        .limit(20))
                .isEmpty();
        assertThat(result.runCount()).isGreaterThan(30_000);
    }

    /** One test may use several maps at once, so a table is reused only by a later test. */
    private static final class Maps extends TestStringSortedMapGenerator {
        private final Store store;
        private final List<Index> indexes = new ArrayList<>();
        private int inUse;

        Maps(Store store) {
            this.store = store;
        }

        void releaseAll() {
            inUse = 0;
        }

        @Override
        protected SortedMap<String, String> create(Map.Entry<String, String>[] entries) {
            if (inUse == indexes.size()) {
                indexes.add(store.keyedTable("map " + inUse, KeyType.text(32), LAYOUT)
                        .index("byKey", "key"));
            }
            SortedMap<String, String> map = indexes.get(inUse++)
                    .asMap(String.class, row -> row.get(VALUE), (row, value) -> row.set(VALUE, value));
            map.clear();
            Stream.of(entries).forEach(entry -> map.put(entry.getKey(), entry.getValue()));
            return map;
        }
    }
}
