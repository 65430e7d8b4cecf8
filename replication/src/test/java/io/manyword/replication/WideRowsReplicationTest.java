package io.manyword.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.StoreOptions;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WideRowsReplicationTest {
    private static final Layout WIDE = Layout.parse("first:long, note:text(2000), last:long");

    @Test
    void replicaLaysTheChangedPartsOverItsOwnRows(@TempDir Path directory) throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b");
                Store writer =
                        Store.open(group.path("a"), StoreOptions.defaults().journalWholeRows(false))) {
            KeyedTable table = writer.keyedTable("wide", KeyType.LONG, WIDE);
            writer.transact(tx -> tx.upsert(table, 7).set(WIDE.textField("note"), "n".repeat(2000)));
            writer.sync();
            long start = writer.journalPosition();
            writer.transact(tx -> tx.upsert(table, 7).set(WIDE.longField("last"), 2));
            writer.transact(tx -> tx.upsert(table, 7).set(WIDE.longField("first"), 1));
            writer.sync();
            assertThat(writer.journalPosition() - start).isLessThan(300);

            group.replicate("b");

            Store replica = group.store("b");
            KeyedTable copy = replica.keyedTable("wide", KeyType.LONG, WIDE);
            assertThat(replica.<String>compute(tx -> String.valueOf(tx.find(copy, 7))))
                    .isEqualTo("{first=1, note=" + "n".repeat(2000) + ", last=2}");
            assertThat(group.sums("b")).isEqualTo(group.sums("a"));
        }
    }

    @Test
    void replicaTakesPartsOfBucketsAndNodesBetweenBundledCommits(@TempDir Path directory) throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b");
                Store writer =
                        Store.open(group.path("a"), StoreOptions.defaults().journalWholeRows(false))) {
            Layout count = Layout.parse("count:long");
            KeyedTable inParts = writer.keyedTable("keys", KeyType.LONG, count);
            inParts.index("in_order", "key");
            Store primary = group.store("a");
            KeyedTable whole = primary.keyedTable("keys", KeyType.LONG, count);
            for (int step = 0; step < 400; step++) {
                long key = step * 7 % 300;
                KeyedTable table = step % 3 == 0 ? inParts : whole;
                (table == inParts ? writer : primary).transact(tx -> {
                    if (!tx.remove(table, key)) {
                        tx.upsert(table, key);
                    }
                });
            }
            writer.sync();

            group.replicate("b");

            Store replica = group.store("b");
            KeyedTable copy = replica.keyedTable("keys", KeyType.LONG, count);
            assertThat(replica.<Long>compute(tx -> tx.size(copy))).isEqualTo(200);
            assertThat(group.sums("b")).isEqualTo(group.sums("a"));
        }
    }
}
