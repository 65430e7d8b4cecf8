package io.manyword.benchmarks.values;

import io.manyword.benchmarks.ChronicleMaps;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.bytes.BytesStore;
import net.openhft.chronicle.bytes.RandomDataInput;
import net.openhft.chronicle.core.values.LongValue;
import net.openhft.chronicle.hash.AbstractData;
import net.openhft.chronicle.hash.Data;
import net.openhft.chronicle.hash.serialization.DataAccess;
import net.openhft.chronicle.hash.serialization.SizedReader;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;
import net.openhft.chronicle.values.Values;
import net.openhft.chronicle.wire.WireIn;
import net.openhft.chronicle.wire.WireOut;
import org.jspecify.annotations.Nullable;

/** A map that is told the number and sizes of its values, has no checksums, and copies each value once. */
final class ChronicleBlobs implements Blobs {
    private final ChronicleMap<LongValue, Blob> map;
    private final LongValue key = Values.newHeapInstance(LongValue.class);

    ChronicleBlobs(Path file, int keys, int averageBytes, boolean equalSizes) throws IOException {
        ChronicleMapBuilder<LongValue, Blob> builder = ChronicleMaps.builder(Blob.class, keys)
                .valueReaderAndDataAccess(new Reader(), new Access())
                .putReturnsNull(true);
        if (equalSizes) {
            Blob sample = new Blob();
            sample.length = averageBytes;
            builder.constantValueSizeBySample(sample);
        } else {
            // Values that change their size leave holes, and it throws when it runs out of room.
            builder.averageValueSize(averageBytes).actualSegments(1).maxBloatFactor(4);
        }
        map = builder.createPersistedTo(file.toFile());
    }

    @Override
    public void put(long number, Blob value) {
        key.setValue(number);
        map.put(key, value);
    }

    @Override
    public void get(long number, Blob target) {
        key.setValue(number);
        map.getUsing(key, target);
    }

    @Override
    public void close() {
        map.close();
    }

    /** Fills the caller's buffer. */
    public static final class Reader implements SizedReader<Blob> {
        @Override
        public Blob read(Bytes<?> in, long size, @Nullable Blob using) {
            Blob target = using == null ? new Blob() : using;
            target.length = (int) size;
            in.read(target.bytes, 0, target.length);
            return target;
        }

        @Override
        public void readMarshallable(WireIn wire) {}

        @Override
        public void writeMarshallable(WireOut wire) {}
    }

    /** Shows the caller's buffer to the map as it is. */
    public static final class Access extends AbstractData<Blob> implements DataAccess<Blob> {
        private transient @Nullable Blob blob;
        private transient @Nullable BytesStore<?, ?> view;

        @Override
        public Data<Blob> getData(Blob value) {
            if (value != blob) {
                blob = value;
                view = BytesStore.wrap(value.bytes);
            }
            return this;
        }

        @Override
        public RandomDataInput bytes() {
            return Objects.requireNonNull(view);
        }

        @Override
        public long offset() {
            return 0;
        }

        @Override
        public long size() {
            return get().length;
        }

        @Override
        public Blob get() {
            return Objects.requireNonNull(blob);
        }

        @Override
        public Blob getUsing(@Nullable Blob using) {
            return get();
        }

        @Override
        public void uninit() {}

        @Override
        public DataAccess<Blob> copy() {
            return new Access();
        }

        @Override
        public void readMarshallable(WireIn wire) {}

        @Override
        public void writeMarshallable(WireOut wire) {}
    }
}
