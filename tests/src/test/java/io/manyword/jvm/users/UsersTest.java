package io.manyword.jvm.users;

import static io.manyword.jvm.users.Machine.listing;
import static io.manyword.jvm.users.Machine.order;
import static io.manyword.jvm.users.Machine.permissions;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Store;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.jvm.Patience;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real users. The service (61001) and the member (61002) share group 61000; the stranger (61003) does not. */
@SuppressWarnings("NullAway.Init") // JUnit fills the fields.
class UsersTest {
    @TempDir
    static Path shared;

    private static ChildJvm root;
    private static ChildJvm service;
    private static ChildJvm member;
    private static ChildJvm stranger;

    private Path home;
    private Path store;
    private Path journal;

    @BeforeAll
    static void startUsers() throws IOException {
        Machine.assumeWorks("setpriv --reuid=61001 --regid=61001 --clear-groups test -x "
                + Jdk.current().home() + "/bin/java -a -x " + shared.getParent());
        String classes = Machine.publishClasses(shared);
        root = Machine.operator("umask 077; exec", Jdk.current(), classes);
        service = user(61001, "--groups=61000", classes);
        member = user(61002, "--groups=61000", classes);
        stranger = user(61003, "--clear-groups", classes);
    }

    @AfterAll
    static void stopUsers() {
        CloseHelper.closeAll(root, service, member, stranger);
    }

    @BeforeEach
    void makeHome() throws IOException {
        home = Files.createTempDirectory(shared, "home");
        store = home.resolve("s.mw");
        journal = home.resolve("journals/s");
        shell("chown 61001:61000 .; chmod 775 .");
    }

    @Test
    void allThatRootMakesIsTheServices() throws IOException {
        createStore("640");
        shell("rm s.mw.lock");
        order(root, "open " + store + " " + journal);
        assertThat(root.ask("add 400")).isEqualTo("400");
        order(root, "snapshot " + home + "/backup", "close", "restore " + home + "/backup " + home + "/restored");
        assertAllHave("61001:61000", "640", "750");

        shell("rm s.mw s.mw.lock s.mw.journal-link");
        order(root, "open " + store + " " + journal, "close");
        assertAllHave("61001:61000", "640", "750");
        assertCommitsDurably(service, 500);
    }

    @Test
    void rootsRecoveryAndAcceptanceOfACopyKeepItsOwner() throws IOException {
        createStore("600");
        order(service, "open " + store + " " + journal);
        service.ask("add 100");
        shell("cp -p s.mw torn; cp -p s.mw alone");
        order(service, "close");
        shell("mv torn s.mw");
        order(root, "open " + store, "close", "accept " + home + "/alone");
        assertAllHave("61001:61000", "600", "700");
        assertThat(home.resolve("alone.doubtful")).exists();
        assertCommitsDurably(service, 200);
    }

    @Test
    void othersBackUpABusyService() throws IOException {
        createStore("660");
        order(service, "open " + store, "busy");
        for (int i = 0; i < 3; i++) {
            order(root, "open " + store, "snapshot " + home + "/root" + i, "close");
            order(member, "open " + store, "snapshot " + home + "/member" + i, "close");
        }
        assertThat(service.ask("rest")).containsOnlyDigits();
        order(service, "close");
        assertThat(listing(home)).containsEntry("root0", "61001:61000 660").containsEntry("member0", "61002:61000 660");
    }

    @Test
    void membersTakeTurnsAndRootRecoversForTheOwner() throws IOException {
        createStore("660");
        order(service, "open " + store + " " + journal, "close");
        assertCommitsDurably(member, 100);
        assertCommitsDurably(service, 200);
        assertCommitsDurably(member, 300);
        assertThat(listing(journal).values()).containsOnly("61001:61000 660", "61002:61000 660");
        assertThat(stranger.ask("read " + store)).contains("access to " + store, "mode 660, is denied");

        Files.delete(store);
        order(root, "open " + store, "close");
        assertThat(permissions(store)).isEqualTo("61001:61000 660");
        Files.delete(store);
        assertCommitsDurably(member, 400);
        assertThat(permissions(store)).isEqualTo("61002:61000 660");
        assertCommitsDurably(service, 500);
    }

    @Test
    void filesFollowAChangeOfTheStoresGroupAndMode() throws IOException {
        order(service, "open " + store + " " + journal, "close");
        shell("chgrp 61000 s.mw; chmod 660 s.mw");
        assertDenied(member.ask("open " + store), journal);
        assertCommitsDurably(service, 100);
        assertCommitsDurably(member, 200);

        shell("chown -R 61001 journals; chmod 600 s.mw");
        order(service, "open " + store, "close");
        assertThat(listing(journal).values()).containsOnly("61001:61000 600");
        assertThat(permissions(journal)).isEqualTo("61001:61000 700");
        assertThat(listing(home)).containsEntry("s.mw.lock", "61001:61000 600");
    }

    @Test
    void aRunningServicesJournalFollowsAChangeOfMode() throws IOException {
        createStore("644");
        order(service, "open " + store + " " + journal);
        service.ask("add 1");
        shell("chmod 600 s.mw");
        Patience.until("the journal is private", () -> {
            try {
                Map<String, String> files = listing(journal);
                // It is empty, and changing it now would drop the service's locks.
                files.remove("users.lock");
                return files.values().stream().allMatch("61001:61000 600"::equals);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        order(service, "close", "open " + store, "close");
        assertThat(listing(journal).values()).containsOnly("61001:61000 600");
    }

    @Test
    void aDirectoryThatHoldsOtherFilesKeepsItsMode() throws IOException {
        createStore("664");
        order(service, "open " + store + " " + home, "close");
        shell("chmod 600 s.mw");
        order(service, "open " + store, "close");
        assertThat(permissions(home)).isEqualTo("61001:61000 775");
    }

    @Test
    void aGroupThatCannotBeGivenGetsNoStandIn() throws IOException {
        shell("chown 61003 .");
        order(stranger, "open " + store, "close");
        shell("chgrp 61000 s.mw; chmod 660 s.mw");
        order(stranger, "open " + store + " " + journal, "snapshot " + home + "/backup", "close");
        assertThat(listing(journal).values()).containsOnly("61003:61003 600");
        assertThat(listing(home))
                .containsEntry("backup", "61003:61003 600")
                .containsEntry("s.mw.lock", "61003:61003 600");
    }

    @Test
    void aDirectoryThatPassesItsGroupOnServesAnOwnerOutsideTheGroup() throws IOException {
        shell("chown 61003 .; chmod 2775 .");
        order(stranger, "open " + store, "close");
        shell("chmod 640 s.mw");
        order(stranger, "open " + store + " " + journal, "close");
        assertAllHave("61003:61000", "640", "2750");
    }

    @Test
    void aMemberTakesSnapshotsBesideAWriterOutsideItsGroup() throws IOException {
        shell("chown 61003 .");
        order(stranger, "open " + store, "close");
        shell("chgrp 61000 s.mw s.mw.lock; chmod 660 s.mw s.mw.lock");
        order(stranger, "open " + store, "busy");
        order(member, "open " + store, "snapshot " + home + "/members");
        order(root, "open " + store, "snapshot " + home + "/backup", "close");
        assertThat(stranger.ask("rest")).containsOnlyDigits();
        order(stranger, "close");
        order(member, "close");
    }

    @Test
    void aUserWhoWouldLockTheOwnerOutIsRefused() throws IOException {
        Machine.assumeWorks("setfacl -m u:61003:rwx " + home);
        createStore("600");
        order(service, "open " + store + " " + journal, "close");
        shell("setfacl -R -m u:61003:rwX .");
        assertThat(stranger.ask("open " + store)).contains("would lock the store's owner out", "Run it as that owner");
        assertCommitsDurably(service, 100);
    }

    @Test
    void anAccessListOnTheStoreAndItsLockFileIsEnough() throws IOException {
        createStore("600");
        Machine.assumeWorks("setfacl -m u:61003:rw " + store + " " + store + ".lock");
        order(stranger, "open " + store);
        assertThat(stranger.ask("add 1")).isEqualTo("1");
        assertThat(Store.accept(store)).isFalse();
        order(service, "open " + store);
        assertThat(service.ask("add 1")).isEqualTo("2");
        order(stranger, "close");
        order(service, "close");

        shell("rm s.mw.witness; setfacl -m u:61003:rwx .");
        order(stranger, "open " + store, "close");
        order(service, "open " + store, "close");
    }

    @Test
    void aJournalsLockFileKeepsNobodyOut() throws IOException {
        createStore("600");
        order(service, "open " + store + " " + journal, "close");
        shell("chown 0 journals/s/users.lock");

        assertCommitsDurably(service, 100);
        Files.delete(store);
        assertCommitsDurably(service, 200);
    }

    @Test
    void aReaderNeedsNoSideFile() throws IOException {
        createStore("600");
        order(service, "open " + store);
        service.ask("add 1");
        shell("chmod 644 s.mw");

        order(stranger, "read " + store);
        assertThat(stranger.ask("add 0")).isEqualTo("1");
        order(stranger, "close");
        order(service, "close");
    }

    @Test
    void stickyDirectories() throws IOException {
        shell("chown 0:0 .; chmod 1777 .; mkdir -pm 1777 journals/s; chmod 755 journals");
        createStore("660");
        order(service, "open " + store + " " + journal);
        service.ask("add 1");
        order(service, "sync");
        order(member, "open " + store + " " + home + "/journals/./s");
        assertThat(member.ask("add 99")).isEqualTo("100");
        order(member, "snapshot " + home + "/backup", "close");
        shell("cp -p s.mw torn");
        order(service, "close");
        shell("mv torn s.mw");

        assertThat(member.ask("open " + store))
                .contains("sticky directory " + home, "user 61001", "Run this as that user");
        assertCommitsDurably(service, 200);
        Files.delete(store);
        assertCommitsDurably(member, 300);
        assertCommitsDurably(service, 400);

        order(member, "open " + store);
        member.ask("add 200");
        order(member, "sync");
        Path membersSegment = listing(journal).entrySet().stream()
                .filter(file ->
                        file.getKey().endsWith(".log") && file.getValue().startsWith("61002"))
                .map(file -> journal.resolve(file.getKey()))
                .reduce((older, newer) -> newer)
                .orElseThrow();
        Patience.until("checkpoints pass over the service's files", () -> {
            assertThat(member.ask("add 100")).containsOnlyDigits();
            return Files.notExists(membersSegment);
        });
        order(member, "close");
        Files.delete(store);
        order(service, "open " + store, "close");
    }

    @Test
    void eachDenialNamesTheObstacleAndEndsWithItsRemedy() throws IOException {
        createStore("600");
        order(service, "open " + store + " " + journal, "close");
        for (Path obstacle : new Path[] {store, home.resolve("s.mw.lock"), journal, journal.getParent()}) {
            shell("chown 0 " + obstacle);
            assertDenied(service.ask("open " + store), obstacle);
            shell("chown 61001 " + obstacle);
            order(service, "open " + store, "close");
        }

        Path locked = Files.createDirectory(home.resolve("locked"));
        shell("chmod 755 locked");
        order(service, "open " + store);
        String[] orders = {"snapshot " + locked + "/a", "restore " + locked + "/a " + locked + "/b"};
        order(service, "snapshot " + home + "/backup");
        assertDenied(service.ask(orders[0]), locked);
        assertDenied(service.ask("restore " + home + "/backup " + locked + "/b"), locked);
        assertDenied(stranger.ask("open " + locked + "/c"), locked);
        shell("chmod 777 locked");
        order(service, orders);
        order(service, "close");
        order(stranger, "open " + locked + "/c", "close");
    }

    @Test
    void aJournalThatMayNotBeWrittenIsNotCalledFull() throws IOException {
        createStore("600");
        order(service, "open " + store + " " + journal);
        shell("chown 0 " + journal + "; chmod 755 " + journal);
        String refusal = service.ask("add 100000");
        assertDenied(refusal, journal);
        assertThat(refusal).contains("this commit was not made");
        assertDenied(service.ask("sync"), journal);

        shell("chown 61001 " + journal);
        long count = Long.parseLong(service.ask("add 1"));
        order(service, "close");
        Files.delete(store);
        assertCommitsDurably(service, count + 100);
    }

    @Test
    void rootLeavesWhatPlantedLinksLeadTo() throws IOException {
        createStore("666");
        shell("echo precious > victim; chmod 600 victim; rm s.mw.lock; ln -s victim s.mw.lock; chown -h 61001 s.mw.*");
        root.ask("open " + store);
        root.ask("close");
        shell("rm s.mw.lock");
        order(root, "open " + store + " " + journal, "snapshot " + home + "/backup", "close");
        Path segment = journal.resolve("0000000000000001-0000000000000001.log");
        shell("ln -s " + home + "/victim " + segment + "; chown -h 61001 " + segment);
        assertThat(root.ask("open " + store) + root.ask("add 100") + root.ask("sync"))
                .contains(segment.getFileName().toString());
        Files.delete(segment);
        root.ask("close");

        assertThat(home.resolve("victim")).hasContent("precious");
        assertThat(permissions(home.resolve("victim"))).isEqualTo("0:0 600");
    }

    private static ChildJvm user(int id, String groups, String classes) {
        String become = "setpriv --reuid=" + id + " --regid=" + id + " " + groups;
        return Machine.operator("umask 022; cd /; exec " + become, Jdk.current(), classes);
    }

    private void createStore(String mode) throws IOException {
        order(service, "open " + store, "close");
        shell("chgrp 61000 s.mw s.mw.lock; chmod " + mode + " s.mw s.mw.lock");
    }

    private void assertCommitsDurably(ChildJvm user, long expectedCount) {
        order(user, "open " + store);
        assertThat(user.ask("add 100")).isEqualTo(String.valueOf(expectedCount));
        order(user, "sync", "close");
    }

    private void assertAllHave(String owners, String fileMode, String directoryMode) throws IOException {
        Map<String, String> besideTheStore = listing(home);
        assertThat(besideTheStore.remove("s.mw.journal-link")).isEqualTo(owners + " link");
        assertThat(besideTheStore.remove("journals")).isEqualTo(owners + " " + directoryMode);
        assertThat(permissions(journal)).isEqualTo(owners + " " + directoryMode);
        assertThat(besideTheStore.values()).as("%s", besideTheStore).containsOnly(owners + " " + fileMode);
        assertThat(listing(journal).values()).containsOnly(owners + " " + fileMode);
    }

    private static void assertDenied(String answer, Path obstacle) {
        assertThat(answer)
                .startsWith("UncheckedIOException")
                .contains("access to " + obstacle + ", which has owner", "Change its permissions")
                .doesNotContain("space", "full");
    }

    private void shell(String script) throws IOException {
        Machine.shell("cd " + home + "; " + script);
    }
}
