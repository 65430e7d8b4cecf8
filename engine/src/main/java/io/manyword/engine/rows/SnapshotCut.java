package io.manyword.engine.rows;

import io.manyword.engine.views.ViewPlace;
import io.manyword.engine.views.ViewState;
import io.manyword.memory.Region;

/**
 * Divides the commits into those before and those after, without making anyone wait.
 *
 * <p>Every commit checks the epoch word after it has all its rows, and fails if that has changed. So once the word has changed
 * and the operations under way are decided, nothing commits that does not know why. For a view that is its instant: whoever
 * finds a view still opening does these steps itself, and commits only afterwards.
 *
 * <pre>
 * epoch:48 tick:16        a view only ticks, which spares the attempts that are not committing yet
 * </pre>
 */
public final class SnapshotCut {
    private final Slots slots;
    private final Region region;
    private final Helper helper;

    public SnapshotCut(Slots slots, Tactics tactics) {
        this(slots, new Helper(slots, Slots.NO_SLOT, tactics.patience()));
    }

    SnapshotCut(Slots slots, Helper helper) {
        this.slots = slots;
        this.region = slots.region;
        this.helper = helper;
    }

    /** Fixes the instant of the place's view, if that is still opening. Returns the place's state afterwards. */
    public long settle(ViewPlace place) {
        long state = place.state();
        if (ViewState.of(state) != ViewState.OPENING) {
            return state;
        }
        long id = ViewState.id(state);
        place.propose(id, ViewPlace.EPOCH, cutOff(1));
        for (int slot = 0; slot < slots.limits.slots(); slot++) {
            place.propose(id, slot, slots.status(slot));
        }
        place.propose(id, ViewPlace.SAMPLE, place.sample());
        place.propose(id, ViewPlace.ERA, slots.heap.eras.now());
        place.propose(id, ViewPlace.POSITION, LogCollector.reserved(slots));
        if (!place.move(id, ViewState.OPENING, ViewState.OPEN)) {
            region.reached(RowBranch.SNAPSHOT_OPENED_BY_ANOTHER);
        }
        return place.state();
    }

    /** Once this returns, every attempt that had begun before it has committed or never will. */
    public void cutOffOperations() {
        cutOff(1L << Slots.TICK_BITS);
    }

    /**
     * Before a view is announced: lets a commit finish that views have failed repeatedly. It gives up on one that takes more than
     * so many pauses, which may be dead.
     */
    public void giveWay(Runnable pause, int pauses) {
        long plea = region.getVolatile(slots.pleaOffset);
        for (int paused = 0; plea != 0 && region.getVolatile(slots.pleaOffset) == plea; paused++) {
            if (paused < pauses) {
                pause.run();
            } else {
                region.compareAndSet(slots.pleaOffset, plea, 0);
            }
        }
    }

    private long cutOff(long step) {
        long word = region.getVolatile(slots.epochOffset);
        while (!region.compareAndSet(slots.epochOffset, word, word + step)) {
            word = region.getVolatile(slots.epochOffset);
        }
        for (int slot = 0; slot < slots.limits.slots(); slot++) {
            helper.decideCurrentOperation(slot);
        }
        return word + step;
    }
}
