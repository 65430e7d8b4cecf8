package io.manyword.engine.heap;

import io.manyword.memory.DamagedRegionException;
import org.agrona.collections.LongArrayList;

/**
 * The blocks that are free or may become so, in order, as they were while the heap's count of changes stood still. It
 * remembers the stretches of permanent blocks between them, so that the next survey need not walk those again.
 */
final class Survey {
    static final Survey EMPTY = new Survey(0);

    final long changes;

    /** Where each used block's header lies, and its first word. */
    final LongArrayList usedAt = new LongArrayList();

    final LongArrayList usedHeaders = new LongArrayList();

    /** Pairs of a start and an end. */
    final LongArrayList free = new LongArrayList();

    private final LongArrayList permanent = new LongArrayList();

    private Survey(long changes) {
        this.changes = changes;
    }

    /** It starts again only if another thread has changed the heap. */
    static Survey of(Heap heap, Survey earlier) {
        while (true) {
            Survey survey = new Survey(heap.changes());
            long broken = survey.walk(heap, earlier.permanent);
            if (heap.changes() == survey.changes) {
                if (broken != 0) {
                    throw new DamagedRegionException("a broken block header", broken);
                }
                return survey;
            }
        }
    }

    /** The footprint of the largest block that an object has. */
    long largestUsed() {
        long largest = 0;
        for (int i = 0; i < usedHeaders.size(); i++) {
            largest = Math.max(largest, BlockHeader.footprint(usedHeaders.getLong(i)));
        }
        return largest;
    }

    /** Returns where it met something that is no header, or zero. */
    private long walk(Heap heap, LongArrayList known) {
        int nextKnown = 0;
        for (long at = heap.start, end = heap.top(); at < end; ) {
            if (nextKnown < known.size() && known.getLong(nextKnown) == at) {
                at = addPermanent(at, known.getLong(nextKnown + 1));
                nextKnown += 2;
                continue;
            }
            long header = heap.region.getVolatile(at);
            long next = at + BlockHeader.footprint(header);
            // A block may have been merged with one beyond the top that was read.
            if (BlockHeader.cell(header) == 0 || (next > end && next > heap.top())) {
                return at;
            }
            if (BlockHeader.isFree(header, at)) {
                free.addLong(at);
                free.addLong(next);
            } else if (heap.isPermanent(at)) {
                addPermanent(at, next);
            } else {
                usedAt.addLong(at);
                usedHeaders.addLong(header);
            }
            at = next;
        }
        return 0;
    }

    private long addPermanent(long from, long to) {
        int last = permanent.size() - 1;
        if (last > 0 && permanent.getLong(last) == from) {
            permanent.setLong(last, to);
        } else {
            permanent.addLong(from);
            permanent.addLong(to);
        }
        return to;
    }
}
