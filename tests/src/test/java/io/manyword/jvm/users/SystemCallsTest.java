package io.manyword.jvm.users;

import static io.manyword.jvm.users.Machine.order;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Store;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Watches the system calls that make files, and has strace answer some as a poorer file system would. */
@SuppressWarnings("NullAway.Init") // JUnit fills the fields.
class SystemCallsTest {
    private static final String STRACE = "strace --seccomp-bpf -f -qq -y -e signal=none";

    @TempDir
    Path home;

    @TempDir
    Path logs;

    private Path store;

    @BeforeEach
    void needsStrace() throws IOException {
        Machine.assumeWorks(STRACE + " -e trace=openat -o /dev/null true");
        home = home.toRealPath();
        store = home.resolve("s.mw");
    }

    /** So a creator that stops anywhere leaves nothing wrong under a shared name, and protected_regular never objects. */
    @ParameterizedTest
    @MethodSource("io.manyword.jvm.Jdk#currentAndNewest")
    void filesBeginPrivateUnderNamesOfTheirOwnAndNoChangeFollowsALink(Jdk jdk) throws IOException {
        Machine.assumeWorks("chown 61001 " + home);
        Store.open(store).close();
        Machine.shell("cd " + home + "; chown 61001:61000 s.mw; chmod 660 s.mw; rm s.mw.lock");
        Path log = logs.resolve("calls");
        String trace = "exec " + STRACE + " -e trace=%file,fchmod,fchown -o " + log;
        try (ChildJvm root = Machine.operator(trace, jdk, System.getProperty("java.class.path"))) {
            order(root, "open " + store + " " + home + "/journal");
            root.ask("add 100");
            order(
                    root,
                    "sync",
                    "snapshot " + home + "/backup",
                    "close",
                    "restore " + home + "/backup " + home + "/copy");
            Files.delete(store);
            order(root, "open " + store, "close");
            root.finish();
        }
        List<String> calls = Files.readAllLines(log).stream()
                .filter(call -> call.contains(home.toString()) && !call.contains("resumed>"))
                .toList();
        String ownName = ".*[0-9a-f]{16}\\.(blank|creating)[\">].*";
        assertThat(calls)
                .filteredOn(call -> call.contains("O_CREAT"))
                .hasSizeGreaterThan(10)
                .allMatch(call -> call.contains("O_EXCL") && call.contains(", 0600") && call.matches(ownName));
        assertThat(calls)
                .filteredOn(call -> call.matches("\\d+ +(mkdir|symlink|\\w*chown|\\w*chmod).*"))
                .hasSizeGreaterThan(20)
                .allMatch(call -> call.matches(ownName))
                .noneMatch(call -> call.matches("\\d+ +(chown|chmod|fchmodat)\\(.*"))
                .noneMatch(call -> call.contains("fchownat(") && !call.contains("AT_SYMLINK_NOFOLLOW"));
        assertThat(calls)
                .filteredOn(call -> call.matches("\\d+ +open.*\\.blank\".*") && !call.contains("O_EXCL"))
                .isNotEmpty()
                .allMatch(call -> call.contains("O_NOFOLLOW"));
    }

    @Test
    void withoutHardLinksAStoreThatExistsWorksAndTheRestIsRefusedAtOnce() throws IOException {
        Store.open(store).close();
        Files.delete(home.resolve("s.mw.lock"));
        List<String> refused = List.of(
                "snapshot " + home + "/backup",
                "restore " + home + "/backup " + home + "/copy",
                "open " + home + "/new.mw",
                "open " + home + "/other.mw " + home + "/journal");
        try (ChildJvm user = failing("?link,linkat")) {
            order(user, "open " + store);
            assertThat(user.ask("add 1")).isEqualTo("1");
            assertRefused(user.ask(refused.get(0)), "hard");
            order(user, "close");
            assertRefused(user.ask("restore " + store + " " + home + "/copy"), "hard");
            assertRefused(user.ask(refused.get(2)), "hard");
            assertRefused(user.ask("open " + store + " " + home + "/journal"), "hard");
            user.finish();
        }
        assertThat(Machine.listing(home).keySet()).allMatch(name -> name.startsWith("s.mw") && !name.endsWith("link"));
        assertThat(home).isDirectoryNotContaining("glob:**.{blank,creating}");
        try (ChildJvm withLinks = Machine.operator("exec")) {
            order(withLinks, "open " + store);
            refused.forEach(order -> order(withLinks, order));
        }
    }

    @Test
    void withoutSymbolicLinksAJournalIsRefusedBeforeAnythingIsMade() {
        try (ChildJvm user = failing("?symlink,symlinkat")) {
            assertRefused(user.ask("open " + store + " " + home + "/journal"), "symbolic");
            assertThat(home).isEmptyDirectory();
            order(user, "open " + store, "close");
            user.finish();
        }
    }

    private ChildJvm failing(String calls) {
        return Machine.operator(
                "exec " + STRACE + " -o /dev/null -e 'trace=" + calls + "' -e 'inject=" + calls + ":error=EPERM'");
    }

    private void assertRefused(String answer, String kind) {
        assertThat(answer).contains("the file system of " + home + " has no " + kind + " links", "another file system");
    }
}
