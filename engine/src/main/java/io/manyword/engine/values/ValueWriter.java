package io.manyword.engine.values;

import static io.manyword.engine.values.ValueSpace.BLOCK_BYTES;
import static io.manyword.engine.values.ValueSpace.MAP_WORDS;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.IndexRows;
import io.manyword.engine.rows.RowReader;
import java.util.function.LongConsumer;
import org.agrona.collections.Long2LongHashMap;
import org.agrona.collections.LongArrayList;

/** What one client's attempts write to, and free in, one value space. */
public final class ValueWriter {
    private static final long UNKNOWN = -1;

    /** So many values are searched for one by one. */
    private static final int FEW_VALUES = 8;

    /** Beyond so many pieces that the attempt has given up, it uses them even if that cuts a small value. */
    private static final int FEW_GIVEN_UP = 64;

    private final ValueSpace space;
    private final RoomFinder finder;
    private final SpareKeeper spare;
    private final IndexRows rows;
    private final long[] unit = new long[Piece.UNIT_WORDS];
    private final LongArrayList repeated = new LongArrayList();

    /** The pieces of the values that the attempt has written, with zeros for those that it has since given up. */
    private LongArrayList taken = new LongArrayList();

    private LongArrayList freed = new LongArrayList();

    /** Pieces that the attempt has given up, and may write again. */
    private LongArrayList givenUp = new LongArrayList();

    /** Where each value starts in {@link #taken}, apart from the first few. */
    private Long2LongHashMap positions = new Long2LongHashMap(UNKNOWN);

    /** Something may still read the values before this position in {@link #taken}, even after their release. */
    private int firstReusable;

    /** Of the value that the attempt wrote last, or zero. */
    private int lastLength;

    /** @param reader not the attempt's own, which must learn nothing while that runs */
    public ValueWriter(ValueSpace space, Tenant tenant, IndexRows rows, RowReader reader) {
        this.space = space;
        this.rows = rows;
        spare = new SpareKeeper(space, rows, tenant.slot(), reader);
        finder = new RoomFinder(space, tenant, reader);
    }

    /** Stores at least one byte where no other client writes, and returns the reference. The commit makes it count. */
    public long write(byte[] source, int offset, int length) {
        lastLength = length;
        if (spare.take(length)) {
            space.region.reached(ValueBranch.USED_SPARE);
            for (int at = 0, left = length; left > 0; at++) {
                left -= fill(
                        spare.taken[at], at + 1 < Spare.WORDS ? spare.taken[at + 1] : 0, source, offset + length, left);
            }
            return spare.taken[0];
        }
        int position = taken.size();
        int total = Piece.unitsFor(length);
        try {
            for (int left = length; left > 0; ) {
                long piece = take(Piece.unitsFor(left), total);
                taken.addLong(piece);
                left -= Piece.share(piece, left);
            }
        } catch (RuntimeException e) {
            while (taken.size() > position) {
                givenUp.addLong(taken.removeAt(taken.size() - 1));
            }
            throw e;
        }
        for (int at = position, left = length; left > 0; at++) {
            left -= fill(
                    taken.getLong(at),
                    at + 1 < taken.size() ? taken.getLong(at + 1) : 0,
                    source,
                    offset + length,
                    left);
        }
        if (taken.size() > position + 1) {
            space.region.reached(ValueBranch.SPLIT_VALUE);
        }
        long reference = taken.getLong(position);
        if (position >= FEW_VALUES) {
            positions.put(reference, position);
        }
        return reference;
    }

    /**
     * Has the commit free a value. False if its chain is nonsense, and the attempt must not commit then. If its row has
     * changed meanwhile, the chain may be wrong all the same, but then the commit fails.
     */
    public boolean release(long reference, int length) {
        int position = positionOf(reference);
        if (position < firstReusable) {
            int first = freed.size();
            boolean whole = space.list(reference, length, freed);
            if (whole && lastLength != 0) {
                spare.keep(freed, first, lastLength);
            }
            return whole;
        }
        space.region.reached(ValueBranch.REUSED_WITHIN_ATTEMPT);
        for (int left = length; left > 0; position++) {
            long piece = taken.setLong(position, 0);
            givenUp.addLong(piece);
            left -= Piece.share(piece, left);
        }
        return true;
    }

    /** Releases a value only if its room can serve the very next write, and returns whether it did. */
    public boolean takeBack(long reference, int length) {
        int position = positionOf(reference);
        if (position < firstReusable) {
            return false;
        }
        if (position == taken.size() - 1 && finder.takeBack(reference)) {
            taken.removeAt(position);
            positions.remove(reference);
            return true;
        }
        return release(reference, length);
    }

    /** Whether it is a value of this attempt's. */
    public boolean hasWritten(long reference) {
        return reference == spare.taken[0] || positionOf(reference) != UNKNOWN;
    }

    /** The values that were written so far stay readable until the attempt ends, released or not. */
    public void keepWritten() {
        firstReusable = taken.size();
    }

    /** How many pieces the commit takes and frees, at most. */
    public int pieces() {
        return taken.size() + freed.size();
    }

    /** Adds the changes of the maps to the transaction. It comes once, just before the commit. */
    public void changeMaps(boolean inBulk) {
        if (inBulk && !freed.isEmpty()) {
            space.region.reached(ValueBranch.FREED_IN_BULK);
        }
        flip(taken, UnitMap.TAKEN, 1);
        // These come last, since other clients write them too.
        flip(freed, inBulk ? UnitMap.FREED_IN_BULK : UnitMap.FREED, -1);
    }

    /** What the units that the commit takes add to its journal record. */
    public long journalWords() {
        long units = 0;
        for (int i = 0; i < taken.size(); i++) {
            units += Piece.units(taken.getLong(i));
        }
        for (int i = 0, count = Spare.count(spare.taken, 0); i < count; i++) {
            units += Piece.units(spare.taken[i]);
        }
        return units * (1 + Piece.UNIT_WORDS);
    }

    /** Writes those words at {@code offset}, and returns their end. */
    public long journalTo(long offset) {
        long at = offset;
        for (int i = 0; i < taken.size(); i++) {
            at = space.copyAsItems(taken.getLong(i), at);
        }
        for (int i = 0, count = Spare.count(spare.taken, 0); i < count; i++) {
            at = space.copyAsItems(spare.taken[i], at);
        }
        return at;
    }

    /** Puts a short value that is already stored into the record too, for its readers' sake. False if its chain is nonsense. */
    public boolean journalAgain(Attempt attempt, long reference, int length) {
        repeated.clear();
        boolean whole = space.list(reference, length, repeated);
        for (int i = 0; i < repeated.size(); i++) {
            journal(attempt, repeated.getLong(i));
        }
        return whole;
    }

    /** Gives the offset of each block that has units which the commit frees. */
    public void forEachFreedBlock(LongConsumer action) {
        for (int i = 0; i < freed.size(); i++) {
            forEachBlock(freed.getLong(i), action);
        }
        for (int i = 0, count = Spare.count(spare.kept, 0); i < count; i++) {
            forEachBlock(spare.kept[i], action);
        }
    }

    /** Between attempts: forgets what it knew of free units, for when something but a commit may have taken some. */
    public void forgetRoom() {
        finder.leave();
    }

    /** Once the attempt's commit, if it had one, is decided. It aims {@code next} at a spare that the attempt filled. */
    public void endAttempt(WarmUp next) {
        if (taken.size() > FEW_VALUES) {
            positions.clear();
        }
        if (pieces() + givenUp.size() > RoomFinder.KEPT_PIECES) {
            taken = new LongArrayList();
            freed = new LongArrayList();
            givenUp = new LongArrayList();
            positions = new Long2LongHashMap(UNKNOWN);
        }
        taken.clear();
        freed.clear();
        givenUp.clear();
        firstReusable = 0;
        lastLength = 0;
        finder.endAttempt();
        spare.endAttempt(next);
    }

    /** Stores the piece's share of the {@code left} bytes before {@code end}, and returns that share. */
    private int fill(long piece, long next, byte[] source, int end, int left) {
        int share = Piece.share(piece, left);
        space.fill(piece, next, source, end - left, share);
        return share;
    }

    private void forEachBlock(long piece, LongConsumer action) {
        long blocks = space.firstBlock(Piece.chunk(piece));
        for (int block = Piece.firstBlock(piece); block <= Piece.lastBlock(piece); block++) {
            action.accept(blocks + (long) block * BLOCK_BYTES);
        }
    }

    private void journal(Attempt attempt, long piece) {
        for (int number = 0; number < Piece.units(piece); number++) {
            space.readUnit(piece, number, unit);
            attempt.note(space.unitAddress(piece) + number, unit, unit.length);
        }
    }

    /** A small value is not cut to fit what the attempt has given up, since each piece costs its readers a cache miss. */
    private long take(int wanted, int total) {
        if (givenUp.isEmpty()
                || (total <= RoomFinder.USUAL_LEAST_UNITS
                        && givenUp.size() <= FEW_GIVEN_UP
                        && Piece.units(givenUp.getLong(givenUp.size() - 1)) < wanted)) {
            return finder.take(wanted, total);
        }
        long piece = givenUp.removeAt(givenUp.size() - 1);
        int beyond = Piece.units(piece) - wanted;
        if (beyond <= 0) {
            return piece;
        }
        givenUp.addLong(Piece.of(Piece.chunk(piece), Piece.first(piece) + wanted, beyond));
        return Piece.of(Piece.chunk(piece), Piece.first(piece), wanted);
    }

    /** Where a value starts in {@link #taken}, or {@link #UNKNOWN} if the attempt has not written it. */
    private int positionOf(long reference) {
        for (int position = 0; position < Math.min(FEW_VALUES, taken.size()); position++) {
            if (taken.getLong(position) == reference) {
                return position;
            }
        }
        return (int) (taken.size() > FEW_VALUES ? positions.get(reference) : UNKNOWN);
    }

    private void flip(LongArrayList pieces, int plane, int sign) {
        for (int i = 0; i < pieces.size(); i++) {
            long piece = pieces.getLong(i);
            if (piece != 0) {
                int chunk = Piece.chunk(piece);
                int entry = rows.openIndexRow(space.mapRow(chunk, plane), space.mapAddress(chunk, plane), MAP_WORDS);
                rows.writeIndexRow(entry);
                UnitMap.flip(rows.values(), rows.start(entry), piece, sign);
            }
        }
    }
}
