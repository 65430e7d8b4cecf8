package io.manyword;

import static io.manyword.StoreFixture.ACCOUNT;
import static io.manyword.StoreFixture.BALANCE;
import static io.manyword.StoreFixture.increment;
import static io.manyword.StoreFixture.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What views take, where that ends, and what a read-only opener gets. */
class ViewRoomTest {
    private static final int ROWS = 10_000;
    private static final StoreOptions READ_ONLY = StoreOptions.defaults().readOnly(true);

    @TempDir
    Path directory;

    private final List<Store> opened = new ArrayList<>();

    @AfterEach
    void closeStores() {
        opened.forEach(Store::close);
    }

    @ParameterizedTest
    @EnumSource
    void roomFollowsTheChangedRowsAndNeitherTheCommitsNorTheClientsNorTheViews(CommitStyle style) {
        Store store = open(style.options().maxViewBytes(1 << 16));
        Table table = accounts(store);
        for (int round = 0; round < 10; round++) {
            long expected = 8_000L * round;
            long seen = store.view(tx -> {
                for (int client = 0; client < 4; client++) {
                    try (Client writer = store.connect()) {
                        for (int commit = 0; commit < 100; commit++) {
                            writer.transact(change -> increment(change, table, 0, 20));
                        }
                    }
                }
                return sum(tx, table, 0, 20);
            });
            assertThat(seen).isEqualTo(expected);
        }
        // One segment for each place. A view takes the second while the watching thread looks at the first.
        assertThat(store.status().viewBytes()).isIn(128L << 10, 256L << 10);
        assertThat(store.status().openViews()).isZero();
    }

    @Test
    void rowsOfContendedCommitsAreNotSavedAgainByWritersThatRememberNothing() {
        Store store = open(CommitStyle.CONTENDED.options().maxViewBytes(1 << 16));
        Table table = accounts(store);
        // Each time, the rows would take 2,400 bytes.
        long seen = sumAcross(store, () -> {
            for (int client = 0; client < 100; client++) {
                try (Client writer = store.connect()) {
                    writer.transact(tx -> increment(tx, table, 0, 100));
                }
            }
        });
        assertThat(seen).isZero();
    }

    @Test
    void beyondItsCapTheViewFailsAndTheWritersGoOn() {
        Store store = open(StoreOptions.defaults().maxViewBytes(1 << 16));
        Table table = accounts(store);
        store.transact(tx -> increment(tx, table, 0, ROWS));
        assertThatExceptionOfType(ViewFailedException.class)
                .isThrownBy(() -> sumAcross(store, () -> store.transact(tx -> increment(tx, table, 0, ROWS))))
                .withMessageContainingAll("65536 bytes", "StoreOptions.maxViewBytes");

        Store roomy = open(StoreOptions.defaults());
        assertThat(sumAcross(roomy, () -> store.transact(tx -> increment(tx, table, 0, ROWS))))
                .isEqualTo(2 * ROWS);
    }

    @Test
    void aFailedViewDoesNotTakeAReusedTableForAnEmptyOne() {
        Store store = open(StoreOptions.defaults().maxViewBytes(1 << 16));
        Table table = accounts(store);
        KeyedTable keys = store.keyedTable("keys", KeyType.LONG, ACCOUNT);
        store.transact(tx -> tx.upsert(keys, 1));
        Store reader = open(READ_ONLY);
        KeyedCursor cursor = reader.keyedTable("keys").cursor();
        assertThatExceptionOfType(ViewFailedException.class)
                .isThrownBy(() -> reader.view(tx -> {
                    store.transact(writer -> increment(writer, table, 0, ROWS));
                    store.drop("keys");
                    store.keyedTable("heir", KeyType.LONG, ACCOUNT);
                    return cursor.next(tx);
                }))
                .withMessageContaining("in the processes that write");
    }

    @Test
    void soManyChangedRowsThatTheirIndexLeavesTheHeapAreAllFound() throws IOException {
        Store store = open(StoreOptions.defaults());
        int rows = 420_000;
        Table table = store.table("large", ACCOUNT, rows);
        long changed = store.view(tx -> {
            for (long first = 0; first < rows; first += 2_000) {
                long from = first;
                store.transact(writer -> increment(writer, table, from, from + 2_000));
            }
            long sum = 0;
            for (TableCursor cursor = table.cursor(); cursor.next(tx); ) {
                sum += cursor.row().get(BALANCE);
            }
            return sum;
        });
        assertThat(changed).isZero();
        try (var files = Files.list(directory)) {
            assertThat(files).allMatch(file -> file.toString().contains("bank.mw"));
        }
    }

    @Test
    void theSixtyFifthViewIsRefusedAndTheOthersLast() {
        Store store = open(StoreOptions.defaults().clientSlots(70));
        Table table = accounts(store);
        assertThat(nest(store, table, 64)).isZero();
        assertThat(sumAcross(store, () -> {})).isEqualTo(1);
    }

    @Test
    void aReadOnlyOpenerGetsItsViewFromAWriter() {
        Store store = open(StoreOptions.defaults());
        Table table = accounts(store);
        Store reader = open(READ_ONLY);
        for (int round = 0; round < 3; round++) {
            assertThat(sumAcross(reader, () -> store.transact(tx -> increment(tx, table, 0, 10))))
                    .isEqualTo(10 * round);
        }
    }

    @Test
    void aReadOnlyViewKeepsTheSpaceOfATableThatIsDropped() {
        Store store = open(StoreOptions.defaults());
        Table table = accounts(store);
        store.transact(tx -> increment(tx, table, 0, 10));
        long seen = sumAcross(open(READ_ONLY), () -> {
            store.drop("accounts");
            Table heir = accounts(store);
            store.transact(tx -> increment(tx, heir, 0, 99));
        });
        assertThat(seen).isEqualTo(10);
    }

    @Test
    void aReadOnlyViewOfAClosedStoreSurvivesAWriterThatComesLater() {
        commitAndClose();
        assertThat(sumAcross(open(READ_ONLY), this::commitAndClose)).isEqualTo(10);
    }

    @Test
    void aReadOnlyViewNamesTheCapOfAWriterThatCameLater() {
        commitAndClose();
        assertThatExceptionOfType(ViewFailedException.class)
                .isThrownBy(() -> sumAcross(open(READ_ONLY), () -> {
                    Store store = open(StoreOptions.defaults().maxViewBytes(1 << 16));
                    Table table = accounts(store);
                    store.transact(tx -> increment(tx, table, 0, ROWS));
                }))
                .withMessageContaining("StoreOptions.maxViewBytes");
    }

    @Test
    void aReadOnlyViewThatNoWriterCanHearFailsOnlyAtARowThatHasChanged() throws IOException {
        commitAndClose();
        Files.delete(directory.resolve("bank.mw.lock"));
        Store reader = open(READ_ONLY);
        Table table = reader.table("accounts");
        reader.view(tx -> {
            commitAndClose();
            assertThat(sum(tx, table, 10, ROWS)).isZero();
            return assertThatExceptionOfType(ViewFailedException.class)
                    .isThrownBy(() -> tx.row(table, 0))
                    .withMessageContaining("Run the view again");
        });
        assertThat(sumAcross(reader, this::commitAndClose)).isEqualTo(20);
    }

    private long nest(Store store, Table table, int views) {
        try (Client client = store.connect()) {
            if (views > 0) {
                return client.view(tx -> nest(store, table, views - 1) + sum(tx, table, 0, 1));
            }
            assertThatExceptionOfType(ViewFailedException.class)
                    .isThrownBy(() -> client.view(tx -> 0))
                    .withMessageContaining("64 views");
            client.transact(tx -> increment(tx, table, 0, 1));
            return 0;
        }
    }

    private void commitAndClose() {
        try (Store store = Store.open(directory.resolve("bank.mw"))) {
            Table table = accounts(store);
            store.transact(tx -> increment(tx, table, 0, 10));
        }
    }

    private static long sumAcross(Store store, Runnable change) {
        Table table = store.table("accounts");
        return store.view(tx -> {
            change.run();
            return sum(tx, table, 0, ROWS);
        });
    }

    private static Table accounts(Store store) {
        return store.table("accounts", ACCOUNT, ROWS);
    }

    private Store open(StoreOptions options) {
        Store store = Store.open(directory.resolve("bank.mw"), options);
        opened.add(store);
        return store;
    }
}
