package io.manyword.engine.views;

import io.manyword.engine.heap.Eras;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;

/**
 * One place of the {@link ViewTable}. The facts of a view's instant start as the complement of its id, and whoever
 * opens the view sets each with a CAS. So all agree on them, and an opener that wakes late changes nothing.
 *
 * <pre>
 *   0  fact: the journal's position     32  the most chunks                  128  the view's id:40, chunks handed out:24
 *   8  fact: the epoch word             40  1 for a copy of the whole store  256  cells of the chunks' segments
 *  16  fact: the era                    48  the era before it was announced
 *  24  fact: the sampled word           56  where the sampled word lies
 * then for each slot: fact: its status; the number plus one of the chunk that it took last
 * </pre>
 */
public final class ViewPlace {
    /** The facts that are not a slot's. */
    public static final int POSITION = -4;

    public static final int EPOCH = -3;
    public static final int ERA = -2;
    public static final int SAMPLE = -1;

    private static final int MOST_CHUNKS = 32;
    private static final int FOR_COPY = 40;
    private static final int FIRST_ERA = 48;
    private static final int SAMPLED = 56;
    private static final int HANDED_OUT = 128;
    private static final int CELLS = 256;
    private static final int SLOTS = CELLS + Chunks.CELLS_BYTES;
    private static final int SLOT_BYTES = 16;

    public final int number;
    final ViewTable table;
    final Chunks chunks;
    private final Region region;
    private final long block;

    ViewPlace(ViewTable table, int number, long block) {
        if (block == 0) {
            throw new DamagedRegionException("a view that has no block", table.stateOffset(number));
        }
        this.table = table;
        this.number = number;
        this.block = block;
        region = table.region;
        chunks = new Chunks(table.heap, block + CELLS);
    }

    static long bytes(int slots) {
        return SLOTS + (long) slots * SLOT_BYTES;
    }

    /**
     * Only for the place's holder. Returns the id of a new view, which is then opening.
     *
     * @param keepsObjects false if the viewer looks for itself whether an object has died under it
     * @param sampled where a word lies that is never negative, and whose value at the instant the viewer needs
     */
    public long announce(long capBytes, boolean forCopy, boolean keepsObjects, long sampled) {
        long id = ViewState.nextId(state());
        long mostChunks = Math.max(1, capBytes / Chunks.BYTES);
        for (int fact = POSITION; fact < table.slots; fact++) {
            region.setPlain(offsetOf(fact), ~id);
            // A chunk that an idle writer still holds is passed over, and must not count.
            mostChunks += fact >= 0 && region.getAcquire(lastChunkOffset(fact)) != 0 ? 1 : 0;
        }
        region.setPlain(block + MOST_CHUNKS, Math.min(mostChunks, Chunks.MAX_CHUNKS));
        region.setPlain(block + FOR_COPY, forCopy ? 1 : 0);
        region.setPlain(block + SAMPLED, sampled);
        region.setPlain(block + FIRST_ERA, keepsObjects ? table.heap.eras.now() : Eras.LAST);
        region.setVolatile(block + HANDED_OUT, id << Chunks.NUMBER_BITS);
        region.setVolatile(stateOffset(), ViewState.OPENING.word(id));
        return id;
    }

    /** Sets a fact unless it is set: one of the constants, or by its number a slot's status. */
    public void propose(long id, int fact, long value) {
        region.compareAndSet(offsetOf(fact), ~id, value);
    }

    /** Negative until it is set. It is a view's only if that is still open afterwards. */
    public long fact(int fact) {
        return region.getVolatile(offsetOf(fact));
    }

    /** The present value of the word that the view samples. */
    public long sample() {
        return region.getVolatile(region.getAcquire(block + SAMPLED));
    }

    /** The {@link Eras#span} of the objects that the view may read. */
    long eras() {
        long first = region.getAcquire(block + FIRST_ERA);
        long last = fact(ERA);
        return Eras.span(first, last < 0 ? Eras.LAST : last);
    }

    public boolean isForCopy() {
        return region.getAcquire(block + FOR_COPY) != 0;
    }

    public long state() {
        return region.getVolatile(stateOffset());
    }

    public long stateOffset() {
        return table.stateOffset(number);
    }

    /** False if the view was not in the first state. */
    public boolean move(long id, ViewState from, ViewState to) {
        return region.compareAndSet(stateOffset(), from.word(id), to.word(id));
    }

    long mostChunks() {
        return region.getAcquire(block + MOST_CHUNKS);
    }

    /** Negative if the place has gone on to another view. */
    int chunksHandedOut(long id) {
        long word = region.getVolatile(block + HANDED_OUT);
        return word >>> Chunks.NUMBER_BITS == id ? (int) word & Chunks.MAX_CHUNKS : -1;
    }

    boolean handOut(long id, int chunk) {
        long word = (id << Chunks.NUMBER_BITS) | chunk;
        return region.compareAndSet(block + HANDED_OUT, word, word + 1);
    }

    long lastChunkOffset(int slot) {
        return offsetOf(slot) + Long.BYTES;
    }

    private long offsetOf(int fact) {
        return fact < 0 ? block + (long) (fact - POSITION) * Long.BYTES : block + SLOTS + (long) fact * SLOT_BYTES;
    }
}
