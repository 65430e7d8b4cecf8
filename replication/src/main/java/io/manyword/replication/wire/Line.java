package io.manyword.replication.wire;

import java.io.Closeable;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Predicate;
import org.apache.ratis.client.RaftClient;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/** A connection to one node, for calls beside the log. Each failure is an {@link IOException} that names the node. */
public final class Line implements Closeable {
    /** For an answer that the node has at hand. */
    public static final Duration SHORT = Duration.ofSeconds(3);

    /** For work that takes the node a while. */
    public static final Duration LONG = Duration.ofSeconds(60);

    private interface Call<T> {
        T run() throws IOException;
    }

    private final Peer peer;
    private final RaftClient client;

    public Line(Transport transport, RaftGroupId group, Peer peer, Duration timeout) throws IOException {
        this.peer = peer;
        client = transport.client(group, peer, timeout);
    }

    /** The group of whichever node listens at the peer's address. */
    public static RaftGroupId groupAt(Transport transport, Peer peer) throws IOException {
        try (Line line = new Line(transport, RaftGroupId.randomId(), peer, SHORT)) {
            return line.call(() -> line.client.getGroupManagementApi(peer.raftId()).list().getGroupIds().stream()
                    .findFirst()
                    .orElseThrow(() -> new IOException("it is starting")));
        }
    }

    /** The reports of those peers that answer. They are asked all at once. */
    public static Map<Peer, Report> reportsOf(Transport transport, RaftGroupId group, List<Peer> peers) {
        return askAll(peers, peer -> reportOf(transport, group, peer));
    }

    /** The first of the peers to report what is wanted, so that a silent one delays nothing. Empty if none does. */
    public static Optional<Peer> firstToReport(
            Transport transport, RaftGroupId group, List<Peer> peers, Predicate<Report> wanted) {
        BlockingQueue<Optional<Peer>> answers = new LinkedBlockingQueue<>();
        for (Peer peer : peers) {
            Threads.start(
                    "call",
                    () -> answers.add(tryToAsk(asked -> reportOf(transport, group, asked), peer)
                            .filter(wanted)
                            .map(report -> peer)));
        }
        Threads.await(
                LONG, () -> answers.size() == peers.size() || answers.stream().anyMatch(Optional::isPresent));
        return answers.stream().flatMap(Optional::stream).findFirst();
    }

    private static @Nullable Report reportOf(Transport transport, RaftGroupId group, Peer peer) throws IOException {
        try (Line line = new Line(transport, group, peer, SHORT)) {
            Report report = line.report();
            return report.id().equals(peer.id()) ? report : null;
        }
    }

    /** A question to one peer. */
    public interface Question<T> {
        @Nullable
        T ask(Peer peer) throws IOException;
    }

    /** Leaves out the peers that fail or give null, and keeps the order of the others. */
    public static <T> Map<Peer, T> askAll(List<Peer> peers, Question<T> question) {
        Map<Peer, CompletableFuture<Optional<T>>> asked = new LinkedHashMap<>();
        for (Peer peer : peers) {
            asked.put(
                    peer,
                    CompletableFuture.supplyAsync(() -> tryToAsk(question, peer), task -> Threads.start("call", task)));
        }
        Map<Peer, T> answers = new LinkedHashMap<>();
        asked.forEach((peer, answer) -> answer.join().ifPresent(value -> answers.put(peer, value)));
        return answers;
    }

    public Report report() throws IOException {
        return Report.decode(ask(Request.of(Request.Type.REPORT, "")));
    }

    public ByteString ask(Request request) throws IOException {
        return call(() -> checked(client.io()
                        .sendStaleRead(Message.valueOf(request.encode()), RaftLog.INVALID_LOG_INDEX, peer.raftId()))
                .getMessage()
                .getContent());
    }

    /** Only the leader can do this. It fails if the members are no longer {@code before}. */
    public void changeMembers(List<Peer> before, List<Peer> after) throws IOException {
        call(() -> checked(client.admin()
                .setConfiguration(SetConfigurationRequest.Arguments.newBuilder()
                        .setMode(SetConfigurationRequest.Mode.COMPARE_AND_SET)
                        .setServersInCurrentConf(forRaft(before, true))
                        .setListenersInCurrentConf(forRaft(before, false))
                        .setServersInNewConf(forRaft(after, true))
                        .setListenersInNewConf(forRaft(after, false))
                        .build())));
    }

    @Override
    public void close() throws IOException {
        client.close();
    }

    private <T> T call(Call<T> call) throws IOException {
        try {
            return call.run();
        } catch (IOException | RuntimeException e) {
            throw new IOException("the node at " + peer.address() + " failed: " + Failure.rootMessage(e), e);
        }
    }

    private static RaftClientReply checked(RaftClientReply reply) throws IOException {
        if (!reply.isSuccess()) {
            throw new IOException("it refused", reply.getException());
        }
        return reply;
    }

    private static List<RaftPeer> forRaft(List<Peer> peers, boolean voting) {
        return peers.stream()
                .filter(peer -> peer.votes() == voting)
                .map(Peer::forRaft)
                .toList();
    }

    private static <T> Optional<T> tryToAsk(Question<T> question, Peer peer) {
        try {
            return Optional.ofNullable(question.ask(peer));
        } catch (IOException | IllegalArgumentException e) {
            System.getLogger("io.manyword").log(Level.DEBUG, "No answer from " + peer, e);
            return Optional.empty();
        }
    }
}
