package io.manyword.replication.node;

import io.manyword.replication.raft.GroupLog;
import io.manyword.replication.wire.Line;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Report;
import io.manyword.storage.replica.Ledger;
import java.lang.System.Logger.Level;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.ratis.protocol.RaftGroupId;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a voter that has lost its log out of elections until it has all that it may have acknowledged before. Its vote could
 * otherwise elect a member that lacks confirmed commits.
 */
final class Abstention {
    /** The end of the latest leader's log, at some time after the loss. */
    record Goal(long term, long index) {
        /** Null unless the reports come from that leader, and from a member of every majority that there may have been. */
        static @Nullable Goal of(Collection<Report> reports) {
            long term = reports.stream().mapToLong(Report::term).max().orElse(0);
            for (Report leader : reports) {
                if (leader.term() == term && leader.logEnd() >= 0) {
                    List<String> voters = leader.members().stream()
                            .filter(Peer::votes)
                            .map(Peer::id)
                            .toList();
                    // One that abstains too has forgotten the majorities that it was part of.
                    long answers = reports.stream()
                            .filter(report -> !report.abstains())
                            .map(Report::id)
                            .distinct()
                            .filter(voters::contains)
                            .count();
                    return 2 * answers >= voters.size() ? new Goal(term, leader.logEnd()) : null;
                }
            }
            return null;
        }

        /** That leader's last entries may never be committed, but a later leader's first comes after all that were. */
        boolean isReachedBy(Ledger committed) {
            return committed.indexTerm() > term || (committed.indexTerm() == term && committed.index() >= index);
        }
    }

    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final int SURVEYS_BETWEEN_WARNINGS = 120;

    private final Setup setup;
    private final RaftGroupId group;
    private final GroupLog log;
    private List<Peer> others;
    private @Nullable Goal goal;
    private long lastSurveyNanos = System.nanoTime() - RETRY_NANOS;
    private int surveys;

    Abstention(Setup setup, RaftGroupId group, GroupLog log) {
        this.setup = setup;
        this.group = group;
        this.log = log;
        others = setup.othersOf(setup.peers());
    }

    /** Asks the other members if need be. */
    boolean isOver() {
        if (goal == null && System.nanoTime() - lastSurveyNanos >= RETRY_NANOS) {
            survey();
        }
        return goal != null && goal.isReachedBy(log.ledger());
    }

    private void survey() {
        Collection<Report> reports =
                Line.reportsOf(setup.transport(), group, others).values();
        lastSurveyNanos = System.nanoTime();
        others = setup.othersOf(
                Stream.concat(setup.peers().stream(), reports.stream().flatMap(report -> report.members().stream()))
                        .distinct()
                        .toList());
        goal = Goal.of(reports);
        if (goal != null) {
            log.intake.admitLeadersFrom(goal.term());
        } else if (++surveys % SURVEYS_BETWEEN_WARNINGS == SURVEYS_BETWEEN_WARNINGS / 10) {
            setup.log(
                    Level.WARNING,
                    "may have lost its log, so it waits until half of the voters, without itself, answer with their logs and have a leader. It hears from "
                            + reports.stream().map(Report::id).distinct().toList() + " of " + others
                            + ". Start the others, and name one among this node's peers. If they can be no majority without this node, stop all,"
                            + " run \"manyword group detach\" on the furthest store, and start a new group from it.");
        }
    }
}
