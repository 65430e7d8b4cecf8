package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.manyword.memory.Access;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.agrona.concurrent.IdleStrategy;
import org.junit.jupiter.api.Test;

class StoreOptionsTest extends StoreFixture {
    @Test
    void theKindOfAccessFollowsTheJvmsFlags() {
        assertThat(Access.fastest()).hasToString(System.getProperty("expected.access", "RAW"));
    }

    @Test
    void aChangeMakesACopyThatKeepsTheOtherSettings() {
        StoreOptions original = options().allowNetworkFileSystem(true).preTouch(true);
        StoreOptions changed = original.readOnly(true).clientSlots(3).maxReadRows(5);
        assertThat(original.forStorage().isReadOnly()).isFalse();
        assertThat(options().forStorage().allowsNetworkFileSystem()).isFalse();
        assertThat(List.of(
                        changed.forStorage().isReadOnly(),
                        changed.forStorage().preTouches(),
                        changed.forStorage().allowsNetworkFileSystem()))
                .containsOnly(true);
    }

    @Test
    void eachLimitHasARange() {
        checkRange("clientSlots", options()::clientSlots, 1024);
        checkRange("maxWrittenRows", options()::maxWrittenRows, 250_000);
        checkRange("maxReadRows", options()::maxReadRows, 1_500_000);
    }

    @Test
    void aJoinerGetsTheStoredLimitsAndMayNotAskForMore() {
        assertThat(open("bank.mw", options().clientSlots(1).maxWrittenRows(1)).limits())
                .isEqualTo(store.limits());
        assertRefused(
                MismatchException.class, () -> open("bank.mw", options().clientSlots(65)), "clientSlots 64, but 65");
        open("small.mw", options().maxWrittenRows(64).maxReadRows(1024));
        assertRefused(MismatchException.class, () -> open("small.mw", options().maxWrittenRows(65)), "Rows 64, but 65");
        assertRefused(MismatchException.class, () -> open("small.mw", options().maxReadRows(1025)), "1024, but 1025");
    }

    @Test
    void readOnlyModeReadsLiveDataWithoutASlot() {
        Store full = open("full.mw", options().clientSlots(1));
        Client writer = full.connect();
        Store viewer = open("full.mw", options().readOnly(true));
        Client reader = viewer.connect();
        Table table = full.table("later", ACCOUNT, 100_000);
        writer.transact(tx -> increment(tx, table, 99_998, 100_000));

        Table viewed = viewer.table("later");
        assertThat(viewer.isReadOnly()).isTrue();
        assertThat(reader.computeLong(tx -> sum(tx, viewed, 99_990, 100_000))).isEqualTo(2);
    }

    @Test
    void readOnlyModeWritesAndCreatesNothing() throws IOException {
        client.transact(tx -> increment(tx, accounts, 0, 1));
        store.close();
        Files.delete(directory.resolve("bank.mw.lock"));
        Map<Path, String> before = Refusals.fingerprints(directory);

        StoreOptions readOnly = options().readOnly(true).preTouch(true);
        try (Store viewer = Store.open(path, readOnly);
                Client reader = viewer.connect()) {
            Table table = viewer.table("accounts", ACCOUNT, ROWS);
            assertThat(reader.get(table, 0, BALANCE)).isEqualTo(1);
            assertRefused(
                    IllegalStateException.class, () -> reader.transact(tx -> increment(tx, table, 0, 1)), "read-only");
            assertRefused(NoSuchElementException.class, () -> viewer.table("new", ACCOUNT, 1), "read-only");
        }
        assertRefused(UncheckedIOException.class, () -> open("absent.mw", readOnly), "none is to be created");
        assertThat(Refusals.fingerprints(directory)).isEqualTo(before);
    }

    @Test
    void preTouchMakesEveryPageResident() throws IOException {
        assumeTrue(Files.exists(Path.of("/proc/self/smaps")), "Only Linux tells what is resident");
        open("touched.mw", options().preTouch(true)).table("t", ACCOUNT, 300_000);
        open("lazy.mw", options()).table("t", ACCOUNT, 300_000);
        // The last page before the growth is mapped twice.
        assertThat(residentBytes("touched.mw")).isEqualTo(Files.size(directory.resolve("touched.mw")) + (1 << 20));
        assertThat(residentBytes("lazy.mw")).isLessThan(Files.size(directory.resolve("lazy.mw")));
    }

    @Test
    void theIdleStrategyRunsBetweenAttempts() {
        CountingIdleStrategy strategy = new CountingIdleStrategy();
        Store second = open("bank.mw", options().idleStrategy(() -> strategy));
        Table table = second.table("accounts");
        AtomicInteger attempts = new AtomicInteger();
        second.connect().transact(tx -> {
            increment(tx, table, 0, 1);
            if (attempts.incrementAndGet() == 1) {
                client.transact(rival -> increment(rival, accounts, 0, 1));
            }
        });
        assertThat(strategy.idles).isEqualTo(1);
        assertThat(balance(0)).isEqualTo(2);
    }

    private long residentBytes(String name) throws IOException {
        String file = directory.resolve(name).toRealPath().toString();
        long kibibytes = 0;
        boolean ofFile = false;
        for (String line : Files.readAllLines(Path.of("/proc/self/smaps"))) {
            ofFile |= line.endsWith(file);
            if (ofFile && line.startsWith("Rss:")) {
                kibibytes += Long.parseLong(line.replaceAll("\\D", ""));
                ofFile = false;
            }
        }
        return kibibytes * 1024;
    }

    private void checkRange(String name, IntFunction<StoreOptions> option, int max) {
        assertThat(open(name, option.apply(max)).connect()).isNotNull();
        Stream.of(-1, 0, max + 1).forEach(value -> assertThatIllegalArgumentException()
                .isThrownBy(() -> option.apply(value))
                .withMessage("%s must be from 1 to %d, but is %d.", name, max, value));
    }

    private static final class CountingIdleStrategy implements IdleStrategy {
        int idles;

        @Override
        public void idle(int workCount) {
            idle();
        }

        @Override
        public void idle() {
            idles++;
        }

        @Override
        public void reset() {}
    }
}
