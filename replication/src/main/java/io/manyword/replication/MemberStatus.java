package io.manyword.replication;

import io.manyword.ReplicationStatus;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Report;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One member of a group, as it described itself a moment ago. See {@link Group#members}. */
public final class MemberStatus {
    private final Peer peer;
    private final @Nullable Report report;
    private final long furthest;

    MemberStatus(Peer peer, @Nullable Report report, long furthest) {
        this.peer = peer;
        this.report = report;
        this.furthest = furthest;
    }

    /** The id that its node was started with. */
    public String id() {
        return peer.id();
    }

    /** As {@code HOST:PORT}. */
    public String address() {
        return peer.address();
    }

    /** Whether it counts towards majorities, and can become the primary. */
    public boolean votes() {
        return peer.votes();
    }

    /** Its store's role. Empty if its node did not answer; the numbers are then zero. */
    public Optional<ReplicationStatus.Role> role() {
        return Optional.ofNullable(report).map(Report::role);
    }

    /** See {@link ReplicationStatus#term}. */
    public long term() {
        return report == null ? 0 : report.term();
    }

    /** See {@link ReplicationStatus#lagBytes}. */
    public long lagBytes() {
        return report == null ? 0 : report.lagBytes();
    }

    /** How many batches of commits its store is behind the furthest member's, whether or not they have reached it. */
    public long batchesBehind() {
        return report == null ? 0 : furthest - report.followed();
    }

    @Override
    public String toString() {
        return peer + " " + role().map(role -> role + " in term " + term()).orElse("unreachable");
    }
}
