package io.manyword.replication.node;

import io.manyword.replication.raft.RaftSettings;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Transport;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a node was started with.
 *
 * @param peers this node and others, as they were when it first started
 * @param journal null to keep the store's own, or else one in the directory
 */
public record Setup(
        Path store,
        Peer self,
        List<Peer> peers,
        Path directory,
        @Nullable Path journal,
        RaftSettings raft,
        long maxBacklog,
        Duration auditInterval) {
    Transport transport() {
        return raft.transport();
    }

    List<Peer> othersOf(List<Peer> members) {
        return members.stream().filter(peer -> !peer.id().equals(self.id())).toList();
    }

    void log(Level level, String message) {
        System.getLogger("io.manyword").log(level, "Node " + self.id() + ": " + message);
    }
}
