package io.manyword.engine.rmr;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import org.agrona.BitUtil;
import org.agrona.concurrent.IdleStrategy;

/**
 * Where the words of a writable ECAS object lie. Zeros are the initial state, with value 0.
 *
 * <pre>
 * the current block, as installed by the others and by the designated seat; the posted write
 * for each seat: request, hazard, an offer from each pool, the value that it posted
 * the pools: one for the designated seat (DSM only), and one for the others
 * the blocks: the initial one, then each pool's
 * the hall, with two elections for each block
 * </pre>
 *
 * <p>In the DSM model, all that lies before seat 1's part of the hall is local to the designated seat.
 */
public final class EcasBlock {
    /** The seat that incurs no RMRs in the DSM model. */
    public static final int DESIGNATED = 0;

    static final int REQUEST = 0;
    static final int HAZARD = 8;
    static final int POSTED_VALUE = 16;
    static final int OFFERS = 24;

    /** The fields of a block. Its installer writes the first four; the flags hold a stamp when set. */
    static final int TICKET = 0;

    static final int VALUE = 8;
    static final int LAST_POST = 16;
    static final int INSTALLER = 24;
    static final int SEEN = 32;
    static final int DESIGNATED_NEXT = 56;
    static final int DESIGNATED_DONE = 64;
    static final int HELPING = 72;
    static final int HELPER_DONE = 80;
    static final int CONTESTS = 88;

    private static final int PACKED_ACCESSED = 40;
    private static final int PACKED_CHANGING = 48;
    private static final int PACKED_BYTES = BitUtil.align(CONTESTS + Contest.PER_BLOCK * Contest.BYTES, Hall.LINE);

    /** Seats spin on these two flags while every visitor writes SEEN and ACCESSED, so each gets a line to itself. */
    private static final int SPREAD_ACCESSED = PACKED_BYTES;

    private static final int SPREAD_CHANGING = SPREAD_ACCESSED + Spacing.CACHE_LINE;
    private static final int SPREAD_BYTES = SPREAD_CHANGING + Spacing.CACHE_LINE;

    private static final int SEAT_BYTES = 64;
    private static final int ROOT_BYTES = 2 * Hall.LINE;

    final Region region;
    final Hall hall;

    private final long offset;
    private final int blocks;
    private final long firstBlock;
    private final int blockBytes;
    private final int accessed;
    private final int changing;

    public EcasBlock(Region region, long offset, int seats, Locality locality, Spacing spacing) {
        Hall.checkSeats(seats);
        this.region = region;
        this.offset = offset;
        blocks = blocks(seats, locality);
        firstBlock = offset + poolStart(seats, pools(locality));
        blockBytes = blockBytes(locality, spacing);
        accessed = spacing.spreads(locality) ? SPREAD_ACCESSED : PACKED_ACCESSED;
        changing = spacing.spreads(locality) ? SPREAD_CHANGING : PACKED_CHANGING;
        hall = new Hall(
                region, firstBlock + (long) blocks * blockBytes, seats, locality, spacing, blocks * Contest.PER_BLOCK);
    }

    public static long bytes(int seats, Locality locality, Spacing spacing) {
        Hall.checkSeats(seats);
        int blocks = blocks(seats, locality);
        return poolStart(seats, pools(locality))
                + (long) blocks * blockBytes(locality, spacing)
                + Hall.bytes(seats, locality, spacing, blocks * Contest.PER_BLOCK);
    }

    public Hall hall() {
        return hall;
    }

    /** For a seat that no other participant is using. If the seat is engaged, the participant may only read. */
    public Ecas participant(int seat, IdleStrategy idle) {
        return new Ecas(this, new Seat(hall, seat, idle));
    }

    long installedByOthers() {
        return offset;
    }

    long installedByDesignated() {
        return offset + Hall.WORD;
    }

    long post() {
        return offset + Hall.LINE;
    }

    long seatWords(int seat) {
        return offset + ROOT_BYTES + (long) seat * SEAT_BYTES;
    }

    long offer(int seat, int pool) {
        return seatWords(seat) + OFFERS + (long) pool * Hall.WORD;
    }

    long pool(int pool) {
        return offset + poolStart(hall.seats, pool);
    }

    /** The offset of the block that a ticket, or a bare block number, names. */
    long block(long ticket) {
        return firstBlock + (long) number(ticket) * blockBytes;
    }

    long accessed(long block) {
        return block + accessed;
    }

    long changing(long block) {
        return block + changing;
    }

    /** The checked block number in the low bits of a word. */
    int number(long word) {
        int number = Ticket.low(word);
        if (number >= blocks) {
            throw new DamagedRegionException("a reference to a block that does not exist", offset);
        }
        return number;
    }

    private static int blockBytes(Locality locality, Spacing spacing) {
        return spacing.spreads(locality) ? SPREAD_BYTES : PACKED_BYTES;
    }

    private static int pools(Locality locality) {
        return locality == Locality.CACHED ? 1 : 2;
    }

    private static int blocks(int seats, Locality locality) {
        return 1 + pools(locality) * BlockPool.blocks(seats);
    }

    private static long poolStart(int seats, int pool) {
        return BitUtil.align(ROOT_BYTES + seats * SEAT_BYTES, Hall.LINE) + pool * BlockPool.bytes(seats);
    }
}
