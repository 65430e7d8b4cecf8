package io.manyword.replication;

import static io.manyword.replication.LocalGroup.awaitRefusal;
import static io.manyword.replication.LocalGroup.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.manyword.Layout;
import io.manyword.NotPrimaryException;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.RowFormat;
import io.manyword.internal.Internals;
import io.manyword.storage.catalog.StoreContents;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.apache.ratis.util.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Operating a group whose nodes are all in this JVM. */
class GroupTest {
    @TempDir
    Path directory;

    @Test
    void existingStoreBecomesTheFirstPrimaryAndMembersComeAndGo() throws IOException {
        try (LocalGroup group = new LocalGroup(directory, "a", "b", "c")) {
            Files.createDirectories(group.directory("c"));
            try (Store existing = Store.open(group.path("c"))) {
                existing.table("gone", LocalGroup.ACCOUNT, 1);
                existing.drop("gone");
                LocalGroup.set(existing, 0, 5);
            }
            // Two blank stores could start the group without c, if that were slow to answer.
            List.of("c", "a").forEach(group::start);
            group.setBalance(1, 6);
            group.start("b");
            group.ids.forEach(id -> group.awaitBalance(id, 0, 5));

            group.startNewcomer("d");
            retrying(() -> group.admin().add(group.peer("d"), false));
            group.setBalance(2, 7);
            group.awaitBalance("d", 2, 7);
            eventually("d names the primary", () -> refusal(group.store("d"))
                    .equals(Optional.of(group.peer(group.primary()))));
            awaitRefusal("has no vote", () -> group.admin().handOver("d"));

            // Damage that no commit knows of.
            StoreContents damaged = Internals.storageOf(group.store("d")).contents;
            damaged.region.setVolatile(damaged.catalog.find("accounts").offset() + RowFormat.HOME, 666);
            eventually(
                    "an audit finds it",
                    () -> group.admin().audit().get("d") == Group.Verdict.DIFFERENT
                            || LocalGroup.balance(group.store("d"), 0) == 5);
            group.awaitBalance("d", 0, 5);
            eventually(
                    "all are the same",
                    () -> Set.copyOf(group.admin().audit().values()).equals(Set.of(Group.Verdict.SAME)));
            try (Stream<Path> files = Files.list(group.directory("d"));
                    Store kept = Store.open(
                            files.filter(file -> file.getFileName().toString().matches("diverged-.*\\.mw"))
                                    .findFirst()
                                    .orElseThrow())) {
                assertThat(LocalGroup.balance(kept, 0)).isEqualTo(666);
            }

            retrying(() -> group.admin().add(group.peer("d"), true));
            Store application = group.store("d");
            retrying(() -> group.admin().handOver("d"));
            assertThat(LocalGroup.balance(application, 0))
                    .as("what an application that stayed open reads")
                    .isEqualTo(5);
            group.setBalance(3, 8);

            retrying(() -> group.admin().members().stream()
                    .map(MemberStatus::id)
                    .filter("d"::equals)
                    .forEach(group.admin()::remove));
            eventually("d is no member", () -> group.admin().members().stream()
                    .map(MemberStatus::id)
                    .toList()
                    .equals(group.ids));
            group.setBalance(4, 9);
            group.stop("d");
            assertThatThrownBy(() -> LocalGroup.set(group.store("d"), 5, 1)).hasMessageContaining("group detach");
            assertThat(Node.detach(group.path("d"))).isTrue();
            LocalGroup.set(group.store("d"), 5, 1);
        }
    }

    @Test
    void logStaysSmallBehindADeadMemberWhichThenGetsACopy() throws IOException {
        try (LocalGroup group = new LocalGroup(directory, "a", "b", "c")) {
            group.tuning = options -> options.logBytes(128 * 1024).maxBacklogBytes(64 * 1024);
            group.startAll();
            group.settle();
            String absent = group.aReplica();
            group.stop(absent);

            for (int round = 0; round < 10; round++) {
                group.confirm(GroupTest::write200Kilobytes);
            }
            // A node trims as it follows, up to where it was the last time. One that has stood still needs more
            // commits.
            eventually("over 2 MB of commits take under 1 MB of log", () -> {
                group.confirm(GroupTest::write200Kilobytes);
                return bytesIn(group.directory(group.primary()).resolve("log")) < 1_000_000;
            });

            group.setBalance(1, 2);
            group.start(absent);
            group.settle();

            String wiped = group.ids.stream()
                    .filter(id -> !id.equals(absent))
                    .findFirst()
                    .orElseThrow();
            group.stop(wiped);
            group.setBalance(2, 3);
            group.stop(absent);
            group.wipe(wiped);
            // It hears from one member only, so it cannot yet know what it has lost.
            group.start(wiped);
            awaitProperty(group, wiped, "abstains=true");
            group.start(absent);
            group.settle();

            // These two have a primary only if the wiped one votes again.
            group.ids.forEach(group::stop);
            List.of(wiped, absent).forEach(group::start);
            group.setBalance(3, 4);
            group.ids.stream()
                    .filter(id -> !id.equals(wiped) && !id.equals(absent))
                    .forEach(group::start);
            group.settle();
            for (String id : group.ids) {
                group.awaitBalance(id, 2, 3);
                group.awaitBalance(id, 1, 2);
            }
        }
    }

    /** The member that lags has just started too, so it does not know yet that any of its log is committed. */
    @Test
    void wipedMemberThatStartsAloneDoesNotElectOneThatLags() throws IOException {
        try (LocalGroup group = new LocalGroup(directory, "a", "b", "c")) {
            group.startAll();
            group.settle();
            group.stop("c");
            group.setBalance(1, 7);
            List.of("a", "b").forEach(group::stop);

            group.wipe("b");
            List.of("b", "c").forEach(group::start);
            awaitProperty(group, "b", "abstains=true");
            group.start("a");
            group.ids.forEach(id -> group.awaitBalance(id, 1, 7));
        }
    }

    @Test
    void soleFounderThatGotCompanyDoesNotBeginAgainWithoutItsLog() throws IOException {
        try (LocalGroup group = new LocalGroup(directory, "a")) {
            group.start("a");
            group.startNewcomer("b");
            retrying(() -> group.admin().add(group.peer("b"), false));
            awaitProperty(group, "a", "founders=\n");
            List.of("b", "a").forEach(group::stop);
            group.start("a");
            group.setBalance(1, 7);

            group.stop("a");
            FileUtils.deleteFully(group.directory("a").resolve("log"));
            group.start("a");
            awaitProperty(group, "a", "abstains=true");
        }
    }

    private static void awaitProperty(LocalGroup group, String id, String line) {
        eventually(id + " has " + line, () -> {
            try {
                return Files.readString(group.directory(id).resolve("node.properties"))
                        .contains(line);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    /** An election that a busy machine causes makes an administrator's call fail. */
    private static void retrying(Runnable call) {
        eventually("the call succeeds", () -> {
            call.run();
            return true;
        });
    }

    private static void write200Kilobytes(Store store) {
        Layout wide = Layout.parse("text:bytes(4000)");
        Table table = store.table("wide", wide, 1);
        for (int i = 0; i < 50; i++) {
            store.transact(tx -> tx.row(table, 0).set(wide.bytesField("text"), noise()));
        }
    }

    /** Bytes that a batch cannot make smaller. */
    private static byte[] noise() {
        byte[] bytes = new byte[4_000];
        ThreadLocalRandom.current().nextBytes(bytes);
        return bytes;
    }

    private static Optional<String> refusal(Store replica) {
        return catchThrowableOfType(NotPrimaryException.class, () -> LocalGroup.set(replica, 0, 0))
                .primary();
    }

    private static long bytesIn(Path directory) {
        try (Stream<Path> files = Files.walk(directory)) {
            return files.mapToLong(file -> file.toFile().length()).sum();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
