package io.manyword.engine.rows;

import io.manyword.engine.krmw.OwnerWord;
import io.manyword.memory.Region;
import java.util.concurrent.locks.LockSupport;

/**
 * Keeps a large transaction from starving beside small ones, which would change one of its rows during every attempt.
 *
 * <p>One attempt at a time may hold the store's <em>claim</em>. It pins each row as it opens it, and whoever wants to
 * commit to such a row waits for the claim to end. The holder <em>beats</em> for each row that it deals with, by changing
 * a word of its slot. A waiter ends the claim itself once that word has stood still for a few pauses, or after many pauses
 * in all. So a stopped holder delays the others once, for about a millisecond.
 *
 * <p>No safety rests on any of this. The claim is the pin of an operation that has already ended, so to the commit
 * protocol these pins have lapsed, and the holder's commit checks all versions as any other does.
 */
final class RightOfWay {
    /** How long a waiter bears with a holder that does not beat. */
    private static final int STILL_PAUSES = 7;

    /** And with one that does. */
    private static final int MOST_PAUSES = 1 << 15;

    /** A pause asks for 0.1 ms with the default patience, which Linux makes about 0.15. */
    private static final long PAUSE_NANOS_PER_PATIENCE = 500;

    private final Slots slots;
    private final Region region;
    private final int slot;
    private final int patience;

    /** This client's claim, or zero. */
    private long mine;

    private long beatPlace;
    private long beats;

    RightOfWay(Slots slots, int slot, int patience) {
        this.slots = slots;
        this.region = slots.region;
        this.slot = slot;
        this.patience = patience;
    }

    /** Takes the claim, after its present holder's turn. It does without if others keep taking it first. */
    boolean claim(OwnOperation operation) {
        long pin = OwnerWord.foreign(Head.inPlace(slot, operation.sequence));
        // The commit pins under a later number, so that no value comes twice into a pin word.
        operation.advance();
        beatPlace = region.locate(slots.offset(slot, Slots.BEAT), Long.BYTES);
        for (int turn = 0; turn < slots.limits.slots(); turn++) {
            long claim = region.getVolatile(slots.claimOffset);
            if (claim != 0) {
                outwait(claim);
            }
            mine = pin;
            if (region.compareAndSet(slots.claimOffset, 0, pin)) {
                region.reached(RowBranch.CLAIMED_RIGHT_OF_WAY);
                return true;
            }
        }
        mine = 0;
        return false;
    }

    /** Ends this client's claim, if it has one. */
    void release() {
        if (mine != 0) {
            region.compareAndSet(slots.claimOffset, mine, 0);
        }
        mine = 0;
    }

    /** Shows the waiters that this client is advancing, if it has a claim. */
    void beat() {
        if (mine != 0) {
            region.setReleaseAt(beatPlace, ++beats);
        }
    }

    /** Ends a claim that the slot's last client left. */
    void recover() {
        long claim = region.getVolatile(slots.claimOffset);
        if (claim != 0 && Head.slot(claim) == slot) {
            region.compareAndSet(slots.claimOffset, claim, 0);
        }
    }

    /** Asks others to leave the row alone. One that a contended operation goes on owning is left unpinned. */
    void pin(long row, MarkRemover remover) {
        beat();
        for (int tries = 0; tries <= patience; tries++) {
            long pin = region.getVolatile(row + RowFormat.PIN);
            if (OwnerWord.isHeld(pin) && !OwnerWord.isForeign(pin)) {
                Thread.onSpinWait();
                continue;
            }
            if (OwnerWord.isHeld(pin)) {
                remover.outlast(pin);
            }
            if (region.compareAndSet(row + RowFormat.PIN, pin, mine)) {
                return;
            }
        }
    }

    /** Whether a held pin belongs to another client's claim, or to the commit that it makes under that. */
    boolean protects(long pin) {
        return covers(claimOf(Head.slot(pin)), pin);
    }

    /** Returns once the claim that the slot holds now, if any, has ended. */
    void giveWayTo(int owner) {
        long claim = claimOf(owner);
        if (claim != 0) {
            outwait(claim);
        }
    }

    /** Before a commit: waits if another client's claim covers one of its rows. */
    void giveWayOn(RowSet set) {
        long claim = region.getVolatile(slots.claimOffset);
        if (claim == 0 || claim == mine) {
            return;
        }
        for (OpenRow row = set.first, end = set.end(); row != end; row = row.next) {
            long pin = region.getVolatileAt(row.place + RowFormat.PIN);
            if (OwnerWord.isHeld(pin) && covers(claim, pin)) {
                outwait(claim);
                return;
            }
        }
    }

    private static boolean covers(long claim, long pin) {
        return claim != 0
                && Head.slot(pin) == Head.slot(claim)
                && (!OwnerWord.isForeign(pin) || Head.sequence(pin) >= Head.sequence(claim));
    }

    private long claimOf(int owner) {
        long claim = owner == slot ? 0 : region.getVolatile(slots.claimOffset);
        return Head.slot(claim) == owner ? claim : 0;
    }

    private void outwait(long claim) {
        region.reached(RowBranch.GAVE_WAY);
        int holder = Head.slot(claim);
        long lastBeat = slots.get(holder, Slots.BEAT);
        for (int paused = 0, still = 0; region.getVolatile(slots.claimOffset) == claim; paused++) {
            if (still < STILL_PAUSES && paused < MOST_PAUSES) {
                LockSupport.parkNanos(patience * PAUSE_NANOS_PER_PATIENCE);
                long beat = slots.get(holder, Slots.BEAT);
                still = beat == lastBeat ? still + 1 : 0;
                lastBeat = beat;
            } else if (region.compareAndSet(slots.claimOffset, claim, 0)) {
                region.reached(RowBranch.ENDED_FOREIGN_CLAIM);
            }
        }
    }
}
