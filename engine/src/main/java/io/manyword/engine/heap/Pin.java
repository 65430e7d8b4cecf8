package io.manyword.engine.heap;

import org.jspecify.annotations.Nullable;

/** Keeps objects' blocks from reuse, for a thread that has no client. In a read-only opener it keeps nothing. */
public final class Pin implements AutoCloseable {

    private final @Nullable Stake stake;
    private long span = Eras.NONE;

    Pin(@Nullable Stake stake) {

        this.stake = stake;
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
