package io.manyword.benchmarks.run;

import static io.manyword.benchmarks.Contender.CHRONICLE_MAP;
import static io.manyword.benchmarks.Contender.LMDB;
import static io.manyword.benchmarks.Contender.MANYWORD;
import static io.manyword.benchmarks.Contender.MANYWORD_NO_FLAGS;
import static io.manyword.benchmarks.Contender.SEQUENCE_LOCK;

import io.manyword.benchmarks.index.BookBenchmark;
import io.manyword.benchmarks.index.IndexBenchmark;
import io.manyword.benchmarks.register.RegisterBenchmark;
import io.manyword.benchmarks.transfer.OpenBenchmark;
import io.manyword.benchmarks.transfer.RecoveryBenchmark;
import io.manyword.benchmarks.transfer.TransactionSizeBenchmark;
import io.manyword.benchmarks.transfer.TransferBenchmark;
import io.manyword.benchmarks.transfer.Variant;
import java.util.List;
import java.util.stream.Stream;

/** Everything that can be run. */
final class Comparisons {
    /** The JMH parameter that names a file of order flow. */
    static final String MESSAGES = "messages";

    private Comparisons() {}

    static List<Comparison> all() {
        return Stream.of(
                        tables(),
                        keyed(),
                        PairComparisons.all(),
                        WideComparisons.all(),
                        MapComparisons.all(),
                        QueueComparisons.all(),
                        indexes(),
                        TpccComparisons.all(),
                        ValueComparisons.all(),
                        scaling(),
                        persistence(),
                        ViewComparisons.all(),
                        AlterComparisons.all(),
                        LatencyComparisons.all(),
                        StartComparisons.all(),
                        FeedComparisons.all(),
                        PrimitiveComparisons.all(),
                        registers(2),
                        registers(8),
                        registers(64),
                        registers(512))
                .flatMap(List::stream)
                .toList();
    }

    private static List<Comparison> tables() {
        return List.of(
                transfer("transfer", "1 thread, 1,024 rows")
                        .quick(MANYWORD, CHRONICLE_MAP, LMDB, SEQUENCE_LOCK)
                        .among(MANYWORD, CHRONICLE_MAP, LMDB, SEQUENCE_LOCK),
                transfer("transfer-no-flags", "1 thread, 1,024 rows, Manyword with no JVM flags")
                        .quick(MANYWORD_NO_FLAGS, CHRONICLE_MAP)
                        .among(MANYWORD_NO_FLAGS, CHRONICLE_MAP, LMDB, SEQUENCE_LOCK),
                transfer("transfer-flag", "1 thread, 1,024 rows, with no JVM flag and with one")
                        .onTouchedHeap()
                        .among(MANYWORD_NO_FLAGS, MANYWORD),
                transfer("transfer-million", "1 thread, 1 million rows")
                        .quick(MANYWORD, SEQUENCE_LOCK)
                        .with("rows", 1_000_000)
                        .among(MANYWORD, CHRONICLE_MAP, LMDB, SEQUENCE_LOCK),
                transfer("transfer-contended", "2 threads, 8 rows")
                        .quick(MANYWORD, CHRONICLE_MAP)
                        .threads(2)
                        .with("rows", 8)
                        .among(MANYWORD, CHRONICLE_MAP, LMDB, SEQUENCE_LOCK),
                transfer("transfer-8-threads", "8 threads, 1,024 rows")
                        .quick(MANYWORD, CHRONICLE_MAP, LMDB, SEQUENCE_LOCK)
                        .threads(8)
                        .among(MANYWORD, CHRONICLE_MAP, LMDB, SEQUENCE_LOCK),
                new Comparison("read-field", "Read of one field, 1,024 rows", TransferBenchmark.class, "readField")
                        .quick(MANYWORD, SEQUENCE_LOCK)
                        .among(MANYWORD, CHRONICLE_MAP, LMDB, SEQUENCE_LOCK));
    }

    private static List<Comparison> keyed() {
        return List.of(
                transfer("keyed-transfer", "1 thread, 1,024 long keys")
                        .with("variant", Variant.LONG_KEYS)
                        .quick(MANYWORD, CHRONICLE_MAP)
                        .among(MANYWORD, CHRONICLE_MAP),
                transfer("keyed-transfer-million", "1 thread, 1 million long keys")
                        .with("variant", Variant.LONG_KEYS)
                        .with("rows", 1_000_000)
                        .quick(MANYWORD, CHRONICLE_MAP)
                        .among(MANYWORD, CHRONICLE_MAP),
                transfer("keyed-transfer-text", "1 thread, 1,024 text keys of 16 characters")
                        .with("variant", Variant.TEXT_KEYS)
                        .among(MANYWORD, CHRONICLE_MAP),
                new Comparison("keyed-read", "Read of one field, 1,024 long keys", TransferBenchmark.class, "readField")
                        .with("variant", Variant.LONG_KEYS)
                        .quick(MANYWORD, CHRONICLE_MAP)
                        .among(MANYWORD, CHRONICLE_MAP));
    }

    private static List<Comparison> indexes() {
        return List.of(
                new Comparison(
                                "index-book",
                                "Order book replay, with both best prices read in each transaction",
                                BookBenchmark.class,
                                "replay")
                        .with(MESSAGES, BookBenchmark.MADE_UP)
                        .among(MANYWORD, LMDB),
                new Comparison("index-scan", "Scan of 100 rows among 1 million", IndexBenchmark.class, "scan")
                        .among(MANYWORD, LMDB),
                new Comparison(
                                "index-update",
                                "Insert or removal with one index, 1 million rows",
                                IndexBenchmark.class,
                                "insertOrRemove")
                        .among(MANYWORD, LMDB));
    }

    private static List<Comparison> persistence() {
        return List.of(
                transfer("journal", "1 thread, 1,024 rows, by journal")
                        .entry("No journal", "variant", Variant.PLAIN)
                        .entry("Journal, no sync", "variant", Variant.JOURNALED),
                durable("durable", "1 thread"),
                durable("durable-8-threads", "8 threads").threads(8),
                new Comparison("open", "Opening a store, reading a row and closing", OpenBenchmark.class, "open")
                        .measuring(Measure.DURATION)
                        .varying("rows", 1_000_000, 10_000_000),
                new Comparison("recovery", "Recovery of 1,024 rows from a journal", RecoveryBenchmark.class, "recover")
                        .measuring(Measure.DURATION)
                        .varying("commits", 100_000, 1_000_000));
    }

    private static Comparison durable(String name, String title) {
        return transfer(name, "synced to disk, " + title + ", 1,024 rows")
                .with("variant", Variant.DURABLE)
                .onDisk()
                .among(MANYWORD, LMDB);
    }

    private static List<Comparison> scaling() {
        return List.of(
                transaction("scale-written", "by rows written").varying("written", 2, 8, 64),
                transaction("scale-read", "by rows read, none written").varying("read", 10, 100, 1_000),
                transaction("scale-read-write", "by rows read, 2 more written")
                        .with("written", 2)
                        .varying("read", 10, 100, 1_000),
                transaction("scale-large-written", "by rows written, among 1 million")
                        .with("accounts", 1 << 20)
                        .varying("written", 1_000, 10_000, 100_000),
                transaction("scale-large-read", "by rows read, among 1 million, 2 more written")
                        .with("accounts", 1 << 20)
                        .with("written", 2)
                        .varying("read", 10_000, 100_000, 1_000_000),
                transfer("scale-slots", "1 thread, 1,024 rows, by client slots").varying("slots", 64, 1_024));
    }

    private static List<Comparison> registers(int words) {
        return List.of(
                register("read", "read", words, "read"),
                register("update", "load-linked and store-conditional", words, "update"),
                register("tail", "read beside a writer that never rests", words, "readBesideWriter")
                        .threads(2)
                        .measuring(Measure.READER_LATENCY));
    }

    private static Comparison register(String name, String title, int words, String method) {
        return new Comparison(
                        "register-" + name + "-" + words,
                        "Register of " + words + " words, " + title,
                        RegisterBenchmark.class,
                        method)
                .with("words", words)
                .among(MANYWORD, CHRONICLE_MAP, SEQUENCE_LOCK);
    }

    private static Comparison transfer(String name, String title) {
        return new Comparison(name, "Transfer, " + title, TransferBenchmark.class, "transfer");
    }

    private static Comparison transaction(String name, String title) {
        return new Comparison(name, "Transaction, " + title, TransactionSizeBenchmark.class, "transact");
    }
}
