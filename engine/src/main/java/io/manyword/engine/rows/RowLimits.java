package io.manyword.engine.rows;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;

/**
 * The limits on a transaction's rows as they are now. They only rise, so a client looks again only when it is about to
 * refuse. One word holds both, and is zero until they are first raised.
 *
 * <pre>
 * rows only read:32 rows written:32
 * </pre>
 */
public final class RowLimits {
    private final Region region;
    private final long offset;
    private final Limits created;

    RowLimits(Region region, long offset, Limits created) {
        this.region = region;
        this.offset = offset;
        this.created = created;
    }

    /** The limits that a copy of the store is created with. */
    public Limits current() {
        return limitsIn(region.getVolatile(offset));
    }

    /** Leaves a limit that is already as high. */
    public void raise(int writtenRows, int readRows) {
        while (true) {
            long word = region.getVolatile(offset);
            Limits now = limitsIn(word);
            long raised =
                    Descriptor.counts(Math.max(now.writtenRows(), writtenRows), Math.max(now.readRows(), readRows));
            if (region.compareAndSet(offset, word, raised)) {
                return;
            }
        }
    }

    public boolean wereRaised() {
        return region.getVolatile(offset) != 0;
    }

    private Limits limitsIn(long word) {
        int written = word == 0 ? created.writtenRows() : Descriptor.writtenCount(word);
        int read = word == 0 ? created.readRows() : Descriptor.readCount(word);
        if (written < created.writtenRows()
                || written > Limits.MAX_WRITTEN_ROWS
                || read < created.readRows()
                || read > Limits.MAX_READ_ROWS) {
            throw new DamagedRegionException("impossible limits on transactions", offset);
        }
        return new Limits(created.slots(), written, read);
    }
}
