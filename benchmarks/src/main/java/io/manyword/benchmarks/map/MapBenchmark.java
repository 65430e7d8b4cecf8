package io.manyword.benchmarks.map;

import io.manyword.BytesField;
import io.manyword.KeyType;
import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.benchmarks.ChronicleMaps;
import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.Dice;
import io.manyword.benchmarks.Initializer;
import io.manyword.benchmarks.Scratch;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.ConcurrentMap;
import net.openhft.chronicle.map.ChronicleMap;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One thread's calls on random keys. Every contender's {@code put} and {@code remove} return the old value. */
@State(Scope.Benchmark)
public class MapBenchmark {
    private static final int KEY_BYTES = 16;

    /** How Manyword's map is made. */
    public enum Source {
        STORE_MAP,
        AS_MAP
    }

    @Param("MANYWORD")
    public Contender contender = Contender.MANYWORD;

    @Param("STORE_MAP")
    public Source source = Source.STORE_MAP;

    @Param("100000")
    public int keys;

    @Param("100")
    public int valueBytes;

    @Param(Scratch.TMPFS)
    public String directory = Scratch.TMPFS;

    private final Dice dice = new Dice(1);
    private Scratch scratch;
    private AutoCloseable file;
    private ConcurrentMap<String, byte[]> map;
    private String[] names;
    private byte[] value;

    @Setup
    @Initializer
    public void open() throws IOException {
        scratch = new Scratch(directory);
        names = new String[keys];
        Arrays.setAll(names, number -> String.format(Locale.ROOT, "user:%011d", number));
        value = new byte[valueBytes];
        if (contender == Contender.CHRONICLE_MAP) {
            ChronicleMap<String, byte[]> peer = ChronicleMaps.builder(String.class, byte[].class, keys)
                    .constantKeySizeBySample(names[0])
                    .constantValueSizeBySample(value)
                    .createPersistedTo(scratch.file().toFile());
            file = peer;
            map = peer;
        } else {
            Store store = Store.open(scratch.file());
            file = store;
            map = source == Source.AS_MAP ? viewOfTable(store) : store.map("map", String.class, byte[].class);
        }
        for (int number = 0; number < keys; number++) {
            put(number);
        }
    }

    @Benchmark
    public byte @Nullable [] get() {
        return map.get(names[dice.below(keys)]);
    }

    @Benchmark
    public byte @Nullable [] put() {
        return put(dice.below(keys));
    }

    @Benchmark
    public byte @Nullable [] removeThenPut() {
        int number = dice.below(keys);
        byte[] removed = map.remove(names[number]);
        put(number);
        return removed;
    }

    @Benchmark
    public byte @Nullable [] getOrPut() {
        return dice.below(2) == 0 ? get() : put();
    }

    /** Every key must still have a value that starts with its number. */
    @TearDown
    public void auditAndClose() {
        try {
            for (int number = 0; number < keys; number++) {
                byte[] found = map.get(names[number]);
                if (found == null
                        || found.length != valueBytes
                        || ByteBuffer.wrap(found).getInt() != number) {
                    throw new IllegalStateException(names[number] + " has lost its value");
                }
            }
        } finally {
            CloseHelper.closeAll(file, scratch);
        }
    }

    private byte @Nullable [] put(int number) {
        ByteBuffer.wrap(value).putInt(number).putInt(dice.below(Integer.MAX_VALUE));
        return map.put(names[number], value);
    }

    private ConcurrentMap<String, byte[]> viewOfTable(Store store) {
        Layout layout = Layout.builder().bytesField("value", valueBytes).build();
        BytesField field = layout.bytesField("value");
        return store.keyedTable("map", KeyType.text(KEY_BYTES), layout)
                .asMap(String.class, row -> row.get(field), (row, bytes) -> row.set(field, bytes));
    }
}
