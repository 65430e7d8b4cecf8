package io.manyword.jvm.values;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.BytesField;
import io.manyword.ChangeFeed;
import io.manyword.Client;
import io.manyword.FeedOptions;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.TransactionTooLargeException;
import io.manyword.ValueReader;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.jvm.Parent;
import io.manyword.memory.Access;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Long values at their full sizes, and beside real JVMs that are paused and killed. */
public final class LongValueLoad {
    private static final Layout LAYOUT = Layout.parse("body:bytes");
    private static final BytesField BODY = LAYOUT.bytesField("body");
    private static final int MAX_BYTES = 200_000;
    private static final int KEYS = 16;

    /** Every value is a run of these bytes. The first byte of each run says where that starts. */
    private static final byte[] SOURCE = new byte[MAX_BYTES + 256];

    static {
        new SplittableRandom(1).nextBytes(SOURCE);
        for (int start = 0; start < 256; start++) {
            SOURCE[start] = (byte) start;
        }
    }

    private LongValueLoad() {}

    /** Takes a directory. */
    public static void main(String[] arguments) throws IOException {
        Path directory = Files.createTempDirectory(Path.of(arguments[0]), "values");
        StoreOptions journaled = StoreOptions.defaults().journal(directory.resolve("journal"));
        storeLongestValue(directory.resolve("longest.mw"), journaled);
        fillJournaledTransaction(directory.resolve("largest.mw"), directory.resolve("largest"));
        for (int keys : new int[] {2_000, 20_000}) {
            measure(directory.resolve("scale.mw"), keys);
        }
        killWriters(directory.resolve("kills.mw"), StoreOptions.defaults().journal(directory.resolve("kills")), 10);
        System.out.println("Passed. The files are in " + directory);
    }

    /** With a journal, the value must also come through the feed and through a recovery. */
    static void storeLongestValue(Path path, StoreOptions options) throws IOException {
        byte[] value = new byte[64 << 20];
        new SplittableRandom(2).nextBytes(value);
        boolean isJournaled;
        try (Store store = Store.open(path, options)) {
            KeyedTable table = store.keyedTable("values", KeyType.LONG, LAYOUT);
            isJournaled = store.hasJournal();
            try (ChangeFeed feed =
                    isJournaled ? store.changes(FeedOptions.defaults().beforeDurable()) : null) {
                store.transact(tx -> tx.upsert(table, 1).set(BODY, value));
                assertThat(feed == null
                                || Arrays.equals(feed.poll().get(0).row().get(BODY), value))
                        .isTrue();
            }
            assertThat(store.objects().get(0).bytes()).isLessThan(value.length * 11L / 10);
        }
        if (isJournaled) {
            Files.delete(path);
        }
        try (Store store = Store.open(path, options)) {
            KeyedTable table = store.keyedTable("values");
            byte[] part = new byte[1 << 20];
            for (int from = 0; from < value.length; from += part.length) {
                int start = from;
                store.transact(tx -> tx.find(table, 1).read(BODY, start, part, 0, part.length));
                assertThat(ByteBuffer.wrap(part)).isEqualTo(ByteBuffer.wrap(value, from, part.length));
            }
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    /** A transaction may journal 200 MiB. One that writes much more is refused, and leaves nothing behind. */
    static void fillJournaledTransaction(Path path, Path journal) {
        byte[] value = new byte[50 << 20];
        try (Store store = Store.open(path, StoreOptions.defaults().journal(journal))) {
            KeyedTable table = store.keyedTable("values", KeyType.LONG, LAYOUT);
            IntConsumer write = keys -> store.transact(tx -> IntStream.range(0, keys)
                    .forEach(key -> tx.upsert(table, key).set(BODY, value)));
            assertThatThrownBy(() -> write.accept(5))
                    .isInstanceOf(TransactionTooLargeException.class)
                    .hasMessageContaining("200 MiB");
            assertThat(store.<Long>compute(tx -> tx.size(table))).isZero();
            long refused = store.objects().get(0).bytes();
            write.accept(4);
            assertThat(store.objects().get(0).bytes()).isLessThan(refused + (1 << 20));
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    /** This JVM reads and writes while another is running, while that is paused, and once it has been killed. */
    static void killWriters(Path path, StoreOptions options, int kills) {
        try (Store store = Store.open(path, options);
                Client client = store.connect()) {
            KeyedTable table = store.keyedTable("values", KeyType.LONG, LAYOUT);
            SplittableRandom random = new SplittableRandom(3);
            for (int kill = 0; kill < kills; kill++) {
                try (ChildJvm writer = ChildJvm.start(Jdk.current(), Access.VAR_HANDLE, Writer.class, path, kill)) {
                    writer.expect("writing");
                    work(client, table, random, KEYS, 300);
                    assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
                    writer.pause();
                    work(client, table, random, KEYS, 100);
                    writer.resume();
                    work(client, table, random, KEYS, 100);
                    assertThat(writer.isAlive()).isTrue();
                    writer.kill();
                }
                assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
            }
            // Each of the two clients holds a chunk, a spare and a value on its way. Both may also grow the space at
            // once.
            assertThat(store.objects().get(0).bytes()).isLessThan((KEYS + 8L) * MAX_BYTES * 13 / 10);
        }
    }

    private static void measure(Path path, int keys) throws IOException {
        try (Store store = Store.open(path);
                Client client = store.connect()) {
            KeyedTable table = store.keyedTable("values", KeyType.LONG, LAYOUT);
            SplittableRandom random = new SplittableRandom(4);
            long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
            for (int key = 0; key < keys; key++) {
                put(client, table, key, random);
            }
            report("loaded", store, client, table, keys);
            work(client, table, random, keys, 10 * keys);
            report("after " + 10 * keys + " reads and writes", store, client, table, keys);
            long nanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
            System.out.printf("%,d ns of CPU for each operation%n", nanos / (11L * keys));
        }
        Files.delete(path);
    }

    private static void report(String stage, Store store, Client client, KeyedTable table, int keys) {
        long bytes = 0;
        for (long key = 0; key < keys; key++) {
            bytes += client.computeLong((tx, number) -> tx.find(table, number).length(BODY), key);
        }
        System.out.printf(
                "%,d values of %,d bytes, %s: the table takes %.2f times that, and the file %.2f%n",
                keys,
                bytes,
                stage,
                store.objects().get(0).bytes() / (double) bytes,
                store.status().fileBytes() / (double) bytes);
    }

    /** Half reads, each of which must give a whole value, and half writes. */
    private static void work(Client client, KeyedTable table, SplittableRandom random, int keys, int operations) {
        ValueReader reader = table.valueReader(BODY);
        byte[] read = new byte[MAX_BYTES];
        for (int i = 0; i < operations; i += 2) {
            put(client, table, random.nextInt(keys), random);
            int length = reader.get(client, random.nextInt(keys), read, 0);
            int start = Byte.toUnsignedInt(read[0]);
            if (length != ValueReader.ABSENT && !Arrays.equals(read, 0, length, SOURCE, start, start + length)) {
                throw new AssertionError("A value of " + length + " bytes is torn");
            }
        }
    }

    /** One in four has the same size, so that spares are used. */
    private static void put(Client client, KeyedTable table, long key, SplittableRandom random) {
        int length = random.nextInt(4) == 0 ? 5_000 : (int) (50 * Math.pow(MAX_BYTES / 50.0, random.nextDouble()));
        int start = random.nextInt(256);
        client.transact(tx -> tx.upsert(table, key).set(BODY, SOURCE, start, length));
    }

    /** Takes a store and a seed, and works until it is killed. */
    public static final class Writer {
        private Writer() {}

        public static void main(String[] arguments) {
            try (Store store = Store.open(Path.of(arguments[0]));
                    Client client = store.connect()) {
                SplittableRandom random = new SplittableRandom(Long.parseLong(arguments[1]));
                work(client, store.keyedTable("values"), random, KEYS, 2);
                Parent.say("writing");
                work(client, store.keyedTable("values"), random, KEYS, 10_000_000);
            }
        }
    }
}
