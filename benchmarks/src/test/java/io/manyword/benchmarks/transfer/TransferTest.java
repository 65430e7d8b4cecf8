package io.manyword.benchmarks.transfer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.Dice;
import io.manyword.benchmarks.transfer.TransferBenchmark.Accounts;
import io.manyword.benchmarks.transfer.TransferBenchmark.Worker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class TransferTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"CHRONICLE_QUEUE", "SQLITE", "AGRONA"})
    void movesMoney(Contender contender) throws IOException {
        try (Bank bank = Bank.open(contender, directory.resolve("bank"), 4, 2)) {
            Teller writer = bank.newTeller();
            Teller reader = bank.newTeller();
            writer.transfer(0, 3, 10);
            writer.transfer(3, 1, 4);

            assertThat(IntStream.range(0, 4).mapToLong(reader::balance)).containsExactly(-10L, 4L, 0L, 6L);
            assertThat(IntStream.range(0, 4).mapToLong(reader::updates)).containsExactly(1L, 1L, 0L, 2L);
        }
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"CHRONICLE_QUEUE", "SQLITE", "AGRONA"})
    void passesTheAuditAfterTwoThreadsAndLeavesNoFile(Contender contender) throws IOException {
        Accounts accounts = open(contender);
        Runnable transfers = () -> {
            Worker worker = new Worker();
            worker.join(accounts);
            for (int i = 0; i < 5_000; i++) {
                new TransferBenchmark().transfer(worker);
            }
        };
        CompletableFuture<Void> other = CompletableFuture.runAsync(transfers);
        transfers.run();
        other.join();

        accounts.auditAndClose();
        assertThat(directory).isEmptyDirectory();
    }

    @ParameterizedTest
    @CsvSource({
        "MANYWORD,UP_FRONT",
        "MANYWORD,LONG_KEYS",
        "MANYWORD,LONG_KEYS_UP_FRONT",
        "MANYWORD,TEXT_KEYS",
        "MANYWORD,JOURNALED",
        "MANYWORD,DURABLE",
        "CHRONICLE_MAP,TEXT_KEYS",
        "LMDB,DURABLE"
    })
    void variantsMoveMoney(Contender contender, Variant variant) throws IOException {
        try (Bank bank = Bank.open(contender, variant, directory.resolve("bank"), 3, 4)) {
            Teller teller = bank.newTeller();
            teller.transfer(0, 2, 4);
            teller.transferAll(new int[] {0, 1}, new int[] {1, 2}, 6);

            assertThat(IntStream.range(0, 3).mapToLong(bank.newTeller()::balance))
                    .containsExactly(-10L, 0L, 10L);
        }
    }

    @Test
    void aPeerRefusesAVariantThatItLacks() {
        assertThatThrownBy(() -> Bank.open(Contender.CHRONICLE_MAP, Variant.DURABLE, directory.resolve("bank"), 3, 4))
                .hasMessageContaining("no variant DURABLE");
    }

    @Test
    void eachRecoveryPassesTheAudit() throws IOException {
        RecoveryBenchmark benchmark = new RecoveryBenchmark();
        benchmark.directory = directory.toString();
        benchmark.commits = 100;
        benchmark.writeJournal();
        for (int i = 0; i < 2; i++) {
            benchmark.loseStore();
            benchmark.recover();
            benchmark.audit();
        }
        benchmark.delete();
        assertThat(directory).isEmptyDirectory();
    }

    @Test
    void auditFailsWhenMoneyAppears() {
        try (ManywordBank bank = new ManywordBank(directory.resolve("bank"), 4, 2)) {
            bank.store.connect().transact(tx -> ManywordBank.post(tx.row(bank.table, 3), 7));

            assertThatThrownBy(() -> Audit.check(bank.newTeller(), 4, 1)).hasMessageContaining("sum to 7");
        }
    }

    @Test
    void trialFailsWhenATransferIsUnaccountedForAndLeavesNoFile() throws IOException {
        Accounts accounts = open(Contender.MANYWORD);
        Worker worker = new Worker();
        worker.join(accounts);
        worker.teller.transfer(0, 1, 5);

        assertThatThrownBy(accounts::auditAndClose).hasMessageContaining("8194 updates, but 8192 were made");
        assertThat(directory).isEmptyDirectory();
    }

    @Test
    void largeTransactionsPassTheAudit() throws IOException {
        TransactionSizeBenchmark benchmark = new TransactionSizeBenchmark();
        benchmark.directory = directory.toString();
        benchmark.read = 100;
        benchmark.written = 64;
        benchmark.open();
        for (int i = 0; i < 50; i++) {
            benchmark.transact();
        }
        benchmark.auditAndClose();
        assertThat(directory).isEmptyDirectory();
    }

    @Test
    void picksEveryPairOfDistinctAccountsAndNoOther() {
        Dice dice = new Dice(1);
        Set<List<Integer>> pairs = new HashSet<>();
        for (int i = 0; i < 200; i++) {
            int from = dice.below(3);
            pairs.add(List.of(from, dice.belowExcept(3, from)));
        }
        assertThat(pairs)
                .containsOnly(List.of(0, 1), List.of(0, 2), List.of(1, 0), List.of(1, 2), List.of(2, 0), List.of(2, 1));
    }

    private Accounts open(Contender contender) throws IOException {
        Accounts accounts = new Accounts();
        accounts.contender = contender;
        accounts.rows = 8;
        accounts.slots = 4;
        accounts.directory = directory.toString();
        accounts.open();
        return accounts;
    }
}
