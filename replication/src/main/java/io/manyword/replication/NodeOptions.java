package io.manyword.replication;

import io.manyword.replication.node.Setup;
import io.manyword.replication.raft.RaftSettings;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Transport;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How a {@link Node} runs. It is immutable: each method returns a changed copy. */
public final class NodeOptions {
    private static final long MIN_BYTES = 64 * 1024;

    private final Peer self;
    private final List<Peer> peers;
    private final Path directory;
    private Security security = Security.loopbackOnly();
    private @Nullable Path journal;
    private @Nullable String bindHost;
    private Duration electionTimeout = RaftSettings.DEFAULT_ELECTION_TIMEOUT;
    private Duration auditInterval = Duration.ofHours(1);
    private long logBytes = RaftSettings.DEFAULT_LOG_BYTES;
    private long maxBacklogBytes = 64L << 20;

    private NodeOptions(Peer self, List<Peer> peers, Path directory) {
        this.self = self;
        this.peers = peers;
        this.directory = directory;
    }

    /**
     * The options that every node needs, and defaults for the others.
     *
     * @param peers this node and the others, as in {@code a=HOST:PORT,b=HOST:PORT,c=HOST:PORT}. The first members of a group must all
     *     have the same list. Once the node is in a group, only its own address counts
     * @param directory for the node's log, and by default the store's journal; it is created if need be
     * @throws IllegalArgumentException if the list is malformed, or lacks the id
     */
    public static NodeOptions of(String id, String peers, Path directory) {
        List<Peer> all = Peer.parseAll(peers);
        Peer self = all.stream()
                .filter(peer -> peer.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "The peers " + peers + " do not include this node, " + id + ". Add it, with its own address."));
        return new NodeOptions(self, all, Objects.requireNonNull(directory, "directory"));
    }

    /** The default is {@link Security#loopbackOnly}. */
    public NodeOptions security(Security chosen) {
        return with(copy -> copy.security = Objects.requireNonNull(chosen, "security"));
    }

    /** The store's journal. By default a store keeps the one that it has, or gets one in the node's directory. */
    public NodeOptions journal(Path journalDirectory) {
        return with(copy -> copy.journal = Objects.requireNonNull(journalDirectory, "journalDirectory"));
    }

    /** Where to listen, if that is not the host at which the peers reach this node. */
    public NodeOptions bindHost(String host) {
        return with(copy -> copy.bindHost = Objects.requireNonNull(host, "host"));
    }

    /** How long a primary may be silent before another takes over: from 50 ms to a minute, and by default 400 ms. Give all members the same. */
    public NodeOptions electionTimeout(Duration timeout) {
        if (timeout.compareTo(Duration.ofMillis(50)) < 0 || timeout.compareTo(Duration.ofMinutes(1)) > 0) {
            throw new IllegalArgumentException("The election timeout must be from 50 ms to a minute.");
        }
        return with(copy -> copy.electionTimeout = timeout);
    }

    /** How often a primary has its replicas compare all their rows with its own: by default each hour, and never if it is zero. */
    public NodeOptions auditInterval(Duration interval) {
        if (interval.isNegative()) {
            throw new IllegalArgumentException(
                    "The interval between audits must not be negative. Zero turns them off.");
        }
        return with(copy -> copy.auditInterval = interval);
    }

    /** About the most that the log keeps: at least 64 KiB, and by default 256 MiB. A member that misses over half of that needs a whole copy. */
    public NodeOptions logBytes(long bytes) {
        return with(copy -> copy.logBytes = checkBytes("The log", bytes));
    }

    /** The unconfirmed commits beyond which a primary's writers wait: at least 64 KiB, and by default 64 MiB. */
    public NodeOptions maxBacklogBytes(long bytes) {
        return with(copy -> copy.maxBacklogBytes = checkBytes("The backlog", bytes));
    }

    Setup setupFor(Path store) throws IOException {
        Transport transport = security.transport();
        String host = bindHost != null ? bindHost : self.host();
        transport.checkAllows(host);
        for (Peer peer : peers) {
            transport.checkAllows(peer.host());
        }
        RaftSettings raft =
                new RaftSettings(transport, directory.resolve("log"), host, self.port(), electionTimeout, logBytes);
        return new Setup(store, self, peers, directory, journal, raft, maxBacklogBytes, auditInterval);
    }

    private static long checkBytes(String what, long bytes) {
        if (bytes < MIN_BYTES) {
            throw new IllegalArgumentException(
                    what + " must be allowed at least " + MIN_BYTES + " bytes, not " + bytes + ".");
        }
        return bytes;
    }

    private NodeOptions with(Consumer<NodeOptions> change) {
        NodeOptions copy = new NodeOptions(self, peers, directory);
        copy.security = security;
        copy.journal = journal;
        copy.bindHost = bindHost;
        copy.electionTimeout = electionTimeout;
        copy.auditInterval = auditInterval;
        copy.logBytes = logBytes;
        copy.maxBacklogBytes = maxBacklogBytes;
        change.accept(copy);
        return copy;
    }
}
