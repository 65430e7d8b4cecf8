package io.manyword.jvm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.jvm.SystemCalls.Call;
import io.manyword.jvm.SystemCalls.Kind;
import io.manyword.memory.Access;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Traces the real system calls of a store's whole life, and checks that whatever a step promises has reached an fsync
 * before the step returns. It knows the library only by its API and the names of its files.
 */
class SyncOrderTest {
    private static final String STORE = "store.mw";
    private static final int SEGMENT_HEADER_BYTES = 4096;
    private static final Pattern LASTING =
            Pattern.compile(".*(\\.mw|\\.journal-link|\\.era|\\.log|\\.checkpoint|/disk|/journal)");

    @TempDir
    static Path temporary;

    private static Path directory;
    private static SystemCalls calls;

    /** A step of the child's, by the lines of the trace that enclose it. */
    private record Step(int start, int end) {
        List<Call> calls(Kind... kinds) {
            return calls.between(start, end, kinds);
        }

        Call naming(String suffix) {
            return calls(Kind.NAME, Kind.CREATE).stream()
                    .filter(call -> call.on(suffix))
                    .findFirst()
                    .orElseThrow(() -> new AssertionError("Nothing was named " + suffix + " in " + this));
        }

        List<Call> syncsOf(String suffix) {
            return calls(Kind.SYNC).stream().filter(call -> call.on(suffix)).toList();
        }
    }

    /** Marks where each step starts and ends by creating and deleting a file. */
    static final class Life {
        private static final Layout LAYOUT = Layout.parse("count:long, filler:bytes(60000)");
        private static final Logger LOG = Logger.getLogger("io.manyword");
        private static Path home;
        private static Store store;

        private interface Action {
            void run() throws IOException;
        }

        public static void main(String[] arguments) throws IOException {
            LOG.setLevel(Level.OFF);
            home = Path.of(arguments[0]);
            Path first = Files.createDirectory(home.resolve("first")).resolve(STORE);
            Path path = Files.createDirectory(home.resolve("data")).resolve(STORE);
            Path journal = home.resolve("disk/journal");
            StoreOptions options = StoreOptions.defaults().journal(journal);

            step("create", () -> store = Store.open(first));
            store.table("table", LAYOUT, 1);
            step("close", store::close);
            step("open", () -> store = Store.open(Files.move(first, path)));
            store.close();
            step("attach", () -> store = Store.open(path, options.checkpointBytes(1 << 20)));
            Path checkpoint = filesOf(journal, ".checkpoint").get(0);
            step("checkpoint", () -> {
                for (int i = 0; i < 1_000 && Files.exists(checkpoint); i++) {
                    step("commit", Life::commit);
                }
            });
            step(
                    "snapshot",
                    () -> store.snapshot(
                            Files.createDirectory(home.resolve("backup")).resolve("snapshot.mw")));
            commit();
            step("close", store::close);
            step("rejoin", () -> store = Store.open(path, options));
            store.close();
            Files.delete(path);
            step("recover", () -> store = Store.open(path, options));
            step("commit", Life::commit);
            step("close", store::close);
            recoverACopyWithUnwrittenCommits(path, journal, options);
            recoverAStaleFile(path, options);
            heal(journal);
        }

        private static void recoverACopyWithUnwrittenCommits(Path path, Path journal, StoreOptions options)
                throws IOException {
            Path copy = Files.createDirectories(home.resolve("copy/journal"));
            store = Store.open(path, options);
            for (String suffix : List.of(".era", ".checkpoint", ".log")) {
                for (Path file : filesOf(journal, suffix)) {
                    Files.copy(file, copy.resolve(file.getFileName()));
                }
            }
            try (Client client = store.connect()) {
                Table table = store.table("table");
                for (int i = 0; i < 4; i++) {
                    client.transact(tx -> tx.row(table, 0).add(LAYOUT.longField("count"), 1));
                }
            }
            Path file = Files.copy(path, copy.resolveSibling(STORE));
            store.close();
            step("recover", () -> store = Store.open(file, options.journal(copy)));
            store.close();
        }

        private static void recoverAStaleFile(Path path, StoreOptions options) throws IOException {
            store = Store.open(path, options);
            Path stale = Files.copy(path, path.resolveSibling("stale"));
            commit();
            store.close();
            Files.move(stale, path, StandardCopyOption.REPLACE_EXISTING);
            step("recover", () -> store = Store.open(path, options));
        }

        private static void heal(Path journal) throws IOException {
            Path era = Collections.min(filesOf(journal, ".era"));
            step("restore", () -> {
                Files.delete(era);
                store.sync();
            });
            IntStream.range(0, 5).forEach(i -> commit());
            step("forget", () -> {
                Files.delete(Collections.max(filesOf(journal, ".log")));
                store.close();
            });
        }

        private static void commit() {
            // A lost stretch of zeros would read the same from a hole.
            byte[] filler = new byte[60_000];
            Arrays.fill(filler, (byte) 1);
            try (Client client = store.connect()) {
                Table table = store.table("table");
                client.transactDurably(tx -> {
                    tx.row(table, 0).add(LAYOUT.longField("count"), 1);
                    tx.row(table, 0).set(LAYOUT.bytesField("filler"), filler);
                });
            }
        }

        private static void step(String name, Action action) throws IOException {
            Path mark = Files.createFile(home.resolve(name + ".step"));
            action.run();
            Files.delete(mark);
        }

        private static List<Path> filesOf(Path directory, String suffix) throws IOException {
            try (Stream<Path> files = Files.list(directory)) {
                return files.filter(file -> file.toString().endsWith(suffix)).toList();
            }
        }
    }

    @BeforeAll
    static void trace() throws IOException {
        directory = temporary.toRealPath();
        Path trace = directory.resolve("trace");
        List<String> command = new ArrayList<>(SystemCalls.tracer(trace));
        assumeTrue(Commands.succeeds("strace", "-f", "true"), "This needs strace, and permission to use it");
        command.addAll(Jdk.current().command(ChildJvm.options(Access.RAW), Life.class, List.of(directory.toString())));
        try (ChildJvm child = ChildJvm.start(command)) {
            child.finish();
        }
        calls = new SystemCalls(trace);
    }

    @Test
    void fileIsSyncedBeforeItGetsItsName() {
        List<Call> namings = calls.between(0, Integer.MAX_VALUE, Kind.NAME).stream()
                .filter(SyncOrderTest::isLasting)
                .toList();
        assertThat(namings).anyMatch(call -> call.on(".era")).anyMatch(call -> call.on("snapshot.mw"));
        namings.forEach(naming -> assertDataSynced(naming.file(), naming.start()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"create", "open", "attach", "snapshot", "recover"})
    void namesAreSyncedBeforeTheStepReturns(String name) {
        for (Step step : steps(name)) {
            // A background checkpoint promises nothing yet.
            assertThat(step.calls(Kind.NAME, Kind.CREATE))
                    .filteredOn(call -> isLasting(call) && !call.on(".checkpoint"))
                    .isNotEmpty()
                    .allSatisfy(call -> assertNameSynced(call, step.end()));
        }
    }

    @Test
    void durableCommitSyncsItsRecordsAndTheNameOfANewSegment() {
        int segments = 0;
        for (Step commit : steps("commit")) {
            Set<List<Object>> places = new HashSet<>();
            // Another thread may write the same bytes again, at any time.
            assertThat(commit.calls(Kind.WRITE))
                    .filteredOn(call -> (call.on(".log") && call.offset() >= SEGMENT_HEADER_BYTES) || call.on(".era"))
                    .filteredOn(call -> places.add(List.of(call.file(), call.offset())))
                    .isNotEmpty()
                    .allSatisfy(write -> assertThat(calls.syncs(write.file(), write.end(), commit.end()))
                            .as("syncs after %s", write)
                            .isNotEmpty());
            for (Call naming : commit.calls(Kind.NAME, Kind.CREATE)) {
                if (naming.on(".log")) {
                    segments++;
                    assertNameSynced(naming, commit.end());
                }
            }
        }
        assertThat(segments).isGreaterThan(2);
    }

    @Test
    void checkpointIsDurableBeforeAnythingOlderIsDeleted() {
        Step step = steps("checkpoint").get(0);
        // The step ends once it sees the deletion, which may be before that call has returned.
        Call deletion = calls.between(step.start(), Integer.MAX_VALUE, Kind.DELETE).stream()
                .filter(call -> call.on(".checkpoint") || call.on(".log"))
                .findFirst()
                .orElseThrow();
        Call naming = step.naming(".checkpoint");
        assertThat(calls.syncs(calls.fileAt(naming.path().getParent()), naming.end(), deletion.start()))
                .isNotEmpty();
    }

    @Test
    void newJournalsEraComesAfterItsCheckpointAndTheStoresClaim() {
        Step attach = steps("attach").get(0);
        Call era = attach.naming(".era");
        assertNameSynced(attach.naming(".unused"), attach.naming(".checkpoint").start());
        assertNameSynced(attach.naming(".checkpoint"), era.start());
        assertThat(attach.syncsOf(STORE))
                .anyMatch(sync -> sync.end() < era.start())
                .anyMatch(sync -> sync.start() > era.end());
    }

    @Test
    void recoverySyncsWhatItReadAndBuiltThenItsEraAndOnlyThenReplacesTheStore() {
        for (Step recover : steps("recover")) {
            Call era = recover.naming(".era");
            Call store = recover.naming(STORE);
            assertThat(recover.syncsOf("/journal")).anyMatch(sync -> sync.end() < era.start());
            assertDataSynced(store.file(), era.start());
            assertNameSynced(era, store.start());
            for (Call call : calls.between(recover.start(), era.start(), Kind.WRITE, Kind.NAME, Kind.CREATE)) {
                if (call.on(".log") && call.kind() == Kind.WRITE) {
                    assertDataSynced(call.file(), era.start());
                } else if (call.on(".log") || call.on(".doubtful")) {
                    assertNameSynced(call, era.start());
                }
            }
        }
        Step first = steps("recover").get(0);
        assertThat(first.syncsOf(".log"))
                .anyMatch(sync -> sync.end() < first.naming(".era").start());
    }

    @Test
    void healingSyncsWhatItWritesAgainAndItsFloorBeforeItDeletesUpToThat() {
        Step heal = steps("restore").get(0);
        Call era = heal.naming(".era");
        assertNameSynced(era, heal.end());
        // The notes are written first, and the record, at the file's start, last.
        Call record = heal.calls(Kind.WRITE).stream()
                .filter(write -> write.file().equals(era.file()) && write.offset() == 0)
                .findFirst()
                .orElseThrow();
        assertThat(calls.syncs(era.file(), era.end(), record.start())).isNotEmpty();
        assertThat(calls.syncs(
                        era.file(), record.end(), heal.naming(".checkpoint").start()))
                .isNotEmpty();

        Step forget = steps("forget").get(0);
        Call floor = forget.naming(".floor");
        calls.between(floor.end(), forget.end(), Kind.DELETE).stream()
                .filter(deletion -> deletion.on(".log"))
                .reduce((earlier, later) -> later)
                .ifPresent(last -> assertNameSynced(floor, last.start()));
    }

    @Test
    void openerSyncsItsMarkOfUseAndNamesThatADeadProcessMayHaveLeftUnsynced() {
        for (String name : List.of("create", "open", "rejoin", "recover")) {
            Step step = steps(name).get(0);
            int named = step.calls(Kind.NAME).stream()
                    .filter(call -> call.on(STORE))
                    .mapToInt(Call::end)
                    .max()
                    .orElse(0);
            assertThat(step.syncsOf(STORE)).as(name).anyMatch(sync -> sync.start() > named);
        }
        assertThat(steps("rejoin").get(0).syncsOf("/journal")).isNotEmpty();
    }

    /** The writes go through the mapping, unseen. One sync must carry the data, and a later one the mark that it is whole. */
    @Test
    void cleanCloseSyncsTheStoreTwice() {
        assertThat(steps("close")).hasSize(3).allSatisfy(close -> assertThat(close.syncsOf(STORE))
                .hasSizeGreaterThan(1));
    }

    private static boolean isLasting(Call call) {
        return LASTING.matcher(call.path().toString()).matches();
    }

    private static List<Step> steps(String name) {
        List<Call> marks = calls.between(0, Integer.MAX_VALUE, Kind.CREATE, Kind.DELETE).stream()
                .filter(call -> call.path().equals(directory.resolve(name + ".step")))
                .toList();
        assertThat(marks).as("the marks of %s", name).isNotEmpty();
        return IntStream.range(0, marks.size() / 2)
                .mapToObj(i ->
                        new Step(marks.get(2 * i).end(), marks.get(2 * i + 1).start()))
                .toList();
    }

    private static void assertDataSynced(Object file, int before) {
        calls.between(0, before, Kind.WRITE).stream()
                .filter(write -> write.file().equals(file))
                .reduce((earlier, later) -> later)
                .ifPresent(last -> assertThat(calls.syncs(file, last.end(), before))
                        .as("syncs after %s", last)
                        .isNotEmpty());
    }

    private static void assertNameSynced(Call naming, int before) {
        assertThat(calls.syncs(calls.fileAt(naming.path().getParent()), naming.end(), before))
                .as("syncs of the directory after %s", naming)
                .isNotEmpty();
    }
}
