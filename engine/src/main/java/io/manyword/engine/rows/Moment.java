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
     * Whether a commit after the instant made this version. Other kinds of version also come from resets, which save nothing.
     * No commit makes the zero of a new row, though a slot whose numbers wrap passes over it.
     *
     * @param reader has seen it, and so can tell it from one so old that the sequence numbers have come round
     */
    boolean isOfLaterCommit(long version, RowReader reader) {
        return version != 0 && Head.isInPlace(version) && !begun.isFamiliar(version) && reader.isFamiliar(version);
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
