package io.manyword.replication;

import static io.manyword.replication.LocalGroup.BALANCE;
import static io.manyword.replication.LocalGroup.balance;
import static io.manyword.replication.LocalGroup.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.NotPrimaryException;
import io.manyword.ReplicationStatus;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.internal.Internals;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.replica.CopyFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What becomes of a primary whose node, machine or applications stop at a bad moment. */
class DeposingTest {
    @TempDir
    Path directory;

    @Test
    void primaryThatIsElectedAgainShipsWhatWasCommittedWithoutItsNode() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b");
                Store application = group.open("a")) {
            group.stop("a");
            set(application, 0, 1);
            application.sync();
            group.start("a");
            assertThatThrownBy(() -> set(application, 0, 2)).isInstanceOf(NotPrimaryException.class);
            group.elect("a");
            set(application, 1, 3);
            group.replicate("b");
            assertThat(application.awaitReplicated(Duration.ZERO)).isTrue();
            assertThat(List.of(balance(group.store("b"), 0), balance(group.store("b"), 1)))
                    .containsExactly(1L, 3L);
        }
    }

    @Test
    void primaryThatLostPowerGetsItsOwnShippedCommitsBackFromTheLog() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            set(group.store("a"), 0, 1);
            Path disk = whatThePowerCutLeaves(group, "a");
            set(group.store("a"), 1, 2);
            set(group.store("a"), 0, 3);
            group.replicate("b");
            reboot(group, "a", disk);
            assertThat(balance(group.store("a"), 0)).isEqualTo(1);

            set(group.elect("a"), 2, 4);
            group.replicate("b");
            assertThat(List.of(
                            balance(group.store("a"), 0), balance(group.store("a"), 1), balance(group.store("b"), 2)))
                    .containsExactly(3L, 2L, 4L);
            assertThat(group.sums("a")).isEqualTo(group.sums("b"));
        }
    }

    @Test
    void primaryThatLostPowerWithMoreThanItHadShippedIsRebuiltOnceAnotherHasLed() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            set(group.store("a"), 0, 1);
            group.replicate();
            set(group.store("a"), 0, 2);
            reboot(group, "a", whatThePowerCutLeaves(group, "a"));
            group.elect("b");
            assertThatThrownBy(() -> group.follow("a")).hasMessageContaining("commits that the group did not keep");
        }
    }

    @Test
    void secondPowerCutMayTakeAllThatTheFirstRecoveryHadFollowed() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            loseAShippedCommit(group);
            Path disk = whatThePowerCutLeaves(group, "a");
            set(group.elect("b"), 1, 3);
            group.replicate("a");
            reboot(group, "a", disk);
            assertThat(balance(group.store("a"), 0)).isEqualTo(1);
            checkBothHave(group, "a", 2, 3);
        }
    }

    @Test
    void secondPowerCutMayTakeAWholeReignOfTheRecoveredStore() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            loseAShippedCommit(group);
            Path disk = whatThePowerCutLeaves(group, "a");
            set(group.elect("a"), 1, 3);
            group.replicate();
            reboot(group, "a", disk);
            checkBothHave(group, "a", 2, 3);
        }
    }

    @Test
    void reignThatWentOnAfterOnePowerCutSurvivesAnotherOnEveryMachine() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            Path replicasDisk = whatThePowerCutLeaves(group, "b");
            set(group.store("a"), 0, 1);
            reboot(group, "a", whatThePowerCutLeaves(group, "a"));
            set(group.elect("a"), 0, 2);
            Path disk = whatThePowerCutLeaves(group, "a");
            set(group.store("a"), 1, 3);
            group.replicate("b");
            reboot(group, "a", disk);
            reboot(group, "b", replicasDisk);
            checkBothHave(group, "b", 2, 3);
        }
    }

    @Test
    void firstPrimaryKnowsItsGroupAfterAPowerCutThatKeptTheLog() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a")) {
            set(group.store("a"), 0, 1);
            group.member("a").forget();
            long origin = group.member("a").propose(1).reign();
            OpenStore store = Internals.storageOf(group.store("a"));
            assertThat(store.durability.journal("this test").isSynced()).isTrue();
            reboot(group, "a", whatThePowerCutLeaves(group, "a"));
            assertThat(group.member("a").belongsTo(origin)).isTrue();
        }
    }

    @Test
    void leaderWhoseBeginningWasLostIsAReplicaAgainWhenTheOldPrimaryGoesOn() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            set(group.store("a"), 0, 1);
            group.replicate("b");
            group.member("b").propose(2);

            set(group.elect("a"), 1, 2);
            group.replicate("b");
            assertThat(group.store("b").replication().role()).isEqualTo(ReplicationStatus.Role.REPLICA);
            assertThat(group.sums("b")).isEqualTo(group.sums("a"));
        }
    }

    @Test
    void transactionThatWakesAfterItsStoreWasDeposedChangesNothing() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            set(group.store("a"), 0, 1);
            group.replicate();
            Table accounts = group.store("a").table("accounts");
            boolean[] slept = {false};
            assertThatThrownBy(() -> group.store("a").transact(tx -> {
                        tx.row(accounts, 0).set(BALANCE, 666);
                        if (!slept[0]) {
                            slept[0] = true;
                            assertThatCode(() -> {
                                        set(group.elect("b"), 1, 2);
                                        group.replicate("a");
                                    })
                                    .doesNotThrowAnyException();
                        }
                    }))
                    .isInstanceOf(NotPrimaryException.class);
            assertThat(group.store("a").awaitReplicated(Duration.ofDays(1))).isFalse();
            assertThat(group.sums("a")).isEqualTo(group.sums("b"));
        }
    }

    @Test
    void dropperThatWakesAfterItsStoreWasDeposedReachesOnlyTheOldFile() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b");
                Store application = group.open("a")) {
            set(group.store("a"), 0, 1);
            group.replicate();
            OpenStore paused = Internals.storageOf(application);
            Catalog.Entry accounts = paused.contents.catalog.find("accounts");
            paused.role.changingShape(() -> {
                assertThatCode(() -> {
                            group.elect("b");
                            assertThatThrownBy(() -> group.follow("a"))
                                    .hasMessageContaining("had begun to create, change or drop");
                            group.rebuild("a", group.copyOf("b"));
                        })
                        .doesNotThrowAnyException();
                return paused.contents.catalog.drop(accounts);
            });
            set(group.store("b"), 0, 2);
            group.replicate("a");
            assertThat(balance(group.store("a"), 0)).isEqualTo(2);
        }
    }

    @Test
    void copyOfAPrimaryIsGivenOnlyOnceTheLogHasAllOfIt() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            set(group.store("a"), 0, 1);
            CopyFile copy = new CopyFile(Files.createFile(directory.resolve("copy")));
            assertThat(copy.write(group.member("a"), () -> true)).isNegative();
            assertThat(copy.write(group.member("a"), () -> {
                        assertThatCode(() -> {
                                    set(group.store("a"), 0, 2);
                                    group.replicate("a");
                                })
                                .doesNotThrowAnyException();
                        return false;
                    }))
                    .isNotNegative();

            group.rebuild("b", copy);
            assertThat(balance(group.store("b"), 0)).isEqualTo(1);
            long commits = group.store("b").counters().commits();
            group.follow("b");
            assertThat(balance(group.store("b"), 0)).isEqualTo(2);
            assertThat(group.store("b").counters().commits() - commits)
                    .as("commits applied after the copy")
                    .isEqualTo(1);
        }
    }

    /** Account 0 is then 1 on a, and 2 in the log. */
    private void loseAShippedCommit(ToyGroup group) throws Exception {
        set(group.store("a"), 0, 1);
        Path disk = whatThePowerCutLeaves(group, "a");
        set(group.store("a"), 0, 2);
        group.replicate();
        reboot(group, "a", disk);
    }

    private static void checkBothHave(ToyGroup group, String nextPrimary, long first, long second) throws Exception {
        set(group.elect(nextPrimary), 2, 4);
        group.replicate("a", "b");
        Store store = group.store("a");
        assertThat(List.of(balance(store, 0), balance(store, 1), balance(store, 2)))
                .containsExactly(first, second, 4L);
        assertThat(group.sums("a")).isEqualTo(group.sums("b"));
    }

    private Path whatThePowerCutLeaves(ToyGroup group, String id) throws IOException {
        group.store(id).sync();
        Path disk = Files.createTempDirectory(directory, "disk");
        try (Stream<Path> files = Files.list(group.journal(id))) {
            for (Path file :
                    files.filter(file -> !file.toString().endsWith("lock")).toList()) {
                Files.copy(file, disk.resolve(file.getFileName()));
            }
        }
        return disk;
    }

    private static void reboot(ToyGroup group, String id, Path disk) throws IOException {
        group.stop(id);
        Files.delete(group.path(id));
        org.apache.ratis.util.FileUtils.deleteFully(group.journal(id));
        Files.move(disk, group.journal(id));
        group.start(id);
    }
}
