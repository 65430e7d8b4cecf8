package io.manyword.replication.raft;

import static io.manyword.replication.node.NodeParts.GROUP;

import io.manyword.replication.wire.Peer;
import io.manyword.storage.replica.Ledger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.FileChunkProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotReplyProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StateMachineLogEntryProto;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.apache.ratis.thirdparty.io.grpc.stub.StreamObserver;
import org.apache.ratis.util.MD5FileUtil;

/** Sends a follower the messages of one term's leader, in the order that a test chooses. Its entries share one call, as Ratis's do. */
final class ScriptedLeader implements AutoCloseable {
    private final Peer follower;
    private final long term;
    private final ManagedChannel channel;
    private final StreamObserver<AppendEntriesRequestProto> appends;
    private final Map<Long, CompletableFuture<AppendEntriesReplyProto>> replies = new ConcurrentHashMap<>();
    private long calls;

    ScriptedLeader(Peer follower, long term) {
        this.follower = follower;
        this.term = term;
        channel = NettyChannelBuilder.forAddress(follower.host(), follower.port())
                .proxyDetector(address -> null)
                .usePlaintext()
                .build();
        appends = RaftServerProtocolServiceGrpc.newStub(channel)
                .appendEntries(new Observer<>(
                        reply -> replies.get(reply.getServerReply().getCallId()).complete(reply),
                        failure -> replies.values().forEach(reply -> reply.completeExceptionally(failure))));
    }

    /** Entries of its own term, up to index {@code last}. {@code previous} is null at the beginning of the log. */
    CompletableFuture<AppendEntriesReplyProto> append(TermIndex previous, long last, long committed) {
        AppendEntriesRequestProto.Builder request = AppendEntriesRequestProto.newBuilder()
                .setServerRequest(nextCall())
                .setLeaderTerm(term)
                .setLeaderCommit(committed);
        if (previous != null) {
            request.setPreviousLog(previous.toProto());
        }
        for (long index = previous == null ? 0 : previous.getIndex() + 1; index <= last; index++) {
            request.addEntries(LogEntryProto.newBuilder()
                    .setTerm(term)
                    .setIndex(index)
                    .setStateMachineLogEntry(StateMachineLogEntryProto.newBuilder()
                            .setClientId(ClientId.randomId().toByteString())));
        }
        CompletableFuture<AppendEntriesReplyProto> reply = new CompletableFuture<>();
        replies.put(calls, reply);
        appends.onNext(request.build());
        return reply;
    }

    CompletableFuture<InstallSnapshotReplyProto> sendSnapshot(TermIndex last) {
        long[] words = Ledger.EMPTY.after(last.getIndex(), last.getTerm(), null).words();
        ByteBuffer content = ByteBuffer.allocate(words.length * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        content.asLongBuffer().put(words);
        return install(InstallSnapshotRequestProto.newBuilder()
                .setSnapshotChunk(InstallSnapshotRequestProto.SnapshotChunkProto.newBuilder()
                        .setRequestId(UUID.randomUUID().toString())
                        .setTermIndex(last.toProto())
                        .setDone(true)
                        .addFileChunks(FileChunkProto.newBuilder()
                                .setFilename("sm/snapshot." + last.getTerm() + "_" + last.getIndex())
                                .setData(ByteString.copyFrom(content.array()))
                                .setFileDigest(
                                        ByteString.copyFrom(MD5FileUtil.newMD5().digest(content.array())))
                                .setDone(true))));
    }

    /** Ratis's other form of the message, which no node sends. */
    CompletableFuture<InstallSnapshotReplyProto> sendSnapshotWithoutContent() {
        return install(InstallSnapshotRequestProto.newBuilder()
                .setNotification(InstallSnapshotRequestProto.NotificationProto.getDefaultInstance()));
    }

    /** In the trial round, which a member without a vote answers too. */
    CompletableFuture<RequestVoteReplyProto> askForVote(TermIndex last) {
        CompletableFuture<RequestVoteReplyProto> reply = new CompletableFuture<>();
        RaftServerProtocolServiceGrpc.newStub(channel)
                .requestVote(
                        RequestVoteRequestProto.newBuilder()
                                .setServerRequest(nextCall())
                                .setPreVote(true)
                                .setCandidateTerm(term)
                                .setCandidateLastEntry(last.toProto())
                                .build(),
                        new Observer<>(reply::complete, reply::completeExceptionally));
        return reply;
    }

    @Override
    public void close() {
        channel.shutdownNow();
    }

    private CompletableFuture<InstallSnapshotReplyProto> install(InstallSnapshotRequestProto.Builder request) {
        CompletableFuture<InstallSnapshotReplyProto> reply = new CompletableFuture<>();
        RaftServerProtocolServiceGrpc.newStub(channel)
                .installSnapshot(new Observer<>(reply::complete, reply::completeExceptionally))
                .onNext(request.setServerRequest(nextCall()).setLeaderTerm(term).build());
        return reply;
    }

    private RaftRpcRequestProto.Builder nextCall() {
        RaftRpcRequestProto.Builder call = RaftRpcRequestProto.newBuilder()
                .setRequestorId(ByteString.copyFromUtf8("leader"))
                .setReplyId(follower.raftId().toByteString())
                .setCallId(++calls);
        call.getRaftGroupIdBuilder().setId(GROUP.toByteString());
        return call;
    }

    private record Observer<T>(Consumer<T> next, Consumer<Throwable> error) implements StreamObserver<T> {
        @Override
        public void onNext(T value) {
            next.accept(value);
        }

        @Override
        public void onError(Throwable failure) {
            error.accept(failure);
        }

        @Override
        public void onCompleted() {}
    }
}
