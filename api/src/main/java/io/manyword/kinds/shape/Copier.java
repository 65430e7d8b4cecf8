package io.manyword.kinds.shape;

import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.SegmentedRows;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Successions;
import io.manyword.storage.catalog.Successions.Word;
import io.manyword.transaction.OpenRows;
import java.util.function.DoubleConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Copies an object's rows to its successor in small transactions, or only checks that they would fit. A copier that stops holds
 * nothing, and any other goes on from its last note of progress.
 *
 * <p>It moves the frontier ahead of itself in stretches, and cuts off the commits that did not know. So writers pay for two
 * copies only of the rows that it has reached.
 */
final class Copier {
    /** What a step returns once the subject or the successor is gone, or a row does not fit. */
    private static final long STOPPED = -1;

    private static final int STRETCHES = 16;
    private static final int ROWS_IN_A_STEP = 64;
    private static final int WORDS_IN_A_STEP = 1 << 15;
    private static final int STEPS_BETWEEN_BEATS = 16;
    private static final int ROWS_BETWEEN_NOTES = 4096;

    private final OpenStore store;
    private final Catalog catalog;
    private final Successions successions;
    private final Worker worker;
    private final OpenRows rows;
    private final Passage passage;
    private final DoubleConsumer progress;
    private final Pace pace;

    /** The size of the running step, which halves with each conflict. */
    private int step;

    private int stepsUntilBeat;
    private @Nullable String misfit;

    Copier(OpenStore store, Worker worker, Passage passage, DoubleConsumer progress) {
        this.store = store;
        this.worker = worker;
        this.passage = passage;
        this.progress = progress;
        pace = new Pace(store.contents.slots, store.contents.header.limits().slots());
        rows = worker.rows();
        catalog = store.contents.catalog;
        successions = catalog.successions;
    }

    /** The row that ended the work, and what it has. Else null. */
    @Nullable
    String misfit() {
        return misfit;
    }

    /** False if a row does not fit, or the subject is gone. */
    boolean check() {
        long extent = inStep(null, () -> passage.sources.get(passage.rowArray).extent());
        return extent != STOPPED && visit(null, passage.rowArray, 0, extent, extent);
    }

    /** True once the successor has every row, and writers keep them all. Its indexes must exist. */
    boolean copyTo(Catalog.Entry successor) {
        RowMover.Target target = RowMover.Target.of(store.contents, successor, passage);
        // From here on every writer knows of the successor and its indexes, and reads the frontier.
        store.durability.cutOffOperations();
        for (long at = 0; Passage.arrayAt(at) <= passage.rowArray; at = successions.get(successor, Word.PROGRESS)) {
            if (!copyStretch(target, Passage.arrayAt(at), Passage.indexAt(at))) {
                return false;
            }
        }
        return true;
    }

    private boolean copyStretch(RowMover.Target target, int array, long first) {
        RowArray source = passage.sources.get(array);
        long extent = inStep(target, source::extent);
        long end = array == passage.rowArray ? first + 1 + extent / STRETCHES : extent;
        boolean isLast = end >= extent;
        if (extent == STOPPED || !allocate(target, array, first, Math.min(end, extent))) {
            return false;
        }
        long frontier = isLast ? Passage.position(array + 1, 0) : Passage.position(array, end);
        successions.raise(target.entry(), Word.FRONTIER, frontier);
        store.durability.cutOffOperations();
        // Rows beyond the extent that it has now will be written by clients that copy them.
        end = isLast ? inStep(target, source::extent) : end;
        if (end == STOPPED || !visit(target, array, first, end, Math.max(end, extent))) {
            return false;
        }
        successions.raise(target.entry(), Word.PROGRESS, frontier);
        return true;
    }

    /** Ahead of the writers, who would otherwise wait for the file to grow. */
    private boolean allocate(RowMover.Target target, int array, long first, long end) {
        return passage.keys == null
                || STOPPED
                        != inStep(target, () -> {
                            for (long index = first; index < end; index += SegmentedRows.FIRST_SEGMENT_ROWS) {
                                if (passage.sources.get(array).find(index) != 0) {
                                    worker.mover().spaceFor(target, array, index);
                                }
                            }
                            return 0;
                        });
    }

    private boolean visit(RowMover.@Nullable Target target, int array, long first, long end, long extent) {
        for (long next = first, noted = first; next < end; ) {
            long from = next;
            step = 2 * ROWS_IN_A_STEP;
            next = inStep(target, () -> visitSome(target, array, from, end));
            if (next == STOPPED) {
                return false;
            }
            if (next - noted >= ROWS_BETWEEN_NOTES && target != null) {
                pace.restIfOthersAreBusy();
            }
            if (next - noted >= ROWS_BETWEEN_NOTES || next == end) {
                noted = next;
                if (target != null) {
                    successions.raise(target.entry(), Word.PROGRESS, Passage.position(array, next));
                }
                progress.accept(array == passage.rowArray ? (double) next / extent : 0);
            }
        }
        return true;
    }

    private long visitSome(RowMover.@Nullable Target target, int array, long first, long end) {
        step = Math.max(1, step / 2);
        RowArray source = passage.sources.get(array);
        RowMover mover = worker.mover();
        long index = first;
        long words = 0;
        for (; index < Math.min(end, first + step) && words < WORDS_IN_A_STEP; index++) {
            long offset = source.find(index);
            if (offset != 0) {
                int open = rows.openIndexRow(offset, RowAddress.of(passage.subject.id(), array, index), source.words());
                misfit = mover.misfit(passage, open);
                if (misfit != null) {
                    return STOPPED;
                }
                words += target == null ? source.words() : mover.move(passage, target, open);
            }
        }
        stepsUntilBeat = words < WORDS_IN_A_STEP ? stepsUntilBeat : 0;
        return index;
    }

    /** The space of an entry that is gone may be reused, so each attempt looks for itself. */
    private long inStep(RowMover.@Nullable Target target, LongSupplier work) {
        pace.countOwnCommit();
        return worker.transact(() -> {
            misfit = null;
            rows.ignoreUserLimits();
            if (catalog.isDropped(passage.subject)) {
                return STOPPED;
            }
            if (target != null) {
                if (!successions.state(target.entry()).isUndecided()) {
                    return STOPPED;
                }
                // Not at every step, since writers read the frontier from the same cache line.
                if (--stepsUntilBeat < 0) {
                    stepsUntilBeat = STEPS_BETWEEN_BEATS;
                    successions.beat(target.entry(), System.currentTimeMillis());
                }
            }
            return work.getAsLong();
        });
    }
}
