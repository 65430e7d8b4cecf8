package io.manyword.replication.raft;

import io.manyword.replication.wire.Failure;
import io.manyword.replication.wire.Line;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Request;
import io.manyword.storage.replica.Entries;
import io.manyword.storage.replica.Entry;
import io.manyword.storage.replica.Ledger;
import java.io.Closeable;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.agrona.CloseHelper;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftPeerRole;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientAsynchronousProtocol;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.SnapshotManagementRequest;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;
import org.jspecify.annotations.Nullable;

/** One run of a node's Raft server. Any thread may use it. */
public final class GroupLog implements Closeable {
    /** Called on Ratis's threads, so none of these may wait. */
    public interface Listener {
        /** The leader or the snapshot may have changed. */
        void onChange();

        void onCommit(Ledger ledger);

        /** The log cannot be written. */
        void onFailure(Throwable cause);

        CompletableFuture<ByteString> answer(Request request) throws IOException;
    }

    /** A committed entry, which is null if it is not one of ours, and the term in which it was appended. */
    public record Committed(long appendedIn, @Nullable Entry entry) {}

    public static final long NO_TERM = -1;

    /** The log may be this part of its size ahead of the store. A new primary must first apply that much. */
    private static final int LEAD_SHARE = 8;

    public final Intake intake;
    private final RaftGroupId group;
    private final ClientId client = ClientId.randomId();
    private final AtomicLong calls = new AtomicLong();
    private final LedgerMachine machine;
    private final RaftServer server;
    final RaftServer.Division division;

    /** @param founders the members until the log names others; empty for a node that waits to hear from a leader */
    public GroupLog(
            String id,
            RaftGroupId group,
            List<Peer> founders,
            Intake.Past past,
            RaftSettings settings,
            Listener listener)
            throws IOException {
        this.group = group;
        checkCanBind(settings);
        machine = new LedgerMachine(client, listener);
        Turnstile turnstile = new Turnstile(machine);
        intake = new Intake(
                past, settings.logBytes() / LEAD_SHARE, () -> machine.ledger().bytes(), turnstile);
        Parameters parameters = settings.transport().parameters();
        GrpcConfigKeys.Server.setServicesCustomizer(parameters, (builder, services) -> builder.intercept(intake));
        RaftProperties properties = (past == Intake.Past.LOST ? settings.withoutElections() : settings).properties();
        LogFiles files = new LogFiles(settings.directory());
        files.deleteWhatTheSnapshotReplaced();
        if (files.hasTornEnd()) {
            RaftServerConfigKeys.Log.setCorruptionPolicy(
                    properties, RaftServerConfigKeys.Log.CorruptionPolicy.WARN_AND_RETURN);
        }
        server = RaftServer.newBuilder()
                .setServerId(RaftPeerId.valueOf(id))
                .setGroup(RaftGroup.valueOf(
                        group, founders.stream().map(Peer::forRaft).toList()))
                .setProperties(properties)
                .setParameters(parameters)
                .setStateMachine(machine)
                .setOption(RaftStorage.StartupOption.RECOVER)
                .build();
        try {
            server.start();
            division = server.getDivision(group);
            turnstile.open(division);
        } catch (IOException | RuntimeException e) {
            CloseHelper.quietClose(server);
            throw new IOException(
                    "Cannot start from the log in " + settings.directory() + ": " + Failure.rootMessage(e)
                            + ". If it is damaged, and the other members are running, delete that directory and start the node again.",
                    e);
        }
    }

    /** As of the last committed entry that this node knows of. */
    public Ledger ledger() {
        return machine.ledger();
    }

    /** Whether it has no entry, committed or not. */
    public boolean isEmpty() {
        return division.getRaftLog().getNextIndex() == 0;
    }

    /** Whether it has taken entries that are not on disk yet. */
    public boolean awaitsDisk() {
        return Turnstile.awaitsFlush(division.getRaftLog());
    }

    /** Whether a primary may have begun. A node that has just started takes none of its log for committed until a leader says so. */
    public boolean mayBeFounded() throws IOException {
        RaftLog entries = division.getRaftLog();
        Ledger known = ledger();
        for (long index = known.index() + 1; !known.isFounded() && index < entries.getNextIndex(); index++) {
            LogEntryProto proto = entries.get(index);
            if (proto != null && proto.hasStateMachineLogEntry()) {
                return true;
            }
        }
        return ledger().isFounded();
    }

    /** The log has no entries up to this index. */
    public long snapshotIndex() {
        return machine.snapshotIndex();
    }

    /** An entry up to the ledger's index, or null if the log no longer has it. */
    public @Nullable Committed read(long index) throws IOException {
        LogEntryProto proto = machine.keeps(index) ? division.getRaftLog().get(index) : null;
        return proto == null || !machine.keeps(index)
                ? null
                : new Committed(proto.getTerm(), LedgerMachine.entryOf(proto));
    }

    public long term() {
        return division.getInfo().getCurrentTerm();
    }

    /** The term in which this node leads, or {@link #NO_TERM}. */
    public long ledTerm() {
        long term = term();
        return division.getInfo().isLeaderReady() && term() == term ? term : NO_TERM;
    }

    /** The index of the last entry, committed or not, if this node leads in that term. Otherwise negative. */
    public long endIfLeading(long term) {
        boolean led = ledTerm() == term;
        long end = division.getRaftLog().getNextIndex() - 1;
        return led && ledTerm() == term ? end : -1;
    }

    /** Null if none is known. */
    public @Nullable Peer leader() {
        RaftPeerId id = division.getInfo().getLeaderId();
        return members().stream()
                .filter(peer -> peer.raftId().equals(id))
                .findFirst()
                .orElse(null);
    }

    /** By id. */
    public List<Peer> members() {
        RaftConfiguration conf = division.getRaftConf();
        return Stream.concat(
                        conf.getCurrentPeers(RaftPeerRole.FOLLOWER).stream().map(peer -> Peer.of(peer, true)),
                        conf.getCurrentPeers(RaftPeerRole.LISTENER).stream().map(peer -> Peer.of(peer, false)))
                .sorted(Comparator.comparing(Peer::id))
                .toList();
    }

    /** False once Ratis has closed it, as it does with a member that was removed. */
    public boolean isAlive() {
        return division.getInfo().isAlive();
    }

    /** Ratis takes a node for one that does not vote only when it starts. Until then it would stand for election. */
    public boolean mustRestartAsListener() {
        return !division.getInfo().isListener()
                && division.getRaftConf().getPeer(server.getId(), RaftPeerRole.LISTENER) != null
                && division.getRaftConf().getPeer(server.getId(), RaftPeerRole.FOLLOWER) == null;
    }

    /** Completes with whether the entry was committed and accepted. One thread's entries keep their order. */
    public CompletableFuture<Boolean> append(Entry entry) {
        return submit(division, client, calls.incrementAndGet(), Entries.encode(entry))
                .handle((reply, failure) -> failure == null
                        && reply.isSuccess()
                        && LedgerMachine.ACCEPTED.equals(reply.getMessage().getContent()));
    }

    /** Appends to the log of a leader in this JVM. The server's own method would hand the request to a pool, in any order. */
    public static CompletableFuture<RaftClientReply> submit(
            RaftServer.Division leader, ClientId client, long call, ByteBuffer content) {
        try {
            return ((RaftClientAsynchronousProtocol) leader)
                    .submitClientRequestAsync(RaftClientRequest.newBuilder()
                            .setClientId(client)
                            .setServerId(leader.getId())
                            .setGroupId(leader.getMemberId().getGroupId())
                            .setCallId(call)
                            .setType(RaftClientRequest.writeRequestType())
                            .setMessage(Message.valueOf(UnsafeByteOperations.unsafeWrap(content)))
                            .build());
        } catch (IOException | RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Deletes the log up to a ledger before which the store will never need it, in the background. */
    public void trimTo(Ledger durable) {
        machine.offer(durable);
        server.snapshotManagementAsync(SnapshotManagementRequest.newCreate(
                        client, server.getId(), group, calls.incrementAndGet(), Line.LONG.toMillis()))
                .exceptionally(failure -> {
                    System.getLogger("io.manyword").log(Level.DEBUG, "Could not trim the log", failure);
                    return null;
                });
    }

    /** Returns once that member leads. */
    public void transferTo(Peer successor, Duration timeout) throws IOException {
        RaftClientReply reply = server.transferLeadership(new TransferLeadershipRequest(
                client, server.getId(), group, calls.incrementAndGet(), successor.raftId(), timeout.toMillis()));
        if (!reply.isSuccess()) {
            throw new IOException(successor.id() + " did not take over", reply.getException());
        }
    }

    @Override
    public void close() throws IOException {
        intake.close();
        try {
            CacheEviction.stop(division.getRaftLog());
        } finally {
            server.close();
        }
    }

    /** Ratis would end the JVM instead. */
    public static void checkCanBind(RaftSettings settings) throws IOException {
        try (ServerSocket probe = new ServerSocket()) {
            probe.setReuseAddress(true);
            probe.bind(new InetSocketAddress(settings.bindHost(), settings.port()));
        } catch (IOException e) {
            throw new IOException(
                    "Cannot listen on " + settings.bindHost() + ":" + settings.port() + ": " + Failure.rootMessage(e)
                            + ". Stop what uses that port, or give this node an address of this machine.",
                    e);
        }
    }
}
