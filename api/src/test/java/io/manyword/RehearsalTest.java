package io.manyword;

import static io.manyword.StoreFixture.ACCOUNT;
import static io.manyword.StoreFixture.BALANCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RehearsalTest {
    private final List<Path> files = new ArrayList<>();
    private final AtomicLong commits = new AtomicLong();

    private Function<Store, Runnable> depositor(boolean durably) {
        return store -> {
            files.add(Path.of(store.toString()));
            Table accounts = store.table("accounts", ACCOUNT, 1);
            Client client = store.connect();
            return () -> {
                if (durably) {
                    client.transactDurably(tx -> tx.row(accounts, 0).add(BALANCE, 1));
                } else {
                    client.transact(tx -> tx.row(accounts, 0).add(BALANCE, 1));
                }
                commits.incrementAndGet();
            };
        };
    }

    private void checkNoFileIsLeft() {
        assertThat(files).isNotEmpty().allSatisfy(file -> assertThat(file.getParent())
                .doesNotExist());
    }

    @Test
    void runsEveryOperationAtLeastOnceOnOneStore() throws InterruptedException {
        Rehearsal.run(Duration.ZERO, depositor(false));

        assertThat(files).hasSize(3).containsOnly(files.get(0));
        assertThat(commits).hasValueGreaterThanOrEqualTo(3);
        checkNoFileIsLeft();
    }

    @Test
    void hasAJournalIfAskedTo() throws InterruptedException {
        Rehearsal.runWithJournal(Duration.ZERO, depositor(true));

        assertThat(commits).hasValueGreaterThanOrEqualTo(3);
        checkNoFileIsLeft();
    }

    @Test
    void endsWithWhatAnOperationThrows() {
        assertThatThrownBy(() -> Rehearsal.run(Duration.ofHours(1), depositor(true)))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("journal");
        checkNoFileIsLeft();
    }

    @Test
    void endsAtAnInterrupt() {
        assertThatThrownBy(() ->
                        Rehearsal.run(Duration.ofHours(1), depositor(false).andThen(operation -> {
                            if (files.size() == 3) {
                                Thread.currentThread().interrupt();
                            }
                            return operation;
                        })))
                .isInstanceOf(InterruptedException.class);
        checkNoFileIsLeft();
    }

    @Test
    void interruptReachesTheOperationsAndWaitsForThem() {
        Thread caller = Thread.currentThread();
        CountDownLatch never = new CountDownLatch(1);
        AtomicLong begun = new AtomicLong();
        AtomicLong ended = new AtomicLong();
        try {
            assertThatThrownBy(() -> Rehearsal.run(Duration.ZERO, store -> () -> {
                        if (begun.incrementAndGet() == 3) {
                            caller.interrupt();
                        }
                        assertThatThrownBy(never::await).isInstanceOf(InterruptedException.class);
                        store.table("accounts", ACCOUNT, 1);
                        ended.incrementAndGet();
                    }))
                    .isInstanceOf(InterruptedException.class);
            assertThat(ended).hasValue(3);
        } finally {
            never.countDown();
        }
    }

    @Test
    void deletesOnlyWhatAKilledRehearsalLeftLongAgo(@TempDir Path temporary) throws IOException {
        Path own = Files.createDirectory(temporary.resolve("manyword-rehearsal-1"));
        Path recent = Files.createDirectory(temporary.resolve("manyword-rehearsal-2"));
        Path killed = Files.createDirectory(temporary.resolve("manyword-rehearsal-3"));
        Path foreign = Files.createDirectory(temporary.resolve("manyword-rehearsal-notes"));
        Path link = Files.createSymbolicLink(temporary.resolve("manyword-rehearsal-4"), foreign);
        for (Path old : List.of(killed, foreign)) {
            Files.createFile(old.resolve("scratch.mw"));
            Files.setLastModifiedTime(old, FileTime.from(Instant.now().minus(Duration.ofDays(2))));
        }

        Rehearsal.deleteLeftoversBeside(own);

        assertThat(killed).doesNotExist();
        assertThat(List.of(own, recent, link.resolve("scratch.mw"))).allMatch(Files::exists);
    }

    @Test
    void refusesATimeOutOfRange() {
        for (Duration time : List.of(Duration.ofNanos(-1), Duration.ofDays(1_000_000))) {
            assertThatThrownBy(() -> Rehearsal.run(time, depositor(false))).hasMessageContaining("an hour");
        }
        assertThat(files).isEmpty();
    }
}
