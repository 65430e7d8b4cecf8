package io.manyword.jvm.orderbook;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.ConsumerInfo;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Patience;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(300)
class OrderBookExampleTest {
    private static final Layout NUMBER = Layout.parse("value:long");
    private static final LongField VALUE = NUMBER.longField("value");

    /** The first three are in the order of their counters in the table of progress. */
    private static final List<String> ROLES = List.of("gateway", "matcher", "risk", "tape", "biller");

    private static final int GATEWAY = 0;
    private static final int MATCHER = 1;
    private static final int RISK = 2;
    private static final int TAPE = 3;
    private static final int BILLER = 4;
    private static final int KILLS_OF_EACH = 2;
    private static final Duration LOOKS = Duration.ofMillis(5);

    private final Map<Integer, ChildJvm> running = new HashMap<>();
    private final List<String> requests = new ArrayList<>();
    private Path path;
    private Path file;
    private Store store;
    private Client client;
    private Table progress;

    @BeforeEach
    void open(@TempDir Path directory) {
        path = directory.resolve("market.mw");
        file = directory.resolve("requests.csv");
        store = Store.open(path, StoreOptions.defaults().journal(directory.resolve("market.mw.journal")));
        client = store.connect();
        progress = store.table("progress", NUMBER, 5);
    }

    @AfterEach
    void close() {
        try {
            running.values().forEach(ChildJvm::kill);
            running.values().forEach(ChildJvm::close);
        } finally {
            store.close();
        }
    }

    @Test
    void sampleGivesWhatTheReadmeShows() throws IOException {
        restart(MATCHER);
        restart(RISK);
        Example.outputOf("gateway", path, Example.SOURCES.resolve("requests.csv"));
        // They start late, and still get every fill.
        restart(TAPE);
        restart(BILLER);

        assertThat(Files.readString(Example.SOURCES.resolve("README.md")))
                .contains("```\n" + String.join("\n", Example.outputOf("history", path)) + "\n```")
                .contains("```\n" + String.join("\n", Example.outputOf("fills", path)) + "\n```")
                .contains("`" + String.join("\n", Example.outputOf("account", path, 3)) + "`");
    }

    @Test
    void killingAnyProcessLosesAndRepeatsNothing() throws IOException {
        Random random = new Random(1);
        addRandomRequests(random);
        List.of(GATEWAY, MATCHER, RISK, TAPE, BILLER).forEach(this::restart);
        for (int kills = 0; kills < KILLS_OF_EACH * TAPE; ) {
            int victim = kills % TAPE;
            long target = progressOf(victim) + 300 + random.nextInt(300);
            Patience.until("the work goes on", LOOKS, () -> progressOf(victim) > target || isAllSent());
            kill(victim);
            // A kill counts only if work was left.
            if (isAllSent()) {
                kill(GATEWAY);
                addRandomRequests(random);
                restart(GATEWAY);
            } else {
                kills++;
            }
            restart(victim);
        }
        for (int consumer : List.of(TAPE, BILLER)) {
            String name = ROLES.get(consumer);
            long start = positionOf(name);
            Patience.until(name + " is at work", LOOKS, () -> positionOf(name) > start || isAllSent());
            restart(consumer);
        }
        Patience.until("all is sent", LOOKS, this::isAllSent);

        ReferenceExchange reference = compareWithReference();
        assertThat(Example.outputOf("fills", path)).isEqualTo(fillsIn(reference.history));
        assertThat(reference.overdrawnAt).isNotEmpty();
        assertThat(reference.history.stream()
                        .map(event -> event.substring(0, event.indexOf(' ')))
                        .collect(Collectors.toSet()))
                .containsOnly("rested", "traded", "cancelled", "all-cancelled", "not-found", "refused", "pulled");
    }

    /** Without the risk process the queue of events fills, which stops the matcher in the middle of the sweep. */
    @Test
    void sweepOfThousandsOfOrdersGoesOnAfterAKillAndIsNotOvertaken() throws IOException {
        requests.addAll(Collections.nCopies(3_000, "sell,1,1,100"));
        Files.write(file, requests);
        restart(MATCHER);
        restart(RISK);
        Example.outputOf("gateway", path, file);
        assertThat(compareWithReference().restingCount()).isEqualTo(3_000);

        kill(RISK);
        requests.addAll(List.of("buy,2,1500,100", "sell,3,5,99", "cancel-all,1"));
        Files.write(file, requests);
        Example.outputOf("gateway", path, file);
        Patience.until(
                "the queue is full",
                () -> progressOf(MATCHER) == 3_000 + store.queue("events").capacity());
        restart(MATCHER);
        restart(RISK);

        assertThat(compareWithReference().positions).isEqualTo(Map.of(1L, -1_500L, 2L, 1_500L));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hold,1,5,100      | starts with buy, sell, cancel or cancel-all, not "hold"
            buy,1,5           | expected buy,ACCOUNT,SHARES,PRICE, but found 3 columns
            buy,1,0,100       | number of shares in column 3 must be a whole number from 1
            sell,1,5,58.25    | price in cents in column 4 must be a whole number
            cancel,1,x        | order id in column 3
            """)
    void nothingIsSentFromAFileWithABadLine(String line, String error) throws IOException {
        Files.write(file, List.of("buy,1,5,100", line));
        assertThat(Example.refusalOf("gateway", path, file)).contains("requests.csv, line 2: ", error);
        assertThat(progressOf(GATEWAY)).isZero();
    }

    @Test
    void anotherFileIsRefusedButALongerOneGoesOn() throws IOException {
        Example.outputOf("gateway", path, Files.write(file, List.of("buy,1,5,100")));
        assertThat(Example.refusalOf("gateway", path, Files.write(file, List.of("buy,1,6,100", "cancel-all,1"))))
                .contains("Add new requests at the end");
        Example.outputOf("gateway", path, Files.write(file, List.of("buy,1,5,100", "cancel-all,1")));
        assertThat(store.queue("requests").size(client)).isEqualTo(2);
    }

    private ReferenceExchange compareWithReference() {
        List<String> history = Example.outputOf("history", path);
        Map<Long, Long> suspensions = nonZeroValuesOf("suspendedAfter");
        ReferenceExchange reference = new ReferenceExchange(requests, account -> suspensions.getOrDefault(account, 0L));

        for (int i = 0; i < Math.min(history.size(), reference.history.size()); i++) {
            assertThat(history.get(i)).as("event %d", i + 1).isEqualTo(reference.history.get(i));
        }
        assertThat(history.size()).isEqualTo(reference.history.size());
        reference.positions.values().removeIf(value -> value == 0);
        reference.cash.values().removeIf(value -> value == 0);
        assertThat(nonZeroValuesOf("position")).isEqualTo(reference.positions);
        assertThat(nonZeroValuesOf("cash")).isEqualTo(reference.cash);

        // The matcher is at most a queue of events ahead of the risk process.
        long lag = store.queue("events").capacity();
        assertThat(suspensions.keySet()).isEqualTo(reference.overdrawnAt.keySet());
        reference.overdrawnAt.forEach(
                (account, event) -> assertThat(suspensions.get(account)).isBetween(event, event + lag));

        assertThat(store.keyedTable("book").size(client)).isEqualTo(reference.restingCount());
        reference.accountsWithOrders().stream().limit(10).forEach(account -> assertThat(
                        Example.outputOf("account", path, account).stream()
                                .skip(1)
                                .toList())
                .isEqualTo(reference.orderLines(account)));
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
        return reference;
    }

    private Map<Long, Long> nonZeroValuesOf(String field) {
        KeyedTable accounts = store.keyedTable("accounts");
        Map<Long, Long> values = new HashMap<>();
        for (KeyedCursor cursor = accounts.cursor(); cursor.next(client); ) {
            values.put(cursor.longKey(), cursor.row().get(accounts.layout().longField(field)));
        }
        values.values().removeIf(value -> value == 0);
        return values;
    }

    /** Accounts come and go, so that some are always still within their limits. */
    private void addRandomRequests(Random random) throws IOException {
        for (int i = 0; i < 10_000; i++) {
            int account = 1 + requests.size() / 200 + random.nextInt(8);
            int choice = random.nextInt(100);
            if (choice == 0) {
                requests.add("cancel-all," + account);
            } else if (choice < 20) {
                requests.add("cancel," + account + "," + Math.max(1, requests.size() - random.nextInt(30)));
            } else {
                int shares = 1 + random.nextInt(choice < 25 ? 8_000 : 200);
                requests.add((random.nextBoolean() ? "buy," : "sell,") + account + "," + shares + ","
                        + (5_990 + random.nextInt(20)));
            }
        }
        Files.write(file, requests);
    }

    /** From lines such as {@code traded 4 of account 3: buy 100 at 5000 with 2}. */
    private static List<String> fillsIn(List<String> history) {
        List<String[]> trades = history.stream()
                .filter(event -> event.startsWith("traded"))
                .map(event -> event.split(":? ", -1))
                .toList();
        Map<Long, Long> fees = new TreeMap<>();
        trades.forEach(trade -> fees.merge(Long.valueOf(trade[4]), Long.valueOf(trade[6]), Long::sum));
        long shares = fees.values().stream().mapToLong(Long::longValue).sum();
        List<String> lines = new ArrayList<>();
        lines.add(trades.size() + " trades of " + shares + " shares, the last at " + trades.get(trades.size() - 1)[8]);
        fees.forEach((account, cents) -> lines.add("account " + account + " owes " + cents + " in fees"));
        return lines;
    }

    private long positionOf(String name) {
        return store.consumers().stream()
                .filter(consumer -> consumer.name().equals(name))
                .mapToLong(ConsumerInfo::position)
                .sum();
    }

    private boolean isAllSent() {
        return progressOf(GATEWAY) == requests.size();
    }

    private long progressOf(int role) {
        return client.get(progress, role, VALUE);
    }

    private void restart(int role) {
        kill(role);
        running.put(
                role, role == GATEWAY ? Example.start("gateway", path, file) : Example.start(ROLES.get(role), path));
    }

    private void kill(int role) {
        ChildJvm child = running.remove(role);
        if (child != null) {
            child.close();
        }
    }
}
