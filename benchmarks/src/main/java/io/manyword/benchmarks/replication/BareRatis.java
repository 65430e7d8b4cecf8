package io.manyword.benchmarks.replication;

import io.manyword.replication.raft.GroupLog;
import io.manyword.replication.raft.RaftSettings;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Transport;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.apache.ratis.client.RaftClient;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;

/** A Ratis server with a node's settings, whose state machine does nothing. Its leader appends to its own log, as a node does. */
final class BareRatis {
    /** The journal's record of a transfer. */
    static final int SMALL_BYTES = 56;

    private static final RaftGroupId GROUP = RaftGroupId.valueOf(new UUID(0, 1));
    private static final Transport PLAIN = new Transport(null, false);

    private final RaftServer.Division division;
    private final ClientId client = ClientId.randomId();
    private long calls;

    private BareRatis(RaftServer.Division division) {
        this.division = division;
    }

    /** The arguments are the directory, the id and the peers. */
    public static void main(String[] arguments) throws IOException {
        ReplicationCommand.silenceRatis();
        Peer self = Peer.parseAll(arguments[2]).stream()
                .filter(peer -> peer.id().equals(arguments[1]))
                .findFirst()
                .orElseThrow();
        RaftProperties properties = new RaftSettings(
                        PLAIN,
                        Path.of(arguments[0]),
                        self.host(),
                        self.port(),
                        RaftSettings.DEFAULT_ELECTION_TIMEOUT,
                        RaftSettings.DEFAULT_LOG_BYTES)
                .properties();
        // It trims its log as a node does, but has no snapshot to give to a follower that lags.
        RaftServerConfigKeys.Snapshot.setAutoTriggerEnabled(properties, true);
        RaftServerConfigKeys.Snapshot.setAutoTriggerThreshold(
                properties, RaftSettings.DEFAULT_LOG_BYTES / 2 / RaftSettings.BATCH_BYTES);
        RaftServerConfigKeys.Log.setPurgeUptoSnapshotIndex(properties, false);
        RaftServer server = RaftServer.newBuilder()
                .setServerId(self.raftId())
                .setGroup(groupOf(arguments[2]))
                .setProperties(properties)
                .setStateMachine(new Nothing())
                .build();
        server.start();
        BareRatis bare = new BareRatis(server.getDivision(GROUP));
        BufferedReader questions = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = questions.readLine(); line != null; line = questions.readLine()) {
            System.out.println(bare.answer(List.of(line.split(" ", -1))));
        }
        System.exit(0);
    }

    static RaftClient clientOf(String peers) {
        return RaftClient.newBuilder()
                .setRaftGroup(groupOf(peers))
                .setProperties(PLAIN.properties())
                .build();
    }

    private static RaftGroup groupOf(String peers) {
        return RaftGroup.valueOf(
                GROUP, Peer.parseAll(peers).stream().map(Peer::forRaft).toList());
    }

    private Object answer(List<String> words) {
        return switch (words.get(0)) {
            case "stream" -> stream(Duration.parse(words.get(1)));
            case "round-trips" ->
                Timing.median(
                        Duration.parse(words.get(1)),
                        Duration.parse(words.get(2)),
                        () -> check(append(SMALL_BYTES).join()));
            default -> division.getInfo().isLeaderReady();
        };
    }

    /** Returns the bytes a second. */
    private double stream(Duration duration) {
        Deque<CompletableFuture<RaftClientReply>> window = new ArrayDeque<>();
        long start = System.nanoTime();
        long bytes = 0;
        while (System.nanoTime() - start < duration.toNanos()) {
            window.add(append(RaftSettings.BATCH_BYTES));
            bytes += RaftSettings.BATCH_BYTES;
            if (window.size() == RaftSettings.WINDOW) {
                check(window.remove().join());
            }
        }
        window.forEach(reply -> check(reply.join()));
        return bytes * 1e9 / (System.nanoTime() - start);
    }

    private CompletableFuture<RaftClientReply> append(int bytes) {
        return GroupLog.submit(division, client, ++calls, ByteBuffer.allocate(bytes));
    }

    private static void check(RaftClientReply reply) {
        if (!reply.isSuccess()) {
            throw new IllegalStateException(
                    "The leader was deposed. Run this on a quiet machine.", reply.getException());
        }
    }

    private static final class Nothing extends BaseStateMachine {
        @Override
        public CompletableFuture<Message> applyTransaction(TransactionContext transaction) {
            updateLastAppliedTermIndex(
                    transaction.getLogEntry().getTerm(),
                    transaction.getLogEntry().getIndex());
            return CompletableFuture.completedFuture(Message.EMPTY);
        }

        @Override
        public long takeSnapshot() {
            return getLastAppliedTermIndex().getIndex();
        }
    }
}
