package io.manyword.jvm.register;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Register;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.jvm.Parent;
import io.manyword.jvm.Patience;
import io.manyword.memory.Access;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegisterAcrossJvmsTest {
    private static final int KILLS = 4;
    private static final int STORES_BETWEEN_FAULTS = 3_000;
    private static final int STORES_PER_REPORT = 256;

    /** Increments its own count until it is killed. Nobody else does, so it knows what each load must show. */
    static final class Writer {
        public static void main(String[] arguments) {
            int writer = Integer.parseInt(arguments[1]);
            Store store = Store.open(Path.of(arguments[0]));
            Client client = store.connect();
            Register register = store.register("tally");
            long count = Tally.count(register.read(client), writer);
            Parent.say(count);
            // Its output breaks if the test's JVM dies first.
            while (!System.out.checkError()) {
                for (long report = count + STORES_PER_REPORT; count < report; ) {
                    Row row = register.loadLinked(client);
                    if (Tally.count(row, writer) != count) {
                        throw new AssertionError("Writer " + writer + " has stored " + count + " times: " + row);
                    }
                    Tally.increment(row, writer);
                    count += register.storeConditional(client, row) ? 1 : 0;
                }
                Parent.say(count);
            }
        }
    }

    @TempDir
    Path directory;

    /** There is no spare slot, so each new writer takes over the dead one's, and six stores overtake a reader. */
    @Test
    void noValueIsTornAndNoIncrementLostThroughKillsAndPauses() {
        Path path = directory.resolve("tally.mw");
        try (Store store = Store.open(path, StoreOptions.defaults().clientSlots(Tally.WRITERS + 1));
                Client client = store.connect();
                Store readOnly = Store.open(path, StoreOptions.defaults().readOnly(true));
                Client viewer = readOnly.connect()) {
            Register register = store.register("tally", Tally.LAYOUT);
            Register view = readOnly.register("tally");
            LongSupplier total = () -> Math.min(checkedTotal(register, client), checkedTotal(view, viewer));
            try (ChildJvm steady = ChildJvm.start(Jdk.current(), Access.VAR_HANDLE, Writer.class, path, 0)) {
                steady.expect("0");
                long count = 0;
                for (int kill = 0; kill < KILLS; kill++) {
                    Access access = Access.values()[kill % Access.values().length];
                    try (ChildJvm victim = ChildJvm.start(Jdk.newest(), access, Writer.class, path, 1)) {
                        victim.expect(Long.toString(count));
                        awaitStores(total);
                        ChildJvm paused = kill % 4 < 2 ? steady : victim;
                        paused.pause();
                        awaitStores(total);
                        paused.resume();
                        awaitStores(total);
                        victim.kill();
                        long reported = victim.remainingLines().stream()
                                .mapToLong(Long::parseLong)
                                .max()
                                .orElse(count);
                        count = Tally.count(register.read(client), 1);
                        assertThat(count).isBetween(reported, reported + STORES_PER_REPORT);
                    }
                }
                assertThat(count).isPositive();
                assertThat(steady.isAlive()).isTrue();
            }
        }
    }

    @Test
    void callsAllocateNothingAfterTheFirst() {
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        try (Store store = Store.open(directory.resolve("tally.mw"));
                Client client = store.connect()) {
            Register register = store.register("tally", Tally.LAYOUT);
            int rounds = 5_000;
            long allocated = 0;
            // The first pass links the call sites.
            for (int pass = 0; pass < 2; pass++) {
                long before = threads.getCurrentThreadAllocatedBytes();
                for (int i = 0; i < rounds; i++) {
                    Row row = register.loadLinked(client);
                    register.versionOf(register.read(client));
                    register.validate(client);
                    register.storeConditional(client, row);
                    register.update(client, copy -> Tally.increment(copy, 0));
                }
                allocated = threads.getCurrentThreadAllocatedBytes() - before;
            }
            assertThat(register.version(client)).isEqualTo(4L * rounds);
            // Compiling a method can allocate a little on this thread, once.
            assertThat(allocated / rounds).isZero();
        }
    }

    private static void awaitStores(LongSupplier total) {
        long target = total.getAsLong() + STORES_BETWEEN_FAULTS;
        Patience.until("the total is " + target, () -> {
            // Reading without a break makes it likely that the reader is descheduled in a copy.
            for (int i = 0; i < 500; i++) {
                total.getAsLong();
            }
            return total.getAsLong() >= target;
        });
    }

    private static long checkedTotal(Register register, Client client) {
        Row row = register.read(client);
        long total = Tally.checkedTotal(row);
        if (register.versionOf(row) != total) {
            throw new AssertionError("Version " + register.versionOf(row) + " holds " + total + " increments");
        }
        return total;
    }
}
