package io.manyword.jvm;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Store;
import io.manyword.StoreFullException;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.memory.Access;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A journal with default options on a private tmpfs of 64 MB. Each step is a JVM that ends without closing the store. */
@EnabledOnOs(OS.LINUX)
class SmallJournalDiskTest {
    private static final String MOUNT = "mount -t tmpfs -o size=64m journal \"$0\"";

    @TempDir
    Path directory;

    static final class Service {
        private static final Layout LAYOUT = Layout.parse("count:long, filler:bytes(8000)");
        private static final LongField COUNT = LAYOUT.longField("count");
        private static final int ROWS = 300;
        private static final int WRITERS = 3;
        private static final int COMMITS_IN_A_MEGABYTE = 125;
        private static final Logger LOG = Logger.getLogger("io.manyword");

        private final Path disk;
        private final Store store;
        private final Table table;

        Service(Path directory) {
            disk = directory.resolve("disk");
            store = Store.open(
                    directory.resolve("store.mw"), StoreOptions.defaults().journal(disk.resolve("journal")));
            table = store.table("table", LAYOUT, ROWS);
        }

        public static void main(String[] arguments) throws IOException {
            Path directory = Path.of(arguments[0]);
            String step = arguments[1];
            LOG.setLevel(Level.OFF);
            if (step.equals("recover")) {
                Files.delete(directory.resolve("store.mw"));
            }
            Service service = new Service(directory);
            if (step.equals("outgrow")) {
                service.outgrowTheDiskAndShrink();
            }
            service.write(step.equals("start") ? 150 : 30);
            if (step.equals("restart")) {
                // The journal has spent its reserve, and needs room for a new one before the disk can fill again.
                Files.delete(service.disk.resolve("filler"));
                service.write(30);
            }
            if (step.equals("recover")) {
                service.outliveAHopelessDisk();
            }
            Parent.say(step + " " + service.total() / COMMITS_IN_A_MEGABYTE);
            service.fillDisk();
            Runtime.getRuntime().halt(0);
        }

        private void write(int megabytes) {
            IntStream.range(0, WRITERS)
                    .mapToObj(writer -> CompletableFuture.runAsync(
                            () -> commit(megabytes * COMMITS_IN_A_MEGABYTE / WRITERS),
                            task -> new Thread(task).start()))
                    .toList()
                    .forEach(CompletableFuture::join);
            store.sync();
        }

        private void commit(int times) {
            try (Client client = store.connect()) {
                for (int i = 0; i < times; i++) {
                    int row = i % ROWS;
                    client.transact(tx -> tx.row(table, row).add(COUNT, 1));
                }
            }
        }

        private void outgrowTheDiskAndShrink() {
            Table large = store.table("large", LAYOUT, 70 * COMMITS_IN_A_MEGABYTE);
            try (Client client = store.connect()) {
                for (long i = 0; i < large.size(); i++) {
                    long row = i;
                    client.transact(tx -> tx.row(large, row).add(COUNT, 1));
                }
            } catch (StoreFullException e) {
                Parent.say("full");
            }
            store.drop("large");
        }

        /** Another program takes all the room that the journal frees, until commits fail. Then it gives it back. */
        private void outliveAHopelessDisk() throws IOException {
            long before = total();
            int made = 0;
            try {
                for (; made < 30 * COMMITS_IN_A_MEGABYTE; made++) {
                    fillDisk();
                    commit(1);
                }
            } catch (StoreFullException e) {
                Parent.say("full");
            }
            Files.delete(disk.resolve("filler"));
            commit(30 * COMMITS_IN_A_MEGABYTE - made);
            store.sync();
            Parent.say(total() - before);
        }

        private void fillDisk() {
            try (OutputStream filler = Files.newOutputStream(
                    disk.resolve("filler"), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
                while (true) {
                    filler.write(new byte[1 << 16]);
                }
            } catch (IOException full) {
                // That was the aim.
            }
        }

        private long total() {
            try (Client client = store.connect()) {
                return IntStream.range(0, ROWS)
                        .mapToLong(row -> client.get(table, row, COUNT))
                        .sum();
            }
        }
    }

    @Test
    void neverFillsByItselfAndGoesOnWhenAnotherProgramFillsIt() throws IOException {
        try (ChildJvm child = onSmallDisk("start", "restart", "recover")) {
            child.expect("start 150");
            child.expect("restart 210");
            child.expect("full");
            child.expect("3750");
            child.expect("recover 270");
            child.finish();
        }
    }

    @Test
    void goesOnOnceAStoreThatOutgrewItHasShrunk() throws IOException {
        try (ChildJvm child = onSmallDisk("outgrow")) {
            child.expect("full");
            child.expect("outgrow 30");
            child.finish();
        }
    }

    private ChildJvm onSmallDisk(String... steps) throws IOException {
        String disk = Files.createDirectory(directory.resolve("disk")).toString();
        assumeTrue(Commands.succeeds("unshare", "-m", "sh", "-c", MOUNT, disk), "This needs a private mount");
        String script = MOUNT + " && \"$@\" " + String.join(" && \"$@\" ", steps);
        List<String> command = new ArrayList<>(List.of("unshare", "-m", "sh", "-c", script, disk));
        command.addAll(ChildJvm.java(Jdk.current(), Access.RAW));
        command.addAll(List.of(Service.class.getName(), directory.toString()));
        return ChildJvm.start(command);
    }
}
