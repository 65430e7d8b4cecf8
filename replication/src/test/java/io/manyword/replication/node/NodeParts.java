package io.manyword.replication.node;

import io.manyword.ReplicationStatus;
import io.manyword.replication.raft.GroupLog;
import io.manyword.replication.raft.RaftSettings;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Report;
import io.manyword.replication.wire.Request;
import io.manyword.replication.wire.Transport;
import io.manyword.storage.replica.AuditCheck;
import io.manyword.storage.replica.Ledger;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;

/** The parts of a node, for tests that take the place of its main thread. */
public final class NodeParts {
    public static final RaftGroupId GROUP = RaftGroupId.randomId();
    static final int LOG_BYTES = 64 * 1024;

    /** Passes nothing on, gives no copy, and reports that its store has followed the log so far. */
    public static final class Listener implements GroupLog.Listener {
        volatile long followed = -1;
        private final String id;

        public Listener(String id) {
            this.id = id;
        }

        @Override
        public void onChange() {}

        @Override
        public void onCommit(Ledger ledger) {}

        @Override
        public void onFailure(Throwable cause) {}

        @Override
        public CompletableFuture<ByteString> answer(Request request) throws IOException {
            if (request.type() != Request.Type.REPORT) {
                throw new IOException("its disk is full");
            }
            return CompletableFuture.completedFuture(
                    report(id, 1, -1, followed, List.of()).encode());
        }
    }

    private NodeParts() {}

    public static RaftSettings raftSettings(Path directory, Peer self) throws IOException {
        return new RaftSettings(
                new Transport(null, false),
                Files.createDirectories(directory.resolve("log")),
                self.host(),
                self.port(),
                Duration.ofMillis(50),
                LOG_BYTES);
    }

    static Setup setup(Path directory, Peer self) throws IOException {
        return new Setup(
                directory.resolve("store.mw"),
                self,
                List.of(self),
                directory,
                null,
                raftSettings(directory, self),
                Long.MAX_VALUE,
                Duration.ZERO);
    }

    /** One without a term abstains. */
    static Report report(String id, long term, long logEnd, long followed, List<Peer> members) {
        return new Report(
                id,
                ReplicationStatus.Role.REPLICA,
                term,
                "",
                logEnd,
                0,
                term == 0,
                true,
                true,
                1,
                followed,
                0,
                0,
                new AuditCheck.Outcome(-1, false),
                members);
    }
}
