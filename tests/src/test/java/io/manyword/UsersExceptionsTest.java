package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowArray;
import io.manyword.memory.Region;
import io.manyword.sim.Simulation;
import io.manyword.storage.catalog.Catalog;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.NoOpIdleStrategy;
import org.assertj.core.api.SoftAssertions;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A damaged or full store fails each call with an exception that users can name, inside their functions too. */
@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class UsersExceptionsTest {
    private static final Layout LAYOUT = Layout.parse("n:long, t:text(8)");
    private static final LongField NUMBER = LAYOUT.longField("n");
    private static final IdleStrategy IDLE = NoOpIdleStrategy.INSTANCE;
    private static final Duration LONG_WAIT = Duration.ofMinutes(1);
    private static final long GARBAGE = 0x7777_7777_7777_7770L;

    /** The head of a row that is marked by an operation that never ran. */
    private static final long STRAY_MARK = (3L << 62) | (1L << 30);

    @TempDir
    Path directory;

    private final SoftAssertions softly = new SoftAssertions();
    private final Row row = LAYOUT.newRow();
    private Store store;
    private Client client;

    @AfterEach
    void closeAndReport() {
        store.close();
        softly.assertAll();
    }

    @Test
    void damagedRowsOfATable() {
        open(StoreOptions.defaults());
        Table table = store.table("table", LAYOUT, 2);
        damageRows("table");

        checkDamageInside(tx -> tx.row(table, 0));
        checkDamage(
                () -> client.get(table, 0, NUMBER),
                () -> client.get(table, 0, LAYOUT.textField("t")),
                () -> client.version(table, 0),
                () -> client.awaitChange(table, 0, 0, LONG_WAIT, IDLE),
                () -> client.compareAndSet(new MultiCas().add(table, 0, NUMBER, 0, 1)),
                () -> store.transact(tx -> tx.row(table, 0)),
                () -> store.snapshot(directory.resolve("snapshot.mw")));
    }

    @Test
    void damageThatAppearsDuringAWait() {
        open(StoreOptions.defaults());
        Table table = store.table("table", LAYOUT, 1);
        checkDamage(() -> client.await(tx -> tx.row(table, 0).get(NUMBER) > 0, LONG_WAIT, new IdleStrategy() {
            @Override
            public void idle(int work) {
                idle();
            }

            @Override
            public void idle() {
                store.contents.region.setVolatile(table.offsetAt(0), STRAY_MARK);
            }

            @Override
            public void reset() {}
        }));
    }

    @Test
    void damagedLengthOfAText() {
        open(StoreOptions.defaults());
        Table table = store.table("table", LAYOUT, 1);
        client.transact(tx -> {
            Row damaged = tx.row(table, 0);
            damaged.writable(NUMBER)[damaged.start + LAYOUT.textField("t").word] = -1;
        });
        checkDamage(() -> client.get(table, 0, LAYOUT.textField("t")));
    }

    @Test
    void damagedRowsOfAKeyedTable() {
        open(StoreOptions.defaults());
        KeyedTable table = store.keyedTable("keyed", KeyType.LONG, LAYOUT);
        table.put(client, 1, row);
        damageRows("keyed");

        checkEveryUseOfKeyOne(table);
        checkDamageInside(tx -> tx.size(table));
        checkDamage(() -> table.size(client), () -> mapOf(table).size());
    }

    @Test
    void brokenLinksOfAKeyedTable() {
        open(StoreOptions.defaults());
        store.keyedTable("keyed", KeyType.LONG, LAYOUT).put(client, 1, row);
        Catalog.Entry entry = entry("keyed");
        long end = entry.offset() + entry.bytes();
        for (long at = entry.offset(); at < end; at += Long.BYTES) {
            long link = store.contents.region.getVolatile(at);
            if (link >= end && link < store.contents.heap.top()) {
                store.contents.region.setVolatile(at, entry.offset());
            }
        }

        // A client's state for the table would remember the links as they were.
        client = store.connect();
        checkEveryUseOfKeyOne(store.keyedTable("keyed"));
    }

    @Test
    void damagedRowsOfAQueue() {
        open(StoreOptions.defaults());
        RowQueue queue = store.queue("queue", LAYOUT, 2);
        damageRows("queue");

        checkDamageInside(tx -> tx.offer(queue));
        checkDamageInside(tx -> tx.poll(queue));
        checkDamageInside(tx -> tx.peek(queue));
        checkDamageInside(tx -> tx.size(queue));
        checkDamage(() -> queue.offer(client, row), () -> queue.poll(client), () -> queue.size(client));
    }

    @Test
    void damagedObjectsThatAJournalKeepsAsRows() {
        open(StoreOptions.defaults().journal(directory.resolve("journal")));
        Register register = store.register("register", LAYOUT);
        DcasArray dcas = store.dcasArray("dcas", 2);
        BdcasArray bdcas = store.bdcasArray("bdcas", 1, 1);
        register.loadLinked(client);
        List.of("register", "dcas", "bdcas").forEach(this::damageRows);

        checkDamage(
                () -> register.validate(client),
                () -> register.version(client),
                () -> register.awaitChange(client, 0, LONG_WAIT, IDLE),
                () -> register.read(client),
                () -> register.loadLinked(client),
                () -> register.update(client, value -> {}),
                () -> dcas.get(client, 0),
                () -> dcas.compareAndSet(client, 0, 0, 1, 1, 0, 1),
                () -> bdcas.getRight(client, 0),
                () -> bdcas.compareAndSet(client, 0, 0, 1, 0, 0, 1));
    }

    @Test
    void garbageInObjectsThatAreNotRows() {
        open(StoreOptions.defaults());
        store.register("register", LAYOUT);
        store.dcasArray("dcas", 2);
        for (Catalog.Entry entry : List.of(entry("register"), entry("dcas"))) {
            for (long at = entry.offset(); at < entry.offset() + entry.bytes(); at += Long.BYTES) {
                store.contents.region.setVolatile(at, GARBAGE);
            }
        }

        checkDamage(
                () -> store.register("register").read(client),
                () -> store.register("register").update(client, value -> {}),
                () -> store.dcasArray("dcas", 2).get(client, 0),
                () -> store.dcasArray("dcas", 2).compareAndSet(client, 0, 0, 1));
    }

    @Test
    void damagedCatalog() throws JMException {
        open(StoreOptions.defaults().jmx(true));
        Path path = Path.of(store.toString());
        try (Store other = Store.open(path)) {
            long data = other.table("table", LAYOUT, 1).offsetAt(0);
            // The table's entry lies just before its data.
            for (long at = data - 128; at < data; at += Long.BYTES) {
                other.contents.region.setVolatile(at, GARBAGE);
            }
        }

        checkDamage(store::objects, () -> store.table("table"), () -> store.drop("table"), () -> Store.open(path)
                .objects());
        checkDamage(creations());
        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        ObjectName bean = server.queryNames(
                        new ObjectName("io.manyword:*,path=" + ObjectName.quote(path.toString())), null)
                .iterator()
                .next();
        for (MBeanAttributeInfo attribute : server.getMBeanInfo(bean).getAttributes()) {
            assertThat(server.getAttribute(bean, attribute.getName())).isNotNull();
        }
    }

    @Test
    void journalThatIsDamagedAndThenGone() throws IOException {
        Path journal = directory.resolve("journal");
        open(StoreOptions.defaults().journal(journal));
        Table table = store.table("table", LAYOUT, 1);
        client.transactDurably(tx -> tx.row(table, 0).add(NUMBER, 1));
        try (ChangeFeed feed = store.changes(0);
                Stream<Path> files = Files.list(journal)) {
            for (Path log :
                    files.filter(file -> file.toString().endsWith(".log")).toList()) {
                Files.write(log, new byte[0]);
            }
            Files.move(journal, directory.resolve("moved"));
            checkDamage(
                    feed::poll,
                    () -> client.transactDurably(tx -> tx.row(table, 0).add(NUMBER, 1)),
                    store::sync,
                    () -> store.snapshot(directory.resolve("snapshot.mw")));
        }
        client.close();
        checkDamage(store::close);
    }

    @Test
    void fullStore() {
        Simulation simulation = Simulation.scripted(0);
        store = new SimulatedStore(simulation, new Limits(4, 2, 2)).open();
        client = store.connect();
        KeyedTable table = store.keyedTable("keyed", KeyType.LONG, LAYOUT);
        simulation.memory().limitTo(store.status().usedBytes());

        client.transact(tx -> assertThatThrownBy(() -> tx.upsert(table, 1)).isInstanceOf(StoreFullException.class));
        check(StoreFullException.class, () -> table.put(client, 1, row), () -> mapOf(table)
                .put(1L, 1L));
        check(StoreFullException.class, creations());
        assertThat(table.size(client)).isZero();
    }

    private void open(StoreOptions options) {
        store = Store.open(directory.resolve("store.mw"), options);
        client = store.connect();
    }

    private ThrowingCallable[] creations() {
        return new ThrowingCallable[] {
            () -> store.table("a", LAYOUT, 10_000),
            () -> store.keyedTable("b", KeyType.LONG, LAYOUT),
            () -> store.queue("c", LAYOUT, 10_000),
            () -> store.register("d", LAYOUT),
            () -> store.dcasArray("e", 100),
            () -> store.bdcasArray("f", 100, 100),
            () -> MultiWriterRegister.open(store, "g", LAYOUT, 2, 2, MultiWriterRegister.Protocol.ONE_TO_MANY),
            () -> Consensus.open(store, "h", 2),
            () -> BlockingWord.open(store, "i", 2, MemoryModel.CACHE_COHERENT),
            () -> BlockingArray.open(store, "j", 100, 2, 2)
        };
    }

    private void checkEveryUseOfKeyOne(KeyedTable table) {
        ConcurrentMap<Long, Long> map = mapOf(table);
        checkDamage(
                () -> table.get(client, 1, NUMBER, 0),
                () -> table.get(client, 1),
                () -> table.put(client, 1, row),
                () -> table.remove(client, 1),
                () -> table.cursor().next(client),
                () -> map.get(1L),
                () -> map.merge(1L, 1L, Long::sum),
                () -> map.entrySet().iterator().next(),
                () -> Map.copyOf(map),
                map::clear);
        // A look-up that fails on a broken link has changed nothing, so the function may go on.
        for (Consumer<Transaction> call :
                List.<Consumer<Transaction>>of(tx -> tx.find(table, 1), tx -> tx.upsert(table, 1))) {
            checkDamage(() -> client.transact(tx -> {
                checkDamage(() -> call.accept(tx));
                call.accept(tx);
            }));
        }
        checkDamageInside(tx -> tx.remove(table, 1));
    }

    /** The function catches the exception, and the transaction fails all the same. */
    private void checkDamageInside(Consumer<Transaction> call) {
        checkDamage(() -> client.transact(tx -> checkDamage(() -> call.accept(tx))));
    }

    private void checkDamage(ThrowingCallable... calls) {
        check(InvalidStoreException.class, calls);
    }

    private void check(Class<? extends ManywordException> expected, ThrowingCallable... calls) {
        for (int i = 0; i < calls.length; i++) {
            Throwable thrown = catchThrowable(calls[i]);
            softly.assertThat(thrown == null ? null : thrown.getClass())
                    .as("What call %d threw: %s", i, thrown)
                    .isEqualTo(expected);
        }
    }

    private void damageRows(String name) {
        Catalog.Entry entry = entry(name);
        Region region = store.contents.region;
        for (RowArray rows : store.contents.kindOf(entry).arrays(store.contents, entry)) {
            LongStream.range(0, rows.extent())
                    .map(rows::find)
                    .filter(head -> head != 0)
                    .forEach(head -> region.setVolatile(head, STRAY_MARK));
        }
    }

    private Catalog.Entry entry(String name) {
        return store.contents.catalog.find(name);
    }

    private static ConcurrentMap<Long, Long> mapOf(KeyedTable table) {
        return table.asMap(Long.class, value -> value.get(NUMBER), (value, number) -> value.set(NUMBER, number));
    }
}
