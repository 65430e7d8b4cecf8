package io.manyword.jvm.exit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.InvalidStoreException;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.jvm.exit.Exiter.Option;
import io.manyword.jvm.exit.Exiter.Plan;
import io.manyword.memory.Access;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExitTest {
    private static final int STATUS_AFTER_SIGTERM = 143;

    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource({
        "CALLS_EXIT, 100",
        "ENDS_MAIN, 100",
        "EXITS_INSIDE_A_FUNCTION, 100",
        "COMMITS_IN_HOOK, 300",
        "OPENS_IN_HOOK, 100"
    })
    void theJournalHasEveryCommitWithoutAClose(Plan plan, long commits) throws IOException {
        assertThat(run(Option.JOURNAL, plan)).isEqualTo(commits);
        assertThat(countInJournal()).isEqualTo(commits);
    }

    /** The JVM may halt between a commit and the line that tells of it. */
    @ParameterizedTest
    @CsvSource({"WORKS_UNTIL_SIGNALLED", "WORKS_IN_A_DAEMON"})
    void theJournalHasTheCommitsOfThreadsThatRunToTheEnd(Plan plan) throws IOException {
        long returned = run(Option.JOURNAL, plan);
        assertThat(countInJournal()).isBetween(returned, returned + 1);
    }

    @ParameterizedTest
    @CsvSource({
        "CLOSE_ON_EXIT, CALLS_EXIT",
        "CLOSE_ON_EXIT, WORKS_IN_A_DAEMON",
        "CLOSE_ON_EXIT, WORKS_UNTIL_SIGNALLED",
        "BOTH, WORKS_UNTIL_SIGNALLED",
        "NONE, CLOSES_IN_HOOK",
        "NONE, CLOSES_INSIDE_A_FUNCTION"
    })
    void aStoreThatIsClosedOnTheWayOutIsClean(Option option, Plan plan) throws IOException {
        long returned = run(option, plan);
        assertThat(countInCopy()).isBetween(returned, returned + 1);
    }

    @Test
    void otherwiseItIsLeftInUse() {
        run(Option.NONE, Plan.ENDS_MAIN);
        assertThatThrownBy(this::countInCopy).isInstanceOf(InvalidStoreException.class);
    }

    /** Returns the last count that the child saw committed. */
    private long run(Option option, Plan plan) {
        boolean signalled = plan == Plan.WORKS_UNTIL_SIGNALLED || plan == Plan.CLOSES_IN_HOOK;
        try (ChildJvm child = ChildJvm.start(Jdk.current(), Access.RAW, Exiter.class, directory, option, plan)) {
            if (signalled) {
                for (int count = 1; count <= 2 * Exiter.BATCH; count++) {
                    child.expect(Integer.toString(count));
                }
                ProcessHandle.of(child.pid()).orElseThrow().destroy();
            }
            List<String> counts = child.remainingLines();
            // If a closed store ends main first, the JVM may exit for that reason.
            assertThat(child.awaitExit()).isIn(0, signalled ? STATUS_AFTER_SIGTERM : 0);
            return counts.isEmpty() ? 2 * Exiter.BATCH : Long.parseLong(counts.get(counts.size() - 1));
        }
    }

    /** As after a reboot, with the store on tmpfs. */
    private long countInJournal() throws IOException {
        Files.delete(Exiter.pathIn(directory));
        return count(Exiter.pathIn(directory), Exiter.options(directory, Option.JOURNAL));
    }

    /** A copy, like a store after a reboot, opens only if it was marked clean. */
    private long countInCopy() throws IOException {
        return count(Files.copy(Exiter.pathIn(directory), directory.resolve("copy.mw")), StoreOptions.defaults());
    }

    private static long count(Path path, StoreOptions options) {
        try (Store store = Store.open(path, options)) {
            Table table = store.table("counter");
            return store.compute(tx -> tx.row(table, 0).get(Exiter.COUNT));
        }
    }
}
