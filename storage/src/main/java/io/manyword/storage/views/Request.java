package io.manyword.storage.views;

import io.manyword.engine.views.ViewPlace;
import io.manyword.engine.views.ViewState;
import io.manyword.engine.views.ViewTable;
import io.manyword.memory.Liveness;
import org.jspecify.annotations.Nullable;

/**
 * A read-only opener's wish for a view. It is a shared kernel lock on the byte of a free place, which takes only permission to
 * read. A writer that sees the lock opens a view there, and ends it when the lock is gone. Several readers may share one.
 *
 * <p>The places form banks, which writers look at one after another. One that is paused while it looks closes only that bank.
 */
final class Request implements AutoCloseable {
    static final int BANK_PLACES = 8;
    static final int BANKS = (ViewTable.PLACES - ViewTable.OWN_PLACES) / BANK_PLACES;

    private static final int FIRST_LOCK = Views.FIRST_LOCK + 128;
    private static final int NONE = -1;

    private final ViewTable table;
    private final Liveness locks;
    private int place = NONE;

    /** The place's state after the lock was taken. Any later view has its instant after that. */
    private long before;

    Request(ViewTable table, Liveness locks) {
        this.table = table;
        this.locks = locks;
    }

    static int lockOf(int place) {
        return FIRST_LOCK + place;
    }

    /** Withdraws the request, and makes it again in the first place that will do from that bank on. False if none will. */
    boolean renew(int bank) {
        withdraw();
        int places = BANKS * BANK_PLACES;
        for (int i = 0; i < places; i++) {
            int candidate = ViewTable.OWN_PLACES + (bank * BANK_PLACES + i) % places;
            if (isFree(table.state(candidate)) && locks.tryToShare(lockOf(candidate))) {
                place = candidate;
                before = table.state(candidate);
                if (isFree(before)) {
                    return true;
                }
                withdraw();
            }
        }
        return false;
    }

    /** Null until a view has its instant there. It may have failed since. */
    @Nullable
    ViewPlace answer() {
        long state = place == NONE ? before : table.state(place);
        return isFree(state) || ViewState.of(state) == ViewState.OPENING ? null : table.place(place);
    }

    @Override
    public void close() {
        try (locks) {
            withdraw();
        }
    }

    private void withdraw() {
        if (place != NONE) {
            locks.unlock(lockOf(place));
            place = NONE;
            before = ViewState.FREE.word(0);
        }
    }

    private static boolean isFree(long state) {
        return ViewState.of(state) == ViewState.FREE;
    }
}
