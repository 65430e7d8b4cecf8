package io.manyword.replication.node;

import io.manyword.memory.Uninterruptibly;
import io.manyword.replication.raft.GroupLog;
import io.manyword.replication.wire.Line;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Report;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.agrona.CloseHelper;
import org.apache.ratis.protocol.RaftGroupId;
import org.jspecify.annotations.Nullable;

/**
 * Asks the other members how far the log is, beside Raft's own messages, which may be what has failed. So it knows the store's true
 * lag, and finds a Raft server that stands still behind its leader. A false alarm costs only a restart, which Raft survives.
 */
final class Watchdog implements Runnable, AutoCloseable {
    private static final long LONGEST_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);
    static final int FIRST_PATIENCE = 5;
    static final int LAST_PATIENCE = 320;

    private final Setup setup;
    private final RaftGroupId group;
    private final LocalStore local;
    private volatile @Nullable GroupLog watched;
    private volatile @Nullable GroupLog stalled;
    private volatile boolean closed;

    /** A connection that stays open for as long as its member answers as the leader. */
    private @Nullable Line toLeader;

    private long lastIndex;
    private int looksInVain;
    private int looksAtDisk;

    /** In looks. It doubles with each restart until the node has caught up, in case its network is only slow. */
    private int patience = FIRST_PATIENCE;

    Watchdog(Setup setup, RaftGroupId group, LocalStore local) {
        this.setup = setup;
        this.group = group;
        this.local = local;
    }

    void watch(GroupLog log) {
        watched = log;
    }

    boolean hasFoundStallOf(GroupLog log) {
        return log.equals(stalled);
    }

    @Override
    public void run() {
        long pause =
                Math.min(LONGEST_PAUSE_NANOS, 3 * setup.raft().electionTimeout().toNanos());
        while (!closed) {
            Uninterruptibly.parkNanos(pause);
            GroupLog log = watched;
            try {
                if (log != null && !closed) {
                    judge(log, log.ledTerm() == GroupLog.NO_TERM ? ask(log) : List.of());
                }
            } catch (RuntimeException e) {
                setup.log(Level.DEBUG, "could not compare its log with the others': " + e);
            }
        }
        CloseHelper.quietClose(toLeader);
    }

    @Override
    public void close() {
        closed = true;
    }

    /** One look. Nobody owes entries to a node that was removed, or is yet to be added. */
    void judge(GroupLog log, Collection<Report> reports) {
        long index = log.ledger().index();
        long leadersEnd = -1;
        local.showLagBehind(log.ledger().bytes());
        for (Report report : reports) {
            if (report.members().stream().map(Peer::id).anyMatch(setup.self().id()::equals)) {
                local.showLagBehind(report.committedBytes());
                leadersEnd = Math.max(leadersEnd, report.term() >= log.term() ? report.logEnd() : -1);
            }
        }
        // The leader's entries need not be committed, since it may have no majority without this node.
        boolean isOwed = leadersEnd > index && !log.intake.holdsBack() && !hasFoundStallOf(log);
        if (!isOwed || index != lastIndex) {
            looksInVain = 0;
            looksAtDisk = 0;
        } else if (looksAtDisk < LAST_PATIENCE && log.awaitsDisk()) {
            // No restart helps a slow disk, and the node stops if its server cannot close in the middle of a write.
            looksAtDisk++;
        } else {
            looksInVain++;
        }
        lastIndex = index;
        if (looksInVain >= patience) {
            patience = Math.min(2 * patience, LAST_PATIENCE);
            looksInVain = 0;
            looksAtDisk = 0;
            stalled = log;
        } else if (leadersEnd >= 0 && leadersEnd <= index) {
            patience = FIRST_PATIENCE;
        }
    }

    /** Asks the leader alone, if that answers. */
    private Collection<Report> ask(GroupLog log) {
        Peer leader = log.leader();
        try {
            if (toLeader == null && leader != null) {
                toLeader = new Line(setup.transport(), group, leader, Line.SHORT);
            }
            Report report = toLeader == null ? null : toLeader.report();
            if (report != null && report.logEnd() >= 0 && report.term() >= log.term()) {
                return List.of(report);
            }
        } catch (IOException | IllegalArgumentException e) {
            setup.log(Level.DEBUG, "has no answer from its leader: " + e.getMessage());
        }
        CloseHelper.quietClose(toLeader);
        toLeader = null;
        List<Peer> known = log.members().isEmpty() ? setup.peers() : log.members();
        return Line.reportsOf(setup.transport(), group, setup.othersOf(known)).values();
    }
}
