package io.manyword.engine.rows;

import io.manyword.engine.views.ViewPlace;

/**
 * How far each slot had got at a view's instant, which tells the heads from before it from the others. A head of the very
 * operation that a slot was at counts as neither earlier nor later.
 */
final class Moment {
    private final long[] statuses;

    /** They never read, and know of nothing but the operations that had ended, and those that had begun. */
    private final RowReader ended;

    private final RowReader begun;

    Moment(Slots slots) {
        statuses = new long[slots.limits.slots()];
        ended = new RowReader(slots);
        begun = new RowReader(slots);
    }

    void readFrom(ViewPlace place) {
        for (int slot = 0; slot < statuses.length; slot++) {
            set(slot, place.fact(slot));
        }
    }

    /** The instant is the end of the call. Whatever is earlier than it, and is still there later, was there then. */
    void readFrom(Slots slots) {
        for (int slot = 0; slot < statuses.length; slot++) {
            set(slot, slots.status(slot));
        }
    }

    /** If so, the head is a version at home that the row has had since the instant. */
    boolean isEarlier(long head) {
        return ended.isFamiliar(head);
    }

    /**
     * Whether the operation that made this version had saved the row. No operation makes the zero of a new row, though a slot
     * whose numbers wrap passes over it.
     *
     * <p>An in-place version comes from a commit, and every commit after the instant knows of the view. A returned one may come
     * from an operation that was reset. The first that a slot began after the instant may not have known of the view, but it has
     * then failed, and so the next knows.
     *
     * @param reader has seen it, and so can tell it from one so old that the sequence numbers have come round
     */
    boolean isSaved(long version, RowReader reader) {
        long sequence = Head.sequence(version) - (Head.isInPlace(version) ? 0 : 1);
        return sequence > 0
                && !begun.isFamiliar(Head.inPlace(Head.slot(version), sequence))
                && reader.isFamiliar(version);
    }

    /** Whether no commit came between the two. */
    boolean isSameAs(Moment other) {
        for (int slot = 0; slot < statuses.length; slot++) {
            if (!isSame(statuses[slot], other.statuses[slot])) {
                return false;
            }
        }
        return true;
    }

    /** Whether nothing has been committed since. */
    boolean lasts(Slots slots) {
        for (int slot = 0; slot < statuses.length; slot++) {
            if (!isSame(statuses[slot], slots.status(slot))) {
                return false;
            }
        }
        return true;
    }

    private void set(int slot, long status) {
        statuses[slot] = status;
        ended.learn(slot, Status.sequence(status));
        begun.learn(slot, Math.max(1, Status.sequence(status)) + 1);
    }

    /** A slot's first client moves it from zero to one before it does anything. */
    private static boolean isSame(long one, long other) {
        return Math.max(1, Status.sequence(one)) == Math.max(1, Status.sequence(other))
                && Status.isCommitted(one) == Status.isCommitted(other);
    }
}
