package io.manyword.replication.node;

import io.manyword.replication.raft.GroupLog;
import io.manyword.replication.wire.Threads;
import io.manyword.storage.replica.Divergence;
import io.manyword.storage.replica.Ledger;
import io.manyword.storage.replica.Member;
import io.manyword.storage.role.RoleWords;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** Takes a node's store along its log, trims the log behind it, and has the store rebuilt when it cannot follow. */
final class Follower {
    /** How long it applies entries before the node's other duties get a turn. */
    private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private static final Duration RETRY_PAUSE = Duration.ofMillis(250);
    private static final int FAILURES_BETWEEN_WARNINGS = 120;

    private final Setup setup;
    private final GroupLog log;
    private final LocalStore local;
    private final Leadership leadership;
    private final Rebuilder rebuilder;
    private final AtomicLong differences;

    /** Where the log will be trimmed next. It lags by one interval, so that slower members can catch up from the log. */
    private Ledger nextTrim = Ledger.EMPTY;

    /** A copy must reach so far, although the trimming may still be under way. */
    private long trimmedIndex = -1;

    private long trimmedAtBytes;
    private boolean hasKeptEvidence;
    private int failures;

    Follower(
            Setup setup,
            GroupLog log,
            LocalStore local,
            Leadership leadership,
            Rebuilder rebuilder,
            AtomicLong differences) {
        this.setup = setup;
        this.log = log;
        this.local = local;
        this.leadership = leadership;
        this.rebuilder = rebuilder;
        this.differences = differences;
    }

    /** Returns whether there is more to do at once. */
    boolean work() throws IOException {
        Member member = local.member();
        Ledger group = log.ledger();
        boolean condemned = member.words.standing() == RoleWords.Standing.CONDEMNED;
        if (!group.isFounded() && (condemned || member.ledger().isFounded())) {
            // It comes from another log. It either founds this one, or learns whose this one is.
            if (log.ledTerm() != GroupLog.NO_TERM && leadership.mayFound()) {
                member.forget();
            }
            return false;
        }
        if (group.isFounded() && !member.belongsTo(group.origin())) {
            throw new IOException(
                    local.store()
                            + " has data that is not its group's, and the group has started without it. The data is untouched."
                            + " To join the group, move the store and its journal away. To use the store by itself, run \"manyword group detach\" on it.");
        }
        if (condemned) {
            rebuild(group);
            return false;
        }
        try {
            boolean caughtUp = followUpTo(member, group);
            local.showLagBehind(log.ledger().bytes());
            log.intake.noteFollowed(member.ledger().bytes());
            member.audits.poll();
            trimIfDue(member);
            if (caughtUp) {
                leadership.advance();
            }
            return !caughtUp;
        } catch (Divergence divergence) {
            condemn(divergence);
            return true;
        }
    }

    private boolean followUpTo(Member member, Ledger group) throws Divergence, IOException {
        long start = System.nanoTime();
        for (long index = member.ledger().index() + 1; index <= group.index(); index++) {
            GroupLog.Committed next = log.read(index);
            if (next == null && index > log.snapshotIndex()) {
                // A leader's snapshot is being installed.
                LockSupport.parkNanos(SLICE_NANOS);
                return false;
            }
            if (next == null) {
                throw Divergence.expected(
                        member.ledger().isFounded()
                                ? "the log no longer reaches back to where it stopped"
                                : "it is new to the group");
            }
            leadership.beforeFollowing(next);
            member.follow(index, next.appendedIn(), next.entry());
            if (System.nanoTime() - start > SLICE_NANOS) {
                return false;
            }
        }
        return true;
    }

    private void trimIfDue(Member member) {
        long followedBytes = member.ledger().bytes();
        if (followedBytes - trimmedAtBytes >= setup.raft().logBytes() / 2) {
            trimmedAtBytes = followedBytes;
            log.trimTo(nextTrim);
            nextTrim = member.save();
        }
    }

    /** Between attempts at a rebuild. The next copy will hold what is trimmed, and a majority has it meanwhile. */
    private void trimWithoutStore(Ledger group) {
        long bytes = group.bytes();
        if (bytes - trimmedAtBytes >= setup.raft().logBytes() / 2
                && group.pending() == 0
                && rebuilder.isSafeElsewhere(log, nextTrim.index())) {
            trimmedAtBytes = bytes;
            trimmedIndex = nextTrim.index();
            log.trimTo(nextTrim);
            nextTrim = group;
        }
    }

    private void condemn(Divergence divergence) {
        leadership.stop();
        Member member = local.member();
        // Counted first, so that whoever sees the store condemned knows why.
        differences.addAndGet(divergence.isExpected() ? 0 : 1);
        member.condemn();

        setup.log(
                divergence.isExpected() ? Level.INFO : Level.WARNING,
                "will replace " + local.store() + " with a copy from another member, because " + divergence.getMessage()
                        + ".");
        if (!divergence.isExpected()) {
            new Evidence(setup, local.store(), member).keepStore();
        }
    }

    private void rebuild(Ledger group) throws IOException {
        log.intake.takeEverything();
        local.showLagBehind(group.bytes());
        if (log.ledTerm() != GroupLog.NO_TERM && leadership.passLeadOn()) {
            return;
        }
        if (!hasKeptEvidence) {
            new Evidence(setup, local.store(), local.member()).keepUndoneCommits(group);
            hasKeptEvidence = true;
            // The log holds none of the bytes before a leader's snapshot.
            trimmedAtBytes = group.bytes();
        }
        trimWithoutStore(group);
        String failure = rebuilder.tryToRebuild(log, trimmedIndex);
        if (failure == null) {
            hasKeptEvidence = false;
            failures = 0;
            nextTrim = Ledger.EMPTY;
            trimmedAtBytes = local.member().ledger().bytes();
        } else {
            if (++failures % FAILURES_BETWEEN_WARNINGS == FAILURES_BETWEEN_WARNINGS / 10) {
                setup.log(Level.WARNING, "cannot get a copy of the store, and goes on trying: " + failure + ".");
            }
            long led = log.ledTerm();
            Threads.await(RETRY_PAUSE, () -> log.ledTerm() != led);
        }
    }
}
