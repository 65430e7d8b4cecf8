package io.manyword.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.memory.Access;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Creating a store or a table, and growing, with rivals and with creators that stop half-way. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CreationTest {
    private static final int ATTEMPTS = 200;

    /** 32 MiB, which takes many appends. */
    private static final long LARGE = 1 << 20;

    /** Enough empty rows for a snapshot to be packed. */
    private static final long SPARSE = 200_000;

    @TempDir
    Path directory;

    /** For each line "store table rows", creates or joins both, counts in the last row, and says the count. */
    static final class Creator {
        public static void main(String[] arguments) {
            for (String line = Parent.readLine(); line != null; line = Parent.readLine()) {
                Parent.say(serve(Path.of(arguments[0]), line));
            }
        }

        static long serve(Path directory, String request) {
            String[] words = request.split(" ");
            try (Store store = Store.open(directory.resolve(words[0]));
                    Client client = store.connect()) {
                return Counters.increment(client, store.table(words[1], Counters.LAYOUT, Long.parseLong(words[2])));
            }
        }
    }

    @Test
    void racingCreatorsEndUpWithOneStoreAndOneTable() {
        try (ChildJvm first = ChildJvm.start(Jdk.current(), Access.RAW, Creator.class, directory);
                ChildJvm second = ChildJvm.start(Jdk.newest(), Access.VAR_HANDLE, Creator.class, directory)) {
            for (int round = 0; round < 20; round++) {
                String request = round + ".mw counters 100000";
                first.send(request);
                second.send(request);
                String own = Long.toString(Creator.serve(directory, request));
                assertThat(List.of(own, first.readLine(), second.readLine())).containsExactlyInAnyOrder("1", "2", "3");
            }
        }
        assertThat(drafts()).isEmpty();
    }

    @ParameterizedTest
    @MethodSource(Setup.BOTH)
    void aCreatorThatIsPausedOrKilledWithADraftIsInNobodysWay(Setup setup) {
        try (ChildJvm creator = setup.start(Creator.class, directory)) {
            String request = pauseWithADraft(creator, "paused");
            assertThat(Creator.serve(directory, request)).isEqualTo(1);
            creator.resume();
            creator.expect("2");

            request = pauseWithADraft(creator, "killed");
            creator.kill();
            assertThat(Creator.serve(directory, request)).isEqualTo(1);
        }
        assertThat(drafts()).isEmpty();
    }

    @Test
    void aWriterThatIsPausedOrKilledWhileItUnpacksASnapshotIsInNobodysWay() throws IOException {
        Path packed = directory.resolve("packed.mw");
        try (Store store = Store.open(directory.resolve("original.mw"))) {
            store.table("counter", Counters.LAYOUT, SPARSE);
            store.snapshot(packed);
        }
        try (ChildJvm writer = ChildJvm.start(Jdk.current(), Access.RAW, Creator.class, directory)) {
            String request = pauseWhileUnpacking(writer, packed, "paused");
            assertThat(Creator.serve(directory, request)).isEqualTo(1);
            writer.resume();
            writer.expect("2");

            request = pauseWhileUnpacking(writer, packed, "killed");
            writer.kill();
            assertThat(Creator.serve(directory, request)).isEqualTo(1);
        }
        assertThat(drafts()).isEmpty();
    }

    @ParameterizedTest
    @MethodSource(Setup.BOTH)
    void aGrowerThatIsPausedOrKilledIsInNobodysWayAndDestroysNothing(Setup setup) throws IOException {
        try (ChildJvm creator = setup.start(Creator.class, directory)) {
            String name = pauseWhileGrowing(creator, "paused");
            assertThat(Creator.serve(directory, name + " large " + LARGE)).isEqualTo(1);
            try (Store store = Store.open(directory.resolve(name));
                    Client client = store.connect()) {
                Table large = store.table("large");
                // A row on each page, for a late write of zeros to hit.
                LongStream.range(0, LARGE >> 14)
                        .forEach(i ->
                                client.transact(tx -> tx.row(large, i << 14).set(Counters.COUNT, 7)));
                creator.resume();
                creator.expect("2");
                assertThat(LongStream.range(0, LARGE >> 14).map(i -> client.get(large, i << 14, Counters.COUNT)))
                        .containsOnly(7L);
            }

            name = pauseWhileGrowing(creator, "killed");
            creator.kill();
            assertThat(Creator.serve(directory, name + " small 1")).isEqualTo(2);
            assertThat(Creator.serve(directory, name + " large " + LARGE)).isEqualTo(1);
            assertThat(Files.size(directory.resolve(name))).isLessThan(LARGE * 32 * 5 / 4);
        }
    }

    /** Creates tables, fewer than a store can hold, and says the number of every hundredth. */
    static final class TableMaker {
        public static void main(String[] arguments) {
            Store store = Store.open(Path.of(arguments[0]));
            for (int number = 0; number < 60_000; number++) {
                table(store, number);
                if (number % 100 == 0) {
                    Parent.say(number);
                }
            }
        }

        /** The long name makes the catalog entry most of the work. */
        static Table table(Store store, int number) {
            return store.table("%0255d".formatted(number), Counters.LAYOUT, 1);
        }
    }

    @ParameterizedTest
    @MethodSource(Setup.BOTH)
    void aKillAmongTableCreationsLeavesEachTableWholeOrAbsent(Setup setup) {
        Path path = directory.resolve("tables.mw");
        int acknowledged;
        try (ChildJvm maker = setup.start(TableMaker.class, path)) {
            maker.expect("0");
            maker.expect("100");
            maker.kill();
            acknowledged = 100 + 100 * maker.remainingLines().size();
        }
        try (Store store = Store.open(path);
                Client client = store.connect()) {
            for (int number = 0; number <= acknowledged + 200; number++) {
                Table table = number <= acknowledged
                        ? store.table("%0255d".formatted(number))
                        : TableMaker.table(store, number);
                assertThat(Counters.increment(client, table))
                        .as("table %d", number)
                        .isEqualTo(1);
            }
        }
    }

    @ParameterizedTest
    @MethodSource(Setup.BOTH)
    void anOpenStoreFollowsGrowthByAnotherProcess(Setup setup) {
        Path path = directory.resolve("store.mw");
        try (Store store = Store.open(path);
                Store viewer = Store.open(path, StoreOptions.defaults().readOnly(true));
                ChildJvm creator = setup.start(Creator.class, directory)) {
            Client client = store.connect();
            Client reader = viewer.connect();
            assertThat(creator.ask("store.mw large 300000")).isEqualTo("1");
            assertThat(Counters.increment(client, store.table("large"))).isEqualTo(2);
            assertThat(Counters.last(reader, viewer.table("large"))).isEqualTo(2);
        }
    }

    /** Returns the request that the creator is in the middle of. */
    private String pauseWithADraft(ChildJvm creator, String prefix) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Path path = directory.resolve(prefix + attempt);
            String request = path.getFileName() + " counter 1";
            creator.send(request);
            if (pausedBetween(creator, () -> !drafts().isEmpty(), () -> Files.exists(path))) {
                return request;
            }
            path.toFile().delete();
        }
        throw new AssertionError("No pause hit the creation of a store");
    }

    /** Returns the request that the writer is in the middle of, for a copy of the snapshot. */
    private String pauseWhileUnpacking(ChildJvm writer, Path packed, String prefix) throws IOException {
        long packedBytes = Files.size(packed);
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            File file = Files.copy(packed, directory.resolve(prefix + attempt)).toFile();
            String request = file.getName() + " counter " + SPARSE;
            writer.send(request);
            if (pausedBetween(writer, () -> !drafts().isEmpty(), () -> file.length() > packedBytes)) {
                return request;
            }
            file.delete();
        }
        throw new AssertionError("No pause hit the unpacking of a snapshot");
    }

    /** Returns the name of a store with a table "small", which the creator is growing for a table "large". */
    private String pauseWhileGrowing(ChildJvm creator, String prefix) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            File file = directory.resolve(prefix + attempt).toFile();
            Creator.serve(directory, file.getName() + " small 1");
            long initial = file.length();
            creator.send(file.getName() + " large " + LARGE);
            if (pausedBetween(creator, () -> file.length() > initial, () -> file.length() > LARGE * 32)) {
                return file.getName();
            }
            file.delete();
        }
        throw new AssertionError("No pause hit the growth of a store");
    }

    /** If the pause comes too late, lets the creator finish its request. */
    private static boolean pausedBetween(ChildJvm creator, BooleanSupplier begun, BooleanSupplier ended) {
        Patience.until("the child has begun", () -> begun.getAsBoolean() || ended.getAsBoolean() || !creator.isAlive());
        creator.pause();
        if (!ended.getAsBoolean()) {
            return true;
        }
        creator.resume();
        creator.expect("1");
        return false;
    }

    private List<String> drafts() {
        return Stream.of(directory.toFile().list())
                .filter(name -> name.endsWith(".creating"))
                .toList();
    }
}
