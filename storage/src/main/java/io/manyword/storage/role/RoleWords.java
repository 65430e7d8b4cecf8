package io.manyword.storage.role;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * The words through which a store's node tells the other processes how things stand. Only the node writes them, but for
 * the count of changes of shape and the awaited position.
 *
 * <pre>
 *   0  changes of shape under way:61, standing:3
 *   8  term
 *  16  the most unconfirmed bytes that a primary's writers may have
 *  24  bytes that a replica has received and not applied
 * 128  confirmed position
 * 192  the highest position whose confirmation anyone has waited for
 * 256  the primary's name: checksum:32, length:32, then UTF-8
 * </pre>
 */
public record RoleWords(Region region) {
    /** The order is part of the file's format. */
    public enum Standing {
        /** In no group. */
        ALONE,
        /** Changes only by the primary's commits. */
        REPLICA,
        PRIMARY,
        /** Refuses writes, and may hold commits of its own that are yet to be confirmed or undone. */
        UNDECIDED,
        /** Is about to be replaced by a copy of another member's store. */
        CONDEMNED
    }

    private static final long ROLE = 640;
    private static final long TERM = ROLE + 8;
    private static final long MAX_BACKLOG = ROLE + 16;
    private static final long UNAPPLIED = ROLE + 24;
    private static final long CONFIRMED = ROLE + 128;
    private static final long AWAITED = ROLE + 192;
    private static final long NAME = ROLE + 256;
    private static final int NAME_WORDS = 15;
    private static final int STANDING_BITS = 3;
    private static final long ONE_CHANGE = 1L << STANDING_BITS;
    private static final List<Standing> STANDINGS = List.of(Standing.values());

    public Standing standing() {
        return standingOf(region.getVolatile(ROLE));
    }

    /** Keeps the count of changes of shape. To stop commits, cut off the operations under way afterwards. */
    public void stand(Standing standing) {
        long seen;
        do {
            seen = region.getVolatile(ROLE);
        } while (!region.compareAndSet(ROLE, seen, (seen & -ONE_CHANGE) | STANDINGS.indexOf(standing)));
    }

    /** Whether somebody who began to change the catalog of a primary has not finished. They may be dead, or wake later. */
    public boolean hasUnfinishedChange() {
        return region.getVolatile(ROLE) >= ONE_CHANGE;
    }

    /** False unless the store is a primary. */
    boolean beginChange() {
        for (long seen = region.getVolatile(ROLE);
                standingOf(seen) == Standing.PRIMARY;
                seen = region.getVolatile(ROLE)) {
            if (region.compareAndSet(ROLE, seen, seen + ONE_CHANGE)) {
                return true;
            }
        }
        return false;
    }

    public void finishChange() {
        long seen;
        do {
            seen = region.getVolatile(ROLE);
        } while (!region.compareAndSet(ROLE, seen, seen - ONE_CHANGE));
    }

    public long term() {
        return region.getVolatile(TERM);
    }

    public long maxBacklog() {
        return region.getVolatile(MAX_BACKLOG);
    }

    public long unapplied() {
        return region.getVolatile(UNAPPLIED);
    }

    /** Every commit that this store's own journal has before this position is on a majority. */
    public long confirmed() {
        return region.getVolatile(CONFIRMED);
    }

    public void limitBacklog(long bytes) {
        region.setVolatile(MAX_BACKLOG, bytes);
    }

    public void noteUnapplied(long bytes) {
        region.setRelease(UNAPPLIED, bytes);
    }

    public void confirm(long position) {
        raise(CONFIRMED, position);
    }

    /** Only a hint to the node: it ships what lies beyond this too, but may first let more gather. */
    public long awaited() {
        return region.getVolatile(AWAITED);
    }

    void noteAwaited(long position) {
        raise(AWAITED, position);
    }

    /** Empty if none is known, or the node is just writing another. */
    public String primary() {
        long lead = region.getVolatile(NAME);
        long[] words = new long[NAME_WORDS];
        region.readPlain(NAME + Long.BYTES, words, 0, NAME_WORDS);
        ByteBuffer bytes = ByteBuffer.allocate(NAME_WORDS * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asLongBuffer().put(words);
        byte[] name = Arrays.copyOf(bytes.array(), Math.max(0, Math.min((int) lead, bytes.capacity())));
        return leadOf(name) == lead ? new String(name, StandardCharsets.UTF_8) : "";
    }

    /** A name beyond 120 bytes is cut. */
    public void announce(long term, String primary) {
        byte[] whole = primary.getBytes(StandardCharsets.UTF_8);
        byte[] name = Arrays.copyOf(whole, Math.min(whole.length, NAME_WORDS * Long.BYTES));
        long[] words = new long[NAME_WORDS];
        ByteBuffer.wrap(Arrays.copyOf(name, NAME_WORDS * Long.BYTES))
                .order(ByteOrder.LITTLE_ENDIAN)
                .asLongBuffer()
                .get(words);
        region.writePlain(NAME + Long.BYTES, words, 0, NAME_WORDS);
        region.setVolatile(NAME, leadOf(name));
        region.setVolatile(TERM, term);
    }

    private void raise(long word, long position) {
        for (long seen = region.getVolatile(word); seen < position; seen = region.getVolatile(word)) {
            region.compareAndSet(word, seen, position);
        }
    }

    private static long leadOf(byte[] name) {
        CRC32C crc = new CRC32C();
        crc.update(name);
        return (crc.getValue() << Integer.SIZE) | name.length;
    }

    private static Standing standingOf(long word) {
        int number = (int) (word & (ONE_CHANGE - 1));
        if (number >= STANDINGS.size()) {
            throw new DamagedRegionException("an impossible role", ROLE);
        }
        return STANDINGS.get(number);
    }
}
