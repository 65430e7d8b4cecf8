package io.manyword.engine.views;

import io.manyword.engine.heap.Heap;
import io.manyword.memory.Region;
import java.util.function.LongPredicate;

/**
 * The places of a store's views. The first view allocates the table, and until then every place is free.
 *
 * <pre>
 *    0  the state word of each place
 *  768  the next stamp
 *  832  two words with a bit for each place that has ever had a view
 *  896  the cell of each place's block
 * 1664  who holds each place
 * </pre>
 */
public final class ViewTable {
    /** The places below this are for openers that may write. Those open the rest on behalf of read-only openers. */
    public static final int OWN_PLACES = 64;

    public static final int PLACES = 96;

    private static final int STAMP = PLACES * Long.BYTES;
    private static final int EVER_USED = STAMP + 64;
    private static final int CELLS = STAMP + 128;
    private static final int HOLDERS = CELLS + PLACES * Long.BYTES;
    private static final int HOLDER_BYTES = 32;
    private static final int BYTES = HOLDERS + PLACES * HOLDER_BYTES;

    final Region region;
    final Heap heap;
    final int slots;
    private final long cell;

    /** Zero until the table is known to exist. */
    private volatile long offset;

    public ViewTable(Region region, Heap heap, long cell, int slots) {
        this.region = region;
        this.heap = heap;
        this.cell = cell;
        this.slots = slots;
    }

    public boolean exists() {
        if (offset == 0) {
            long found = heap.blockOf(cell);
            if (found != 0) {
                offset = found;
            }
        }
        return offset != 0;
    }

    /** Where the holders of the places are recorded. This allocates the table. */
    public long holders() {
        if (!exists()) {
            offset = heap.allocateInto(cell, BYTES);
        }
        return offset + HOLDERS;
    }

    public long state(int place) {
        return exists() ? region.getVolatile(stateOffset(place)) : ViewState.FREE.word(0);
    }

    /** The first place from that one on that is not free, or {@link #PLACES}. */
    public int nextInUse(int from) {
        for (int word = from / Long.SIZE; exists() && word * Long.SIZE < PLACES; word++) {
            for (long bits = region.getVolatile(offset + EVER_USED + (long) word * Long.BYTES);
                    bits != 0;
                    bits &= bits - 1) {
                int place = word * Long.SIZE + Long.numberOfTrailingZeros(bits);
                if (place >= from && place < PLACES && ViewState.of(state(place)) != ViewState.FREE) {
                    return place;
                }
            }
        }
        return PLACES;
    }

    /** How many places are not free. */
    public int inUse() {
        int count = 0;
        for (int place = nextInUse(0); place < PLACES; place = nextInUse(place + 1)) {
            count++;
        }
        return count;
    }

    /** A place that has had a view. */
    public ViewPlace place(int number) {
        return new ViewPlace(this, number, heap.blockOf(cellOf(number)));
    }

    /** For the holder of a place, which gets its block now if it has none. */
    public ViewPlace prepare(int number) {
        long word = offset + EVER_USED + (long) (number / Long.SIZE) * Long.BYTES;
        for (long bits = region.getVolatile(word); (bits & (1L << number)) == 0; bits = region.getVolatile(word)) {
            region.compareAndSet(word, bits, bits | (1L << number));
        }
        return new ViewPlace(this, number, heap.allocateForGood(cellOf(number), ViewPlace.bytes(slots)));
    }

    /** Only for the place's holder. Writers notice at their next commit. */
    public void end(int place) {
        region.setVolatile(stateOffset(place), ViewState.FREE.word(ViewState.id(state(place))));
    }

    /**
     * Whether the test holds for the span of eras of some view that may still read. A view that is announced after this call
     * began reads no object that was dropped before.
     */
    public boolean anyEras(LongPredicate test) {
        for (int number = nextInUse(0); number < PLACES; number = nextInUse(number + 1)) {
            ViewState state = ViewState.of(state(number));
            if ((state == ViewState.OPENING || state == ViewState.OPEN)
                    && test.test(place(number).eras())) {
                return true;
            }
        }
        return false;
    }

    /** What the places have allocated for saved values, all of which later views use again. */
    public long allocatedBytes() {
        long bytes = 0;
        for (int number = 0; exists() && number < PLACES; number++) {
            bytes +=
                    heap.blockOf(cellOf(number)) == 0 ? 0 : place(number).chunks.allocatedBytes();
        }
        return bytes;
    }

    /** Every stamp that is taken from now on is at least this. */
    long nextStamp() {
        return region.getVolatile(offset + STAMP);
    }

    /** Less than every stamp that is asked for after this returns. If the CAS fails, another has done its work. */
    long takeStamp() {
        long stamp = nextStamp();
        region.compareAndSet(offset + STAMP, stamp, stamp + 1);
        return stamp;
    }

    long stateOffset(int place) {
        return offset + (long) place * Long.BYTES;
    }

    private long cellOf(int place) {
        return offset + CELLS + (long) place * Long.BYTES;
    }
}
