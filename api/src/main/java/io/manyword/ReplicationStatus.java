package io.manyword;

import io.manyword.storage.role.RoleWords;
import java.util.Locale;
import java.util.Optional;

/** A store's part in its group, as its node last reported it. See {@link Store#replication}. */
public final class ReplicationStatus {
    /** What a store is to its group. */
    public enum Role {
        /** It is in no group. */
        NONE,
        /** It takes writes. */
        PRIMARY,
        /** It refuses writes, and applies the primary's commits. */
        REPLICA,
        /** It refuses writes, and does not know yet whether the group will keep its last commits. */
        WAITING,
        /** It refuses writes, and is about to be replaced by a copy of another member's store. */
        REBUILDING
    }

    private final Role role;
    private final boolean nodeRunning;
    private final long term;
    private final String primary;
    private final long lagBytes;

    ReplicationStatus(io.manyword.storage.role.Role source) {
        RoleWords words = source.words;
        role = switch (words.standing()) {
            case ALONE -> Role.NONE;
            case PRIMARY -> Role.PRIMARY;
            case REPLICA -> Role.REPLICA;
            case UNDECIDED -> Role.WAITING;
            case CONDEMNED -> Role.REBUILDING;
        };
        nodeRunning = role != Role.NONE && source.hasLiveNode();
        term = words.term();
        primary = words.primary();
        lagBytes = source.lag();
    }

    /** The role that its node gave it last. It is out of date if {@link #isNodeRunning} is false. */
    public Role role() {
        return role;
    }

    /** Whether a process runs the store's node. */
    public boolean isNodeRunning() {
        return nodeRunning;
    }

    /** The number of the group's latest election that the node knows of. A term has at most one primary. */
    public long term() {
        return term;
    }

    /** The primary, as {@code ID=HOST:PORT}. Empty during an election. */
    public Optional<String> primary() {
        return primary.isEmpty() ? Optional.empty() : Optional.of(primary);
    }

    /**
     * On the primary, the bytes of commits that are not yet on a majority. Elsewhere, the bytes of confirmed log that the store
     * has not applied, whether or not they have reached its node. The node learns of those that have not by asking the other
     * members, about once a second. So one that can reach no member does not know its whole lag.
     */
    public long lagBytes() {
        return lagBytes;
    }

    @Override
    public String toString() {
        return role == Role.NONE
                ? "not replicated"
                : role.name().toLowerCase(Locale.ROOT) + " in term " + term + ", lag " + lagBytes + " bytes"
                        + (nodeRunning ? "" : ", node not running");
    }
}
