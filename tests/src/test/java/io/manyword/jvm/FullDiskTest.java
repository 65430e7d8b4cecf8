package io.manyword.jvm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.StoreFullException;
import io.manyword.Table;
import io.manyword.memory.Access;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A limit on the size of files stands in for a disk that fills up during a write. */
class FullDiskTest {
    @TempDir
    Path directory;

    /** Says how each step ends. */
    static final class Filler {
        private static final Layout WIDE = Layout.parse("count:long, filler:bytes(60000)");

        public static void main(String[] arguments) {
            attempt(() -> {
                try (Store store = Store.open(Path.of(arguments[0]))) {
                    fill(store);
                }
            });
        }

        private static void fill(Store store) {
            Client client = store.connect();
            Table wide = store.table("wide", WIDE, 30);
            Parent.say(Counters.increment(store));
            attempt(() -> store.table("large", Counters.LAYOUT, 1_000_000));
            // Its commit needs a spare buffer for each row.
            attempt(() -> client.transact(
                    tx -> IntStream.range(0, 30).forEach(i -> tx.row(wide, i).add(WIDE.longField("count"), 1))));
            Parent.say(client.computeLong(tx -> tx.row(wide, 0).add(WIDE.longField("count"), 1)));
        }

        private static void attempt(Runnable step) {
            try {
                step.run();
                Parent.say("done");
            } catch (StoreFullException e) {
                Parent.say(e.getMessage());
            }
        }
    }

    @ParameterizedTest
    @MethodSource(Setup.BOTH)
    void failedGrowthIsReportedAndLosesNothing(Setup setup) {
        Path path = directory.resolve("store.mw");
        try (ChildJvm child = startWithLimit(2500, setup, path)) {
            child.expect("1");
            for (int failure = 0; failure < 2; failure++) {
                assertThat(child.readLine()).contains(path + " cannot grow", "more bytes are needed", "are free");
            }
            child.expect("1");
            child.expect("done");
            child.finish();
        }
        try (Store store = Store.open(path);
                Client client = store.connect()) {
            assertThat(Counters.increment(store)).isEqualTo(2);
            assertThat(Counters.increment(client, store.table("large", Counters.LAYOUT, 100_000)))
                    .isEqualTo(1);
        }
    }

    @ParameterizedTest
    @MethodSource(Setup.BOTH)
    void failedCreationIsReportedAndLeavesNoFile(Setup setup) {
        Path path = directory.resolve("store.mw");
        try (ChildJvm child = startWithLimit(1000, setup, path)) {
            assertThat(child.readLine()).contains(path + " cannot be created", "2097152 bytes are needed", "are free");
            child.finish();
        }
        assertThat(directory).isEmptyDirectory();
    }

    @Test
    void failedUnpackingIsExplainedAndClearsAwayWhatKilledWritersLeft() throws IOException {
        Path packed = Files.createDirectory(directory.resolve("backups")).resolve("packed.mw");
        try (Store store = Store.open(directory.resolve("store.mw"))) {
            store.table("large", Counters.LAYOUT, 150_000);
            store.snapshot(packed);
        }
        Path original = Files.copy(packed, directory.resolve("original.mw"));
        Files.createFile(Path.of(packed + ".0123456789abcdef.creating"));
        try (ChildJvm child = startWithLimit(2500, new Setup(Jdk.current(), Access.RAW), packed)) {
            assertThat(child.readLine()).contains(packed + " is a packed snapshot", "ulimit -f", "open it read-only");
            child.finish();
        }
        assertThat(Files.mismatch(packed, original)).isEqualTo(-1);
        assertThat(packed.getParent().toFile().list()).containsExactly("packed.mw");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aStoreHasNoHolesThatAFullDiskCouldFaultOn() throws IOException {
        Path path = directory.resolve("store.mw");
        Path zeros = Files.write(directory.resolve("zeros"), new byte[1 << 20]);
        assumeTrue(allocatedBytes(zeros) >= 1 << 20, "This file system does not store zeros");
        try (Store store = Store.open(path)) {
            store.table("large", Counters.LAYOUT, 300_000);
        }
        assertThat(allocatedBytes(path)).isGreaterThanOrEqualTo(Files.size(path));
    }

    private static long allocatedBytes(Path file) {
        try (ChildJvm stat = ChildJvm.start(List.of("stat", "-c", "%b %B", file.toString()))) {
            String[] blocksAndSize = stat.readLine().split(" ");
            return Long.parseLong(blocksAndSize[0]) * Long.parseLong(blocksAndSize[1]);
        }
    }

    private static ChildJvm startWithLimit(int kibibytes, Setup setup, Path path) {
        List<String> command =
                new ArrayList<>(List.of("bash", "-c", "ulimit -f " + kibibytes + " && exec \"$@\"", "-"));
        command.addAll(setup.jdk().command(ChildJvm.options(setup.access()), Filler.class, List.of(path.toString())));
        return ChildJvm.start(command);
    }
}
