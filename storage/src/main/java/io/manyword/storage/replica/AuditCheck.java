package io.manyword.storage.replica;

import io.manyword.memory.OutOfSpaceException;
import io.manyword.storage.OpenStore;
import io.manyword.storage.errors.StorageException;
import java.lang.System.Logger.Level;
import org.jspecify.annotations.Nullable;

/** A replica's comparison of its own audit with the primary's. One thread at a time may change it. */
public final class AuditCheck {
    /**
     * How an audit ended, unless it found a difference.
     *
     * @param index that of the primary's digest in the log
     * @param same false if it could not be told
     */
    public record Outcome(long index, boolean same) {}

    private @Nullable Audit own;
    private long ownPosition;
    private Entry.@Nullable Digest expected;
    private long expectedIndex;
    private boolean differedInDrops;
    private volatile Outcome outcome = new Outcome(-1, false);

    public Outcome outcome() {
        return outcome;
    }

    /** The store must be exactly at that position of the primary's journal. Null if it is not. */
    void begin(@Nullable OpenStore store, long position) {
        expected = null;
        own = null;
        ownPosition = position;
        try {
            own = store == null ? null : new Audit(store);
        } catch (StorageException | OutOfSpaceException noPlaceOrNoRoom) {
            System.getLogger("io.manyword")
                    .log(Level.WARNING, "Cannot audit " + store + ": " + noPlaceOrNoRoom.getMessage());
        }
    }

    void expect(long index, Entry.Digest digest) {
        expected = digest;
        expectedIndex = index;
    }

    /** Compares the two, if both are ready. */
    public void poll() throws Divergence {
        Entry.Digest digest = expected;
        Audit audit = own;
        if (digest == null || (audit != null && !audit.sums.isDone())) {
            return;
        }
        expected = null;
        own = null;
        boolean comparable =
                audit != null && digest.position() == ownPosition && !audit.sums.isCompletedExceptionally();
        Audit.Sums sums = audit != null && comparable ? audit.sums.join() : null;
        if (sums != null) {
            boolean differsInDrops = sums.drops() != digest.sums().drops();
            if (differsInDrops ? differedInDrops : sums.rows() != digest.sums().rows()) {
                throw new Divergence("the checksum of its rows at position " + ownPosition + " is not the primary's");
            }
            differedInDrops = differsInDrops;
        }
        outcome = new Outcome(expectedIndex, digest.sums().equals(sums));
    }
}
