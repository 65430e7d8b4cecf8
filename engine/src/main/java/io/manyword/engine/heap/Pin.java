package io.manyword.engine.heap;

import org.jspecify.annotations.Nullable;

/** Keeps objects' blocks from reuse, for a thread that has no client. In a read-only opener it keeps nothing. */
public final class Pin implements AutoCloseable {
    private final Eras eras;
    private final @Nullable Stake stake;
    private long span = Eras.NONE;

    Pin(Eras eras, @Nullable Stake stake) {
        this.eras = eras;
        this.stake = stake;
    }

    /** From now on it also keeps every object that was published before this call, and is seen alive after it. */
    public Pin widen() {
        long now = eras.now();
        cover(Eras.span(now, now));
        return this;
    }

    /** From now on, keeps the blocks that hang from that cell, and no longer those of the last one. */
    public void keep(long cell) {
        if (stake != null) {
            stake.table.setCell(stake.number, cell);
        }
    }

    /** Also keeps what that span of eras does. */
    public void cover(long eraSpan) {
        long wider = Eras.union(span, eraSpan);
        if (stake != null && wider != span) {
            stake.table.setSpan(stake.number, wider);
        }
        span = wider;
    }

    @Override
    public void close() {
        if (stake != null) {
            stake.close();
        }
    }
}
