package io.manyword.engine.keyed;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.KeyType;
import io.manyword.KeyedInternals;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Store;
import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.Region;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyPeekTest {
    private static final Layout LAYOUT = Layout.parse("value:long");
    private static final LongField VALUE = LAYOUT.longField("value");
    private static final long KEYS = 2_000;

    /** A look-up reads a shard's count of buckets unchecked, so it may see one that is stale, or that an aborted commit wrote. */
    @Test
    void aWrongCountOfBucketsMakesNoKeyAbsent(@TempDir Path directory) {
        try (Store store = Store.open(directory.resolve("map.mw"))) {
            KeyedTable table = store.keyedTable("map", KeyType.LONG, LAYOUT);
            Map<Long, Long> map = table.asMap(Long.class, row -> row.get(VALUE), (row, value) -> row.set(VALUE, value));
            for (long key = 0; key < KEYS; key++) {
                map.put(key, -key);
            }
            Region region = KeyedInternals.regionOf(table);
            for (long splits : new long[] {0, 2, 15}) {
                for (int shard = 0; shard < IndexFormat.SHARDS; shard++) {
                    long home = KeyedInternals.indexOf(table).shardRow(shard) + RowFormat.HOME;
                    region.setPlain(home + IndexFormat.SPLITS * Long.BYTES, splits);
                }
                for (long key = 0; key < KEYS; key++) {
                    assertThat(map.get(key)).isEqualTo(-key);
                    assertThat(map.get(KEYS + key)).isNull();
                }
            }
        }
    }
}
