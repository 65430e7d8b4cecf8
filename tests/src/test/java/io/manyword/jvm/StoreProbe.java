package io.manyword.jvm;

import io.manyword.engine.rows.Counter;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.SlotStates;
import io.manyword.engine.rows.Slots;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.file.StoreFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** A read-only look inside a store, to show that a fault hit what it was meant to hit. */
public final class StoreProbe implements AutoCloseable {
    private final StoreFile file;
    private final Limits limits;
    private final Slots slots;

    public StoreProbe(Path path) throws IOException {
        file = StoreFile.open(path, true, false);
        limits = file.header().limits();
        slots = Geometry.transactionSlots(file.region(), limits);
    }

    public boolean isCommitting(int slot) {
        return SlotStates.isCommitting(slots, slot);
    }

    public long total(Counter counter) {
        return IntStream.range(0, limits.slots())
                .mapToLong(slot -> slots.count(slot, counter))
                .sum();
    }

    /** Shows a leak long before the file's length would. */
    public long allocatedBytes() {
        return Geometry.heap(file.region(), limits).top();
    }

    @Override
    public void close() {
        file.close();
    }
}
