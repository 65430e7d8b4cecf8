package io.manyword.engine.values;

import static io.manyword.engine.values.ValueSpace.CHUNK_UNITS;
import static io.manyword.engine.values.ValueSpace.MAP_WORDS;

import io.manyword.engine.rows.RowReader;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.Region;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;

/**
 * One client's search for free units. It goes round the chunks, leases each that has room, and hands out its holes in order.
 *
 * <p>The space grows only after a round that found little, and then only if nine tenths of it are in use, or a second round
 * that accepts small holes found little too. So each chunk's worth of units costs a bounded number of looks at chunks.
 */
final class RoomFinder {
    /** Lists that an attempt made longer than this do not keep their room. */
    static final int KEPT_PIECES = 4096;

    private static final int NONE = -1;

    /** How many pieces a value may be cut into, as long as each may still be a quarter of a chunk: usually, and when thrifty. */
    private static final int USUAL_PIECES = 6;

    private static final int MOST_PIECES = 512;
    static final int USUAL_LEAST_UNITS = 32;
    private static final int FEWEST_UNITS = 2;

    /** Each of these divides the units of a chunk, or of the whole space. */
    private static final int SHARE_WORTH_A_LEASE = 12;

    private static final int SHARE_OF_A_GOOD_ROUND = 16;
    private static final int SHARE_OF_A_THRIFTY_ROUND = 64;
    private static final int SHARE_LEFT_FREE = 10;

    private final ValueSpace space;
    private final Region region;
    private final Tenant tenant;
    private final long ticket;
    private final RowReader reader;
    private final long[] plane = new long[MAP_WORDS];

    /** The leased chunk's map when it was leased. Since then others can only have freed units. */
    private final long[] map = new long[MAP_WORDS];

    /** The chunks that it has left, whose units the running attempt may still commit. */
    private final IntArrayList left = new IntArrayList();

    /** The pieces that the running attempt has got, which no map shows yet. */
    private LongArrayList handedOut = new LongArrayList();

    private int leased = NONE;
    private boolean usedInAttempt;

    /** Whether the leased chunk is among those in {@link #left}. */
    private boolean isRevisited;

    /** The units before this one have been handed out or passed over. */
    private int nextUnit;

    private int nextChunk;
    private int chunksInRound;
    private long foundInRound;
    private boolean thrifty;

    /** @param reader not the attempt's own, which must learn nothing while that runs */
    RoomFinder(ValueSpace space, Tenant tenant, RowReader reader) {
        this.space = space;
        this.region = space.region;
        this.tenant = tenant;
        this.ticket = tenant.ticket();
        this.reader = reader;
        chunksInRound = space.chunks();
    }

    /** A piece of at most {@code wanted} units, for a value that has {@code total}. */
    long take(int wanted, int total) {
        while (true) {
            int least = Math.min(wanted, leastUnits(total));
            long piece = leased == NONE ? 0 : takeHole(wanted, least);
            if (piece != 0) {
                return piece;
            }
            leave();
            if (nextChunk < chunksInRound || space.exists(nextChunk)) {
                tryToLease(nextChunk++, least);
            } else {
                endRound();
            }
        }
    }

    /** Undoes the last {@link #take}, if that gave this piece. */
    boolean takeBack(long piece) {
        int last = handedOut.size() - 1;
        if (last < 0
                || handedOut.getLong(last) != piece
                || Piece.chunk(piece) != leased
                || Piece.first(piece) + Piece.units(piece) != nextUnit) {
            return false;
        }
        handedOut.removeAt(last);
        nextUnit = Piece.first(piece);
        foundInRound -= Piece.units(piece);
        return true;
    }

    /** Once the attempt's commit, if it had one, is decided. It keeps one chunk for the next attempt. */
    void endAttempt() {
        usedInAttempt = false;
        leased = isRevisited ? NONE : leased;
        isRevisited = false;
        handedOut = handedOut.size() > KEPT_PIECES ? new LongArrayList() : handedOut;
        handedOut.clear();
        while (!left.isEmpty()) {
            release(left.removeAt(left.size() - 1));
        }
    }

    /** Gives up the leased chunk, at once unless the running attempt has units in it. */
    void leave() {
        int chunk = isRevisited ? NONE : leased;
        leased = NONE;
        isRevisited = false;
        if (chunk != NONE && usedInAttempt) {
            left.addInt(chunk);
        } else if (chunk != NONE) {
            release(chunk);
        }
        usedInAttempt = false;
    }

    private int leastUnits(int total) {
        return Math.min(
                CHUNK_UNITS / 4,
                thrifty
                        ? Math.max(FEWEST_UNITS, total / MOST_PIECES)
                        : Math.max(USUAL_LEAST_UNITS, total / USUAL_PIECES));
    }

    private long takeHole(int wanted, int least) {
        while (true) {
            int first = UnitMap.next(map, false, nextUnit, CHUNK_UNITS);
            if (first == CHUNK_UNITS) {
                return 0;
            }
            nextUnit = UnitMap.next(map, true, first, Math.min(CHUNK_UNITS, first + wanted));
            int units = nextUnit - first;
            if (units >= least) {
                usedInAttempt = true;
                foundInRound += units;
                handedOut.addLong(Piece.of(leased, first, units));
                return Piece.of(leased, first, units);
            }
        }
    }

    private void tryToLease(int chunk, int least) {
        if (space.guessFreeUnits(chunk) < Math.max(least, thrifty ? 0 : CHUNK_UNITS / SHARE_WORTH_A_LEASE)) {
            return;
        }
        // A copy of a store gives no space to a segment that is all zeros.
        space.allocate(chunk);
        // The attempt may have passed over small holes there.
        boolean revisits = thrifty && isOwn(chunk);
        if (!revisits && !(isVacant(chunk, false) && region.compareAndSet(space.leaseWord(chunk), 0, ticket))) {
            region.reached(ValueBranch.MET_LEASE);
            return;
        }
        // Nobody else can change the first plane now, and a change to the others only frees units.
        reader.read(space.mapRow(chunk, 0), MAP_WORDS, map, 0);
        for (int number = 1; number < UnitMap.PLANES; number++) {
            reader.read(space.mapRow(chunk, number), MAP_WORDS, plane, 0);
            UnitMap.merge(plane, map);
        }
        if (!UnitMap.isCoherent(map)) {
            if (!revisits) {
                release(chunk);
            }
            throw new DamagedRegionException("a broken map of long values", space.mapRow(chunk, 0));
        }
        for (int i = 0; revisits && i < handedOut.size(); i++) {
            if (Piece.chunk(handedOut.getLong(i)) == chunk) {
                UnitMap.flip(map, 0, handedOut.getLong(i), 1);
            }
        }
        nextUnit = 0;
        leased = chunk;
        isRevisited = revisits;
    }

    private boolean isOwn(int chunk) {
        return region.getVolatile(space.leaseWord(chunk)) == ticket;
    }

    private boolean isVacant(int chunk, boolean thorough) {
        long word = space.leaseWord(chunk);
        long holder = region.getVolatile(word);
        if (holder == 0 || holder == ticket || !tenant.isGone(holder, thorough)) {
            return holder == 0;
        }
        region.reached(ValueBranch.BROKE_LEASE);
        return region.compareAndSet(word, holder, 0);
    }

    private void release(int chunk) {
        region.compareAndSet(space.leaseWord(chunk), ticket, 0);
    }

    /** Grows the space, or starts another round. */
    private void endRound() {
        int chunks = nextChunk;
        long units = (long) chunks * CHUNK_UNITS;
        boolean wasPoor = chunks == chunksInRound
                && foundInRound <= units / (thrifty ? SHARE_OF_A_THRIFTY_ROUND : SHARE_OF_A_GOOD_ROUND);
        if (wasPoor && (thrifty || vacantUnits(chunks) <= units / SHARE_LEFT_FREE)) {
            grow(chunks);
        } else {
            beginRound(chunks, wasPoor);
        }
    }

    /** On a full disk it fails only after a thrifty round has found nothing, and the next call looks again. */
    private void grow(int chunks) {
        try {
            space.allocate(chunks);
            thrifty = false;
        } catch (OutOfSpaceException e) {
            boolean isHopeless = thrifty && foundInRound == 0;
            beginRound(chunks, !isHopeless);
            if (isHopeless) {
                throw e;
            }
        }
    }

    private void beginRound(int chunks, boolean isThrifty) {
        region.reached(isThrifty ? ValueBranch.USED_SMALL_HOLES : ValueBranch.WRAPPED_AROUND);
        thrifty = isThrifty;
        nextChunk = 0;
        chunksInRound = chunks;
        foundInRound = 0;
    }

    private long vacantUnits(int chunks) {
        long units = 0;
        for (int chunk = 0; chunk < chunks; chunk++) {
            units += !space.exists(chunk) || isOwn(chunk) || isVacant(chunk, true) ? space.guessFreeUnits(chunk) : 0;
        }
        for (int i = 0; i < handedOut.size(); i++) {
            units -= Piece.units(handedOut.getLong(i));
        }
        return units;
    }
}
