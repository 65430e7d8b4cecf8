package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Store;
import io.manyword.StoreOptions;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Inspects a store while another process moves money in it. */
class LiveWriterTest extends CommandTestBase {
    private static final int ACCOUNTS = 5_000;

    private Child writer;

    /** Each commit takes one from account 0 and gives it to another. The second client stays idle. */
    static final class Writer {
        private Writer() {}

        public static void main(String[] arguments) {
            Layout layout = Layout.parse("n:long");
            LongField balance = layout.longField("n");
            try (Store store =
                            Store.open(Path.of("a.mw"), StoreOptions.defaults().journal(Path.of("journal")));
                    Client client = store.connect();
                    Client idle = store.connect()) {
                KeyedTable table = store.keyedTable("t", KeyType.LONG, layout);
                for (long key = 0; key < ACCOUNTS; key++) {
                    table.put(client, key, layout.newRow());
                }
                store.sync();
                System.out.println("ready with " + table.size(idle));
                ProcessHandle parent = ProcessHandle.current().parent().orElseThrow();
                for (long turn = 0; parent.isAlive(); turn++) {
                    long payee = 1 + turn * 997 % (ACCOUNTS - 1);
                    client.transact(transaction -> {
                        transaction.upsert(table, 0).add(balance, -1);
                        transaction.upsert(table, payee).add(balance, 1);
                    });
                    LockSupport.parkNanos(10_000);
                }
            }
        }
    }

    @BeforeEach
    void startWriter() throws Exception {
        writer = Child.start(
                directory, Map.of(), Child.java("-cp", System.getProperty("java.class.path"), Writer.class.getName()));
        Child.await(
                "the writer",
                () -> writer.out().contains("ready") || !writer.process().isAlive());
        assertThat(writer.process().isAlive()).as(writer.err()).isTrue();
    }

    @AfterEach
    void stopWriter() throws InterruptedException {
        writer.close();
        writer.process().waitFor();
    }

    @Test
    void infoAndTopShowItsClients() throws Exception {
        String process = "process: " + writer.process().pid();
        assertThat(run(0, "info @a.mw")).contains("clients: 2", process + "; state: connected; commits: 0;");

        String top = run(0, "top @a.mw --count 2 --millis 300 --json")
                .lines()
                .toList()
                .get(1);
        assertThat(numbers(top, "\"slot\":(\\d+)")).hasSize(2);
        List<Long> rates = numbers(top, "\"commitsPerSecond\":(\\d+)");
        assertThat(rates.get(0)).isPositive();
        assertThat(rates.subList(1, 3)).containsOnlyOnce(0L);

        stopWriter();
        assertThat(run(0, "info @a.mw")).contains(process + "; state: connected, unseen");
        assertThat(run(0, "top @a.mw --count 1 --millis 1")).containsPattern("all +0.0 +0.0 +0.0 +[1-9]");
    }

    @Test
    void watchAndExportSeeWholeCommits() {
        List<Long> row = numbers(run(0, "watch @a.mw t 0 --count 10 --millis 30"), "n: -?(\\d+)");
        assertThat(row).hasSizeGreaterThan(1).isSorted().doesNotHaveDuplicates();

        String feed = run(0, "watch @a.mw t --count 3 --millis 400 --json");
        List<Long> paid = numbers(feed, "\"key\":0,\"row\":\\{\"n\":-(\\d+)");
        assertThat(paid).isNotEmpty().isSorted().doesNotHaveDuplicates().hasSize((int)
                feed.lines().count());
        assertThat(paid.get(paid.size() - 1) - paid.get(0))
                .as("no commit is missed")
                .isEqualTo(paid.size() - 1);

        for (int round = 0; round < 3; round++) {
            List<Long> balances = numbers(run(0, "export @a.mw t"), ",(-?\\d+)");
            assertThat(balances).hasSize(ACCOUNTS).anyMatch(balance -> balance < 0);
            assertThat(balances.stream().mapToLong(Long::longValue).sum()).isZero();
        }
        assertThat(run(0, "verify @a.mw")).contains("sound: true");
        assertThat(writer.process().isAlive()).isTrue();
    }

    private static List<Long> numbers(String text, String pattern) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> Long.valueOf(match.group(1)))
                .toList();
    }
}
