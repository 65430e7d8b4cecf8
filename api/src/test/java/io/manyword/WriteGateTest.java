package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.engine.rows.LogCollector;
import io.manyword.memory.FilePermissions;
import io.manyword.memory.LockFile;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.role.Role;
import io.manyword.storage.role.RoleWords;
import io.manyword.storage.role.RoleWords.Standing;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What applications see of each standing that a node can give their store. */
class WriteGateTest {
    private static final Layout ACCOUNT = Layout.parse("balance:long");
    private static final LongField BALANCE = ACCOUNT.longField("balance");

    @TempDir
    Path directory;

    private Path path;
    private Store store;
    private Client client;
    private Table table;
    private RoleWords words;
    private LockFile locks;

    @BeforeEach
    void open() throws IOException {
        path = directory.resolve("store.mw");
        store = Store.open(path, StoreOptions.defaults().journal(directory.resolve("journal")));
        client = store.connect();
        table = store.table("table", ACCOUNT, 2);
        words = store.storage.role.words;
        words.limitBacklog(Long.MAX_VALUE);
        locks = LockFile.open(StoreFile.lockPathOf(path), FilePermissions.of(path));
        deposit();
    }

    @AfterEach
    void close() {
        locks.unlock(Role.NODE_LOCK);
        locks.unlock(Role.PRIMARY_LOCK);
        locks.close();
        store.close();
    }

    @Test
    void replicaRefusesEveryKindOfWriteAndNamesThePrimary() {
        KeyedTable keyed = store.keyedTable("keyed", KeyType.LONG, ACCOUNT);
        keyed.index("rich", "balance");
        RowQueue queue = store.queue("queue", ACCOUNT, 2);
        Register register = store.register("register", ACCOUNT);
        DcasArray pair = store.dcasArray("pair", 2);
        BlockingArray blocking = BlockingArray.open(store, "blocking", 2, 2, 2);
        locks.tryLock(Role.NODE_LOCK);
        words.announce(3, "b=127.0.0.1:7002");
        stand(Standing.REPLICA);

        List<Runnable> writes = List.of(
                this::deposit,
                () -> store.transact(tx -> tx.upsert(keyed, 1).set(BALANCE, 1)),
                () -> queue.offer(client, ACCOUNT.newRow()),
                () -> register.update(client, row -> row.add(BALANCE, 1)),
                () -> register.storeConditional(client, register.loadLinked(client)),
                () -> pair.compareAndSet(client, 0, 0, 1),
                () -> blocking.update(client, new long[] {0}, values -> values[0]++),
                () -> client.compareAndSet(new MultiCas().add(table, 1, BALANCE, 0, 1)),
                () -> store.table("another", ACCOUNT, 1),
                () -> keyed.index("poor", "balance desc"),
                () -> keyed.dropIndex("rich"),
                () -> store.drop("table"));
        assertThat(writes).allSatisfy(write -> assertThatThrownBy(write::run)
                .hasMessageContaining("b=127.0.0.1:7002")
                .isInstanceOfSatisfying(
                        NotPrimaryException.class, e -> assertThat(e.primary()).contains("b=127.0.0.1:7002")));

        assertThat(client.get(store.table("table", ACCOUNT, 2), 0, BALANCE)).isEqualTo(1);
        assertThat(keyed.index("rich", "balance").name()).isEqualTo("rich");
        assertThat(store.objects()).hasSize(6);
        assertThat(words.hasUnfinishedChange()).isFalse();
        stand(Standing.PRIMARY);
        writes.forEach(Runnable::run);
        assertThat(words.hasUnfinishedChange()).isFalse();
    }

    @Test
    void primaryIsOnlyOneWhoseNodeIsAlive() {
        try (Store reader = Store.open(path, StoreOptions.defaults().readOnly(true))) {
            assertThat(reader.isPrimary()).isFalse();
            locks.tryLock(Role.PRIMARY_LOCK);
            stand(Standing.PRIMARY);
            assertThat(reader.isPrimary()).isTrue();
            locks.unlock(Role.PRIMARY_LOCK);
            assertThat(reader.isPrimary()).isFalse();
            assertThat(reader.replication().role()).isEqualTo(ReplicationStatus.Role.PRIMARY);
            assertThat(reader.replication().isNodeRunning()).isFalse();
        }
    }

    @Test
    void awaitReplicatedNeedsEveryEarlierCommitConfirmed() {
        assertThatThrownBy(() -> store.awaitReplicated(Duration.ZERO)).hasMessageContaining("is not replicated");
        stand(Standing.PRIMARY);
        words.confirm(LogCollector.reserved(store.contents.slots));
        assertThat(store.awaitReplicated(Duration.ZERO)).isTrue();
        deposit();
        assertThat(store.awaitReplicated(Duration.ofMillis(1))).isFalse();
        assertThat(store.replication().lagBytes()).isPositive();
        stand(Standing.CONDEMNED);
        assertThat(store.awaitReplicated(Duration.ofDays(1))).isFalse();
    }

    @Test
    void backlogOfADeadNodeIsBounded() {
        stand(Standing.PRIMARY);
        words.confirm(LogCollector.reserved(store.contents.slots));
        words.limitBacklog(8);
        deposit();
        assertThatThrownBy(this::deposit)
                .isInstanceOf(StoreFullException.class)
                .hasMessageContaining("node is not running");
        assertThat(client.get(table, 0, BALANCE)).isEqualTo(2);
    }

    private void stand(Standing standing) {
        words.stand(standing);
        store.durability.cutOffOperations();
    }

    private void deposit() {
        client.transact(tx -> tx.row(table, 0).add(BALANCE, 1));
    }
}
