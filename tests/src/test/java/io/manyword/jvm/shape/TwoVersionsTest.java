package io.manyword.jvm.shape;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.AlterOptions;
import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.jvm.Patience;
import io.manyword.memory.Access;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A new version alters the table under a JVM of the old one, which is then restarted. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TwoVersionsTest {
    private static final Layout ACCOUNT = Layout.parse("owner:text, updates:long, balance:decimal(4)");

    @Test
    void noCommitOfTheOldVersionIsLostAndNoNewFieldIsTouched(@TempDir Path directory) {
        Path path = directory.resolve("bank.mw");
        try (Store store = Store.open(path);
                Client client = store.connect()) {
            KeyedTable first = store.keyedTable("accounts", KeyType.LONG, OldVersion.ACCOUNT);
            client.transact(tx -> LongStream.range(0, OldVersion.ACCOUNTS).forEach(key -> tx.upsert(first, key)));
            first.index("byBalance", "balance");
            long commits = 0;

            for (int start = 0; start < 2; start++) {
                try (ChildJvm old = ChildJvm.start(Jdk.current(), Access.VAR_HANDLE, OldVersion.class, path)) {
                    old.expect("running");
                    AlterOptions options = AlterOptions.defaults()
                            .rename("moves", "updates")
                            .defaultValue("owner", "bank")
                            .onProgress(share -> awaitCommits(store, old));
                    assertThat(store.alter("accounts", ACCOUNT, options)).isEqualTo(start == 0);
                    awaitCommits(store, old);
                    commits += Long.parseLong(old.ask("stop"));
                    old.finish();
                }
            }

            long balance = 0;
            long updates = 0;
            for (KeyedCursor cursor =
                            store.keyedTable("accounts", KeyType.LONG, ACCOUNT).cursor();
                    cursor.next(client); ) {
                balance += cursor.row().getUnscaled(ACCOUNT.decimalField("balance"));
                updates += cursor.row().get(ACCOUNT.longField("updates"));
                assertThat(cursor.row().get(ACCOUNT.textField("owner"))).isEqualTo("bank");
            }
            assertThat(balance).isZero();
            assertThat(updates).isEqualTo(2 * commits);
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    private static void awaitCommits(Store store, ChildJvm old) {
        long before = store.counters().commits();
        Patience.until(
                "the old version has gone on", () -> store.counters().commits() > before + 100 || !old.isAlive());
    }
}
