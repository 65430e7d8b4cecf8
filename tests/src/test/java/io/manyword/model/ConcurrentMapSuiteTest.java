package io.manyword.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import io.manyword.Codec;
import io.manyword.KeyType;
import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.TextField;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.Map;
import java.util.stream.Stream;
import junit.framework.TestResult;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Guava's suite is for JUnit 3, so it is run from here. */
class ConcurrentMapSuiteTest {
    private static final Layout LAYOUT = Layout.parse("value:text(32)");
    private static final TextField VALUE = LAYOUT.textField("value");

    private static final String PADDING = "-".repeat(70);

    /** Makes keys and values too long for their rows. */
    private static final Codec<String> PADDED =
            Codec.of("padded", text -> (PADDING + text).getBytes(UTF_8), bytes -> new String(bytes, UTF_8)
                    .substring(PADDING.length()));

    private enum Source {
        AS_MAP,
        STORE_MAP,
        CODECS
    }

    @ParameterizedTest
    @EnumSource
    void mapPassesGuavasSuite(Source source, @TempDir Path directory) {
        TestResult result = new TestResult();
        try (Maps maps = new Maps(directory, source)) {
            ConcurrentMapTestSuiteBuilder.using(maps)
                    .named(source.name())
                    .withFeatures(
                            MapFeature.GENERAL_PURPOSE, CollectionFeature.SUPPORTS_ITERATOR_REMOVE, CollectionSize.ANY)
                    .createTestSuite()
                    .run(result);
        }
        assertThat(Stream.concat(
                        Collections.list(result.failures()).stream(), Collections.list(result.errors()).stream()))
                .isEmpty();
        assertThat(result.runCount()).isGreaterThan(900);
    }

    private static final class Maps extends TestStringMapGenerator implements AutoCloseable {
        /** The suite makes thousands, and an allocation takes longer the more objects a store has. */
        private static final int MAPS_IN_A_STORE = 200;

        private final Deque<Store> stores = new ArrayDeque<>();
        private final Path directory;
        private final Source source;
        private int made;

        Maps(Path directory, Source source) {
            this.source = source;
            this.directory = directory;
        }

        @Override
        public void close() {
            CloseHelper.closeAll(stores);
        }

        @Override
        protected Map<String, String> create(Map.Entry<String, String>[] entries) {
            if (made % MAPS_IN_A_STORE == 0) {
                stores.push(Store.open(directory.resolve(made + ".mw")));
            }
            Store store = stores.element();
            String name = "map " + made++;
            Map<String, String> map =
                    switch (source) {
                        case AS_MAP ->
                            store.keyedTable(name, KeyType.text(32), LAYOUT)
                                    .asMap(String.class, row -> row.get(VALUE), (row, value) -> row.set(VALUE, value));
                        case STORE_MAP -> store.map(name, String.class, String.class);
                        case CODECS -> store.map(name, PADDED, PADDED);
                    };
            Stream.of(entries).forEach(entry -> map.put(entry.getKey(), entry.getValue()));
            return map;
        }
    }
}
