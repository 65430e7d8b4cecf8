package io.manyword.engine.rows;

import io.manyword.memory.Region;
import io.manyword.memory.SideWords;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The part of a client that writes. Creating it recovers the slot, which the caller must hold alone. */
final class Committer {
    private static final OutOfLine.Test<Committer> WITH_CARE =
            (committer, failures) -> committer.commitWithCare((int) failures);

    static final long NO_EPOCH = -1;

    /** So few rows can take an attempt each to be freed of another's marks. */
    private static final int FEW_ROWS = 8;

    private static final int FAILURES_BEFORE_PLEA = 2;

    final Preserver preserver;
    final Hazard hazard;
    final Slots slots;
    private final Region region;
    final int slot;
    private final int soloAttempts;
    private final RowReader reader;
    private final RowSet set;
    private final @Nullable Runnable drain;
    private final Runnable afterCommit;
    private final Helper helper;
    final MarkRemover remover;
    final RightOfWay rightOfWay;
    private final LogBuffer log;
    final OwnOperation operation;
    final SoloCommit solo;
    private final ContendedCommit contended;
    private final long commitsPlace;
    private long commits;
    private SideWords.@Nullable Word mirror;

    /** What the mirror has beyond the count of commits. */
    private long mirrorLead;

    private long otherChanges;

    /** Still set after a commit that an error, such as a full disk or a stack overflow, cut short. */
    boolean committing;

    /** The epoch of the last commit, if that succeeded, the solo path is allowed, and no journal or view needs work. */
    long routineEpoch = NO_EPOCH;

    /** The epoch word that the last careful commit demanded. */
    private long lastEpoch = NO_EPOCH;

    private Gate gate = Gate.OPEN;

    /** An epoch in which the gate need not be asked again. */
    private long admittedEpoch = NO_EPOCH;

    Committer(Slots slots, int slot, Tactics tactics, Persistence persistence, RowReader reader, RowSet set) {
        this.slots = slots;
        this.region = slots.region;
        this.slot = slot;
        this.soloAttempts = tactics.soloAttempts();
        this.reader = reader;
        this.set = set;
        this.drain = persistence.drain();
        this.afterCommit = persistence.afterCommit();
        helper = new Helper(slots, slot, tactics.patience());
        remover = helper.remover;
        hazard = helper.hazard;
        rightOfWay = remover.rightOfWay;
        log = new LogBuffer(slots, slot, drain);
        operation = new OwnOperation(slots, slot, helper, log);
        solo = new SoloCommit(slots, operation, helper, log, set);
        contended = new ContendedCommit(slots, operation, helper, set);
        recover();
        rightOfWay.recover();
        preserver = new Preserver(slots, slot, new SnapshotCut(slots, helper), reader);
        preserver.refresh();
        hazard.lower();
        commitsPlace =
                region.locate(slots.counterOffset(slot, Counter.COMMITS), Counter.OTHER_CHANGES.offset + Long.BYTES);
        commits = region.getVolatileAt(commitsPlace);
    }

    /** Between attempts, once objects have died: what the client knows for its epoch must not name them any more. */
    void learnEpoch() {
        if (preserver.refresh() != routineEpoch) {
            routineEpoch = NO_EPOCH;
        }
    }

    /** @param failures how many attempts of this transaction have failed */
    boolean commit(int failures) {
        long epoch = routineEpoch;
        if (epoch == NO_EPOCH || failures != 0) {
            return OutOfLine.test(WITH_CARE, this, failures);
        }
        beginRoutine();
        if (solo.run(epoch, false)) {
            return finishCommitted(epoch);
        }
        finish(false, NO_EPOCH);
        return failRoutine();
    }

    long routineEpoch() {
        return routineEpoch;
    }

    boolean failQuickTry() {
        endOperation();
        countRetry();
        return failRoutine();
    }

    /** The commit itself checks that the epoch still holds. */
    void beginRoutine() {
        routineEpoch = NO_EPOCH;
        committing = true;
    }

    /** If the epoch has changed, the next attempt need not fail for that too. */
    private boolean failRoutine() {
        preserver.refresh();
        return false;
    }

    /** Commits a journal record that goes with no row. */
    void log(int type, long[] body, BooleanSupplier wanted) {
        set.clear();
        boolean logged = false;
        while (!logged && drain != null) {
            long epoch = begin();
            if (!wanted.getAsBoolean()) {
                committing = false;
                return;
            }
            admit(epoch);
            log.stageOther(type, body);
            logged = solo.run(epoch, true);
            committing = false;
        }
        if (logged) {
            afterCommit.run();
        }
    }

    void passThrough(Gate newGate) {
        gate = newGate;
        admittedEpoch = NO_EPOCH;
        routineEpoch = NO_EPOCH;
    }

    void reportTo(Mirror outside) {
        otherChanges = slots.count(slot, Counter.OTHER_CHANGES);
        mirrorLead = outside.disguise() + otherChanges;
        mirror = outside.words().word(outside.offsetOf(slot));
    }

    void countOtherChange() {
        if (mirror != null) {
            region.setReleaseAt(commitsPlace + Counter.OTHER_CHANGES.offset, ++otherChanges);
            mirror.setRelease(commits + ++mirrorLead);
        }
    }

    void settle() {
        if (committing) {
            recover();
        }
    }

    boolean isJournaled() {
        return drain != null;
    }

    void countRetry() {
        slots.increment(slot, Counter.RETRIES);
    }

    /** Between attempts. Returns whether the next has the right of way. */
    boolean claimRightOfWay() {
        settle();
        routineEpoch = NO_EPOCH;
        return rightOfWay.claim(operation);
    }

    /** With the right of way, before the row is read. A commit that has marked the row by now may not have seen the pin. */
    void reserve(long row) {
        rightOfWay.pin(row, remover);
        helper.removeMark(row);
    }

    void shrink() {
        operation.descriptor.shrink();
        remover.shrink();
    }

    private boolean commitWithCare(int failures) {
        rightOfWay.giveWayOn(set);
        long epochBeforeAttempt = preserver.knownEpoch();
        long epoch = begin();
        if (preserver.knownEpoch() != epochBeforeAttempt) {
            // Something that the attempt opened may have been dropped since.
            committing = false;
            return false;
        }
        admit(epoch);
        if (failures >= FAILURES_BEFORE_PLEA && epoch != lastEpoch) {
            return commitPleading(failures, epoch);
        }
        return commitIn(failures, epoch);
    }

    /** Views that begin more often than a large commit takes would fail it for ever, so it asks them to wait. */
    private boolean commitPleading(int failures, long epoch) {
        region.reached(RowBranch.PLEADED);
        long plea = Head.inPlace(slot, operation.sequence);
        region.setVolatile(slots.pleaOffset, plea);
        try {
            return commitIn(failures, epoch);
        } finally {
            region.compareAndSet(slots.pleaOffset, plea, 0);
        }
    }

    private boolean commitIn(int failures, long epoch) {
        lastEpoch = epoch;
        if (preserver.isOnDuty() && !preserver.preserveRows(set)) {
            committing = false;
            return false;
        }
        if (drain != null) {
            log.stageRows(set, failures < soloAttempts);
        }
        boolean routine = !preserver.isOnDuty() && drain == null && soloAttempts > 0;
        boolean committed = finish(
                failures < soloAttempts ? solo.run(epoch, drain != null) : contended.run(epoch),
                routine ? epoch : NO_EPOCH);
        if (!committed) {
            preserver.rememberRows(set);
        } else if (drain != null) {
            afterCommit.run();
        }
        return committed;
    }

    /** Comes after the read of the epoch that the commit will demand. */
    private void admit(long epoch) {
        if (epoch != admittedEpoch && gate.pass()) {
            admittedEpoch = epoch;
        }
    }

    private boolean finish(boolean committed, long nextRoutineEpoch) {
        if (committed) {
            return finishCommitted(nextRoutineEpoch);
        }
        endOperation();
        if (set.size > FEW_ROWS) {
            remover.removeDecidedMarks(set);
        }
        return false;
    }

    boolean finishCommitted(long nextRoutineEpoch) {
        endOperation();
        routineEpoch = nextRoutineEpoch;
        countCommit();
        return true;
    }

    void countCommit() {
        long count = ++commits;
        region.setReleaseAt(commitsPlace, count);
        if (mirror != null) {
            mirror.setRelease(count + mirrorLead);
        }
    }

    private void endOperation() {
        committing = false;
        reader.learn(slot, operation.sequence);
    }

    private long begin() {
        routineEpoch = NO_EPOCH;
        if (committing) {
            recover();
        }
        committing = true;
        return preserver.refresh();
    }

    private void recover() {
        contended.finishInherited();
        log.reload();
        operation.recover();
    }
}
