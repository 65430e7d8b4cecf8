package io.manyword;

import static io.manyword.StoreFixture.ACCOUNT;
import static io.manyword.StoreFixture.increment;
import static io.manyword.StoreFixture.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RaisedLimitsTest {
    private static final StoreOptions SMALL =
            StoreOptions.defaults().maxWrittenRows(2).maxReadRows(3);

    @TempDir
    Path directory;

    private Path file() {
        return directory.resolve("bank.mw");
    }

    @Test
    void runningClientsOfOtherOpenersGetTheRaisedLimits() {
        try (Store store = Store.open(file(), SMALL);
                Store operator = Store.open(file());
                Store readOnly = Store.open(file(), StoreOptions.defaults().readOnly(true));
                Client writer = store.connect();
                Client reader = readOnly.connect()) {
            Table table = store.table("table", ACCOUNT, 2_000);
            Table seen = readOnly.table("table");
            assertThatThrownBy(() -> writer.transact(tx -> increment(tx, table, 0, 3)))
                    .isInstanceOf(TransactionTooLargeException.class)
                    .hasMessageContainingAll("at most 2 rows", "raiseLimits");
            assertThatThrownBy(() -> reader.transact(tx -> sum(tx, seen, 0, 4)))
                    .isInstanceOf(TransactionTooLargeException.class);

            operator.raiseLimits(500, 1_000);
            operator.raiseLimits(1, 1);

            writer.transact(tx -> increment(tx, table, 0, 500));
            assertThat(reader.computeLong(tx -> sum(tx, seen, 0, 1_000))).isEqualTo(500);
            assertThatThrownBy(() -> writer.transact(tx -> increment(tx, table, 0, 501)))
                    .hasMessageContaining("at most 500 rows");
            assertThatIllegalArgumentException().isThrownBy(() -> operator.raiseLimits(250_001, 1));
            assertThatIllegalStateException().isThrownBy(readOnly::raiseLimits).withMessageContaining("read-only");
            assertThat(limitsOf(readOnly)).containsExactly(500, 1_000);
        }
        Store.open(file(), StoreOptions.defaults().maxWrittenRows(500)).close();
    }

    @Test
    void copiesHaveTheRaisedLimitsUnlessTheyAreGivenOthers() {
        Path snapshot = directory.resolve("snapshot.mw");
        try (Store store = Store.open(file(), SMALL)) {
            store.raiseLimits(500, 1_000);
            store.snapshot(snapshot);
        }
        Store.restore(
                file(), directory.resolve("lower.mw"), StoreOptions.defaults().maxReadRows(7));

        assertThat(limitsAt(snapshot, StoreOptions.defaults())).containsExactly(500, 1_000);
        assertThat(limitsAt(directory.resolve("lower.mw"), StoreOptions.defaults()))
                .containsExactly(500, 7);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void recoveryKeepsThemAndTheFeedPassesOverThem(boolean checkpoint) throws IOException {
        StoreOptions journaled = StoreOptions.defaults().journal(directory.resolve("journal"));
        try (Store store = Store.open(file(), SMALL.journal(directory.resolve("journal")))) {
            Table table = store.table("table", ACCOUNT, 10);
            store.sync();
            try (ChangeFeed feed = store.changes(store.journalPosition())) {
                store.raiseLimits(500, 1_000);
                store.transact(tx -> increment(tx, table, 0, 10));
                store.sync();
                assertThat(feed.poll()).hasSize(10);
            }
            if (checkpoint) {
                store.durability.journal("a test").checkpoint();
            }
            assertThat(Store.verify(file(), journaled)).isEmpty();
        }
        Files.delete(file());

        assertThat(limitsAt(file(), journaled)).containsExactly(500, 1_000);
    }

    @Test
    void batchOfTheLibraryIgnoresTheLimitsForOneAttemptOnly() {
        try (Store store = Store.open(file(), SMALL);
                Client client = store.connect()) {
            Table table = store.table("table", ACCOUNT, 2_000);
            client.transact(tx -> {
                tx.rows.ignoreUserLimits();
                increment(tx, table, 0, 1_000);
                sum(tx, table, 0, 2_000);
            });

            assertThatThrownBy(() -> client.transact(tx -> increment(tx, table, 0, 3)))
                    .isInstanceOf(TransactionTooLargeException.class);
            assertThat(client.get(table, 999, StoreFixture.BALANCE)).isEqualTo(1);
        }
    }

    private static List<Integer> limitsAt(Path path, StoreOptions options) {
        try (Store store = Store.open(path, options)) {
            return limitsOf(store);
        }
    }

    private static List<Integer> limitsOf(Store store) {
        return List.of(store.status().maxWrittenRows(), store.status().maxReadRows());
    }
}
