package io.manyword.replication;

import static io.manyword.replication.LocalGroup.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.manyword.InvalidStoreException;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.ReplicationStatus;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.StoreOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three real node processes, with this JVM as the application beside each. */
class FailoverTest {
    private static final Layout PAGE = Layout.parse("title:text, body:text");

    @TempDir
    Path directory;

    private final Map<String, Process> processes = new HashMap<>();

    @AfterEach
    void killNodes() throws InterruptedException {
        for (Process process : processes.values()) {
            process.destroyForcibly().waitFor();
        }
    }

    @Test
    void killedPrimaryIsReplacedAndRejoinsWithItsUnconfirmedCommitsUndone() throws Exception {
        try (LocalGroup group = new LocalGroup(directory, "a", "b", "c")) {
            group.ids.forEach(id -> processes.put(id, NodeProcess.start(group, id)));
            group.confirm(store -> writePage(store, row -> row.set(PAGE.textField("body"), "long ".repeat(100))));
            group.setBalance(0, 7);

            String first = killPrimary(group);
            Store orphan = group.store(first);
            assertThat(orphan.isPrimary()).isFalse();
            LocalGroup.set(orphan, 1, 666);
            writePage(orphan, row -> row.set(PAGE.textField("title"), "\"é\""));
            assertThat(orphan.awaitReplicated(Duration.ofMillis(50))).isFalse();

            group.setBalance(2, 9);
            assertThat(eventually("the successor is read", () -> LocalGroup.balance(group.store(group.primary()), 0)))
                    .isEqualTo(7);
            eventually(
                    "its term is a later one",
                    () -> group.store(group.primary()).replication().term()
                            > orphan.replication().term());

            processes.put(first, NodeProcess.start(group, first));
            group.awaitBalance(first, 2, 9);
            assertThat(eventually("the old primary is read", () -> LocalGroup.balance(group.store(first), 1)))
                    .isZero();
            eventually("the application notices", () -> catchThrowable(orphan::counters));
            assertThatThrownBy(() -> LocalGroup.balance(orphan, 1))
                    .isInstanceOf(InvalidStoreException.class)
                    .hasMessageContaining("Open it again");
            try (Stream<Path> files = Files.list(group.directory(first))) {
                Path undone = files.filter(file -> file.toString().endsWith(".jsonl"))
                        .max(Comparator.comparingLong(file -> file.toFile().lastModified()))
                        .orElseThrow();
                assertThat(Files.readAllLines(undone))
                        .containsExactly(
                                "{\"commit\":1,\"object\":\"accounts\",\"change\":\"put\",\"key\":1,\"row\":{\"balance\":666}}",
                                "{\"commit\":2,\"object\":\"pages\",\"change\":\"put\",\"key\":\"home\",\"row\":{\"title\":\"\\u0022é\\u0022\"}}");
            }
            group.settle();
            for (String id : group.ids) {
                assertThat(eventually("it is verified", () -> Store.verify(group.path(id), StoreOptions.defaults())))
                        .isEmpty();
            }
        }
    }

    private static void writePage(Store store, Consumer<Row> change) {
        KeyedTable pages = store.keyedTable("pages", KeyType.text(), PAGE);
        store.transact(tx -> change.accept(tx.upsert(pages, "home")));
    }

    /** On a busy machine a node may be deposed just before it is killed. It then starts again, and the next is killed. */
    private String killPrimary(LocalGroup group) {
        return eventually("a primary is killed", () -> {
            group.settle();
            String id = group.primary();
            processes.get(id).destroyForcibly().onExit().join();
            ReplicationStatus left = group.store(id).replication();
            if (left.role() == ReplicationStatus.Role.PRIMARY && left.lagBytes() == 0) {
                return id;
            }
            processes.put(id, NodeProcess.start(group, id));
            return null;
        });
    }
}
