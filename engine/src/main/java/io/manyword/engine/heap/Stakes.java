package io.manyword.engine.heap;

import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.Region;
import java.util.function.LongPredicate;

/**
 * What each thread that is working on the heap may yet write to, however long it pauses. It publishes that in a
 * <em>stake</em>, and then checks that nothing has moved on. Whoever wants to reuse memory publishes first too, and then
 * reads the others' stakes, so one of the two sees the other. Nobody waits: the loser takes other memory.
 *
 * <pre>
 * block   0  how many stakes have ever been used      stake   0  start of a range
 *        64  the table of the locks                           8  end of the range, or zero
 *      then  the stakes                                      16  a cell that it may fill, or zero
 *                                                            24  its span of eras, or CHANGING; both xor Eras.NONE
 * </pre>
 */
final class Stakes {
    /** In place of a stake. */
    static final int NONE = -1;

    static final int LOCKS = Heap.LINE_BYTES;

    private static final int FROM = 0;
    private static final int TO = 8;
    private static final int CELL = 16;
    private static final int SPAN = 24;
    private static final int STAKE_BYTES = 32;
    private static final int FIRST = LOCKS + StakeLocks.TABLE_BYTES;
    static final int BYTES = FIRST + StakeLocks.COUNT * STAKE_BYTES;

    /** The holder has its range to itself and is rewriting headers. As a span it meets no life. */
    private static final long CHANGING = 0x474E_4843L;

    private final Region region;
    private final long block;

    Stakes(Region region, long block) {
        this.region = region;
        this.block = block;
    }

    /** The stake may still say what a dead holder left. */
    int claim(StakeLocks locks) {
        for (int stake = 0; stake < StakeLocks.COUNT; stake++) {
            for (long used = region.getVolatile(block); used <= stake; used = region.getVolatile(block)) {
                region.compareAndSet(block, used, stake + 1);
            }
            if (locks.tryToClaim(stake)) {
                return stake;
            }
        }
        throw new OutOfSpaceException(
                "At most " + StakeLocks.COUNT + " threads can allocate space in a store at the same moment. Try again.",
                null);
    }

    int used() {
        return (int) Math.min(region.getVolatile(block), StakeLocks.COUNT);
    }

    void setRange(int stake, long from, long to) {
        region.setRelease(at(stake, FROM), from);
        region.setVolatile(at(stake, TO), to);
    }

    void setCell(int stake, long cell) {
        region.setVolatile(at(stake, CELL), cell);
    }

    void setSpan(int stake, long span) {
        region.setVolatile(at(stake, SPAN), span ^ Eras.NONE);
    }

    void setChanging(int stake) {
        region.setVolatile(at(stake, SPAN), CHANGING);
    }

    boolean isChanging(int stake) {
        return region.getVolatile(at(stake, SPAN)) == CHANGING;
    }

    long from(int stake) {
        return region.getVolatile(at(stake, FROM));
    }

    long to(int stake) {
        return region.getVolatile(at(stake, TO));
    }

    long cell(int stake) {
        return region.getVolatile(at(stake, CELL));
    }

    boolean isClear(int stake) {
        return (to(stake) | cell(stake) | region.getVolatile(at(stake, SPAN))) == 0;
    }

    /** The mark of change goes first, since it means nothing without its range. */
    void clear(int stake) {
        region.setRelease(at(stake, SPAN), 0);
        region.setRelease(at(stake, CELL), 0);
        region.setRelease(at(stake, TO), 0);
    }

    /** Another stake whose range or cell lies partly between those offsets, or {@link #NONE}. */
    int rivalOf(int own, long from, long to) {
        for (int stake = 0, used = used(); stake < used; stake++) {
            if (stake != own) {
                long cell = cell(stake);
                if ((to(stake) > from && from(stake) < to) || (cell >= from && cell < to)) {
                    return stake;
                }
            }
        }
        return NONE;
    }

    boolean anySpan(LongPredicate test) {
        for (int stake = 0, used = used(); stake < used; stake++) {
            if (test.test(region.getVolatile(at(stake, SPAN)) ^ Eras.NONE)) {
                return true;
            }
        }
        return false;
    }

    private long at(int stake, int word) {
        return block + FIRST + (long) stake * STAKE_BYTES + word;
    }
}
