package io.manyword.replication;

import static io.manyword.replication.LocalGroup.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.InvalidStoreException;
import io.manyword.ReplicationStatus;
import io.manyword.Store;
import io.manyword.StoreOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three real node processes, with this JVM as the application beside each. */
class FailoverTest {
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
            group.setBalance(0, 7);
            group.ids.forEach(id -> group.awaitBalance(id, 0, 7));

            String first = killPrimary(group);
            Store orphan = group.store(first);
            assertThat(orphan.isPrimary()).isFalse();
            LocalGroup.set(orphan, 1, 666);
            assertThat(orphan.awaitReplicated(Duration.ofMillis(50))).isFalse();

            group.setBalance(2, 9);
            assertThat(eventually("the successor is read", () -> LocalGroup.balance(group.store(group.primary()), 0)))
                    .isEqualTo(7);
            assertThat(eventually(
                            "its term is read",
                            () -> group.store(group.primary()).replication().term()))
                    .isGreaterThan(orphan.replication().term());

            processes.put(first, NodeProcess.start(group, first));
            group.awaitBalance(first, 2, 9);
            assertThat(eventually("the old primary is read", () -> LocalGroup.balance(group.store(first), 1)))
                    .isZero();
            eventually(
                    "the application notices", () -> org.assertj.core.api.Assertions.catchThrowable(orphan::counters));
            assertThatThrownBy(() -> LocalGroup.balance(orphan, 1))
                    .isInstanceOf(InvalidStoreException.class)
                    .hasMessageContaining("Open it again");
            try (Stream<Path> files = Files.list(group.directory(first))) {
                Path undone = files.filter(file -> file.toString().endsWith(".jsonl"))
                        .max(Comparator.comparingLong(file -> file.toFile().lastModified()))
                        .orElseThrow();
                assertThat(Files.readAllLines(undone))
                        .containsExactly(
                                "{\"commit\":1,\"object\":\"accounts\",\"change\":\"put\",\"key\":1,\"row\":{\"balance\":666}}");
            }
            group.setBalance(3, 11);
            for (String id : group.ids) {
                group.awaitBalance(id, 3, 11);
                assertThat(eventually("it is verified", () -> Store.verify(group.path(id), StoreOptions.defaults())))
                        .isEmpty();
            }
        }
    }

    /** On a busy machine a node may be deposed just before it is killed. It then starts again, and the next is killed. */
    private String killPrimary(LocalGroup group) {
        return eventually("a primary is killed", () -> {
            String id = group.primary();
            group.setBalance(0, 7);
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
