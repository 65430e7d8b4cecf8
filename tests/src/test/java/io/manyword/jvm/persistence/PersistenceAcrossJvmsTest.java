package io.manyword.jvm.persistence;

import static io.manyword.jvm.persistence.BusyBank.BALANCE;
import static io.manyword.jvm.persistence.BusyBank.UPDATES;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.jvm.Patience;
import io.manyword.memory.Access;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PersistenceAcrossJvmsTest {
    private static final StoreOptions READ_ONLY = StoreOptions.defaults().readOnly(true);

    @TempDir
    Path directory;

    private final List<ChildJvm> children = new ArrayList<>();

    @AfterEach
    void endChildren() {
        children.forEach(ChildJvm::close);
    }

    @Test
    void hundredSnapshotsUnderFourBusyJvmsAllHaveTheExactSum() {
        try (Store store = Store.open(path())) {
            start("transfer", "transfer", "transfer", "transfer");
            List<Path> snapshots = IntStream.range(0, 100)
                    .mapToObj(number -> directory.resolve("snapshot-" + number))
                    .toList();
            snapshots.forEach(store::snapshot);
            children.forEach(ChildJvm::kill);

            List<Long> updates = snapshots.stream()
                    .map(PersistenceAcrossJvmsTest::checkedUpdates)
                    .toList();
            assertThat(updates).isSorted();
            assertThat(updates.get(99)).isGreaterThan(updates.get(0));
        }
    }

    @Test
    void takerThatIsPausedOrKilledHoldsUpNobodyAndLeavesOnlyWholeSnapshots() throws IOException {
        try (Store store = Store.open(path());
                Client client = store.connect()) {
            Table accounts = BusyBank.accounts(store);
            start("snapshot", "transfer");
            ChildJvm taker = children.get(0);
            for (taker.pause();
                    store.status().openViews() == 0 || !Files.exists(directory.resolve("taken-0"));
                    taker.pause()) {
                taker.resume();
            }
            client.transact(tx -> tx.row(accounts, 0).add(UPDATES, 2));
            store.snapshot(directory.resolve("beside"));
            taker.kill();

            Patience.until(
                    "the dead taker's view has ended", () -> store.status().openViews() == 0);
            assertThat(checkedUpdates(directory.resolve("beside"))).isPositive();
            namesEndingIn("").stream()
                    .filter(name -> name.matches("taken-\\d+"))
                    .forEach(name -> checkedUpdates(directory.resolve(name)));
        }
    }

    @Test
    void pausedAndKilledWritersStopNoSyncAndLoseNoCommit() throws IOException {
        StoreOptions journaled =
                StoreOptions.defaults().journal(directory.resolve("journal")).checkpointBytes(1 << 20);
        long updates;
        try (Store store = Store.open(path(), journaled);
                Client client = store.connect()) {
            Table accounts = BusyBank.accounts(store);
            start("durable", "transfer", "durable");
            for (int round = 0; round < 12; round++) {
                ChildJvm child = children.get(round % 3);
                child.pause();
                client.transactDurably(tx -> tx.row(accounts, 0).add(UPDATES, 2));
                child.resume();
            }
            children.forEach(ChildJvm::kill);
            updates = BusyBank.total(store, UPDATES);
        }
        Files.delete(path());
        Store.open(path(), journaled).close();
        assertThat(checkedUpdates(path())).isEqualTo(updates);
    }

    private static long checkedUpdates(Path file) {
        try (Store copy = Store.open(file, READ_ONLY)) {
            assertThat(BusyBank.total(copy, BALANCE)).isZero();
            return BusyBank.total(copy, UPDATES);
        }
    }

    private void start(String... roles) {
        for (String role : roles) {
            boolean even = children.size() % 2 == 0;
            children.add(ChildJvm.start(
                    even ? Jdk.current() : Jdk.newest(),
                    even ? Access.RAW : Access.VAR_HANDLE,
                    BusyBank.class,
                    path(),
                    role));
        }
        children.forEach(child -> child.expect("ready"));
        children.forEach(child -> child.send("go"));
        children.forEach(child -> child.expect("running"));
    }

    private List<String> namesEndingIn(String suffix) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(suffix))
                    .toList();
        }
    }

    private Path path() {
        return directory.resolve("bank.mw");
    }
}
