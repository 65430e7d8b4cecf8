package io.manyword.replication;

import static io.manyword.replication.LocalGroup.awaitRefusal;
import static io.manyword.replication.LocalGroup.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.Store;
import io.manyword.replication.wire.Line;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Request;
import io.manyword.replication.wire.Transport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.X509TrustManager;
import org.apache.ratis.client.RaftClient;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.retry.RetryPolicies;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.util.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a node refuses. Every connection here is to a node that the test has started, on loopback. */
class GuardsTest {
    @TempDir
    Path directory;

    @Test
    void onlyHoldersOfTheGroupsCertificatesAreAnswered() throws Exception {
        Authority ours = new Authority(directory, "ours");
        Authority foreign = new Authority(directory, "foreign");
        Path both = Files.writeString(
                directory.resolve("both.pem"),
                Files.readString(ours.certificate) + Files.readString(foreign.certificate));
        try (LocalGroup group = new LocalGroup(directory, "a", "b")) {
            group.security = ours.securityOf("CN=node,OU=bank", ours.certificate);
            group.startAll();
            group.setBalance(0, 1);
            group.awaitBalance(group.aReplica(), 0, 1);

            for (Security stranger : List.of(
                    Security.loopbackOnly(),
                    foreign.securityOf("CN=node,OU=bank", both),
                    ours.securityOf("CN=node,OU=shop", ours.certificate))) {
                assertThatThrownBy(() -> Group.at(group.address("a"), stranger).remove("b"))
                        .isInstanceOf(UncheckedIOException.class)
                        .hasMessageContaining("no member answers");
            }
            assertThat(eventually("the members answer", group.admin()::members)).hasSize(2);
        }

        List<Path> own = ours.issue("CN=own");
        assertThatThrownBy(() -> Security.mutualTls(
                                own.get(0), ours.issue("CN=other").get(1), ours.certificate)
                        .transport())
                .hasMessageContaining("is not the key of");
        assertThatThrownBy(() -> Security.mutualTls(own.get(0), own.get(1), foreign.certificate)
                        .transport())
                .hasMessageContaining("The peers would refuse");
        assertThatThrownBy(() -> Security.mutualTls(own.get(1), own.get(0), ours.certificate)
                        .transport())
                .hasMessageContaining("holds no certificate");
    }

    @Test
    void certificateOfAnotherUnitIsRefusedByTheServerItself() throws Exception {
        Authority ours = new Authority(directory, "ours");
        X509TrustManager server = (X509TrustManager) ours.securityOf("CN=node,OU=bank", ours.certificate)
                .transport()
                .tls()
                .getTrustManager()
                .getTrustManager();
        X509Certificate[] shop = {
            ours.securityOf("CN=node,OU=shop", ours.certificate)
                    .transport()
                    .tls()
                    .getCertChain()
        };
        assertThatThrownBy(() -> server.checkClientTrusted(shop, "EC")).hasMessageContaining("of another group");
    }

    /** The rule is asked by itself, so that no fault in it could make this test bind or dial. */
    @Test
    void withoutTlsOnlyLoopbackIsAllowed() {
        for (String host : List.of("0.0.0.0", "[::]", "192.0.2.1")) {
            NodeOptions bound = NodeOptions.of("a", "a=127.0.0.1:1", directory).bindHost(host);
            for (NodeOptions options :
                    List.of(bound, NodeOptions.of("a", "a=127.0.0.1:1,b=" + host + ":2", directory))) {
                assertThatThrownBy(() -> options.setupFor(directory)).hasMessageContaining("is not a loopback address");
                assertThatCode(() -> options.security(Security.insecure()).setupFor(directory))
                        .doesNotThrowAnyException();
            }
        }
    }

    @Test
    void strayMessagesAndMistakesDoNoHarm() throws Exception {
        try (LocalGroup group = new LocalGroup(directory, "a")) {
            group.startAll();
            group.setBalance(0, 1);
            Peer node = Peer.parse(group.peer("a"));
            Transport plain = group.security.transport();
            RaftGroupId id = group.groupIdAt("a");

            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), node.port())) {
                socket.getOutputStream().write("GET / HTTP/1.1\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
            }
            try (Line otherGroup = new Line(plain, RaftGroupId.randomId(), node, Line.LONG);
                    Line outsider = new Line(plain, id, node, Line.LONG)) {
                awaitRefusal("not found", otherGroup::report);
                awaitRefusal("not found", () -> otherGroup.changeMembers(List.of(node), List.of()));
                assertThatThrownBy(() -> outsider.ask(Request.of(Request.Type.COPY, "z")))
                        .hasMessageContaining("not a member");
            }
            for (int bytes : new int[] {3, 1_000, 5 << 20}) {
                try (RaftClient client = RaftClient.newBuilder()
                        .setRaftGroup(RaftGroup.valueOf(id, node.forRaft()))
                        .setProperties(plain.properties())
                        .setRetryPolicy(RetryPolicies.noRetry())
                        .build()) {
                    Message junk = Message.valueOf(ByteString.copyFrom(new byte[bytes]));
                    assertThatThrownBy(() -> client.io().sendStaleRead(junk, -1, node.raftId()))
                            .isInstanceOf(IOException.class);
                    assertThatThrownBy(() -> client.io().send(junk)).isInstanceOf(IOException.class);
                }
            }

            assertThatThrownBy(() -> Node.start(group.path("b"), group.options("a")))
                    .hasMessageContaining("Cannot listen on");
            assertThatThrownBy(() ->
                            Node.start(group.path("a"), NodeOptions.of("b", group.peer("b"), group.directory("a"))))
                    .hasMessageContaining("belongs to the node a");
            assertThatThrownBy(() ->
                            Node.start(group.path("a"), NodeOptions.of("b", group.peer("b"), group.directory("b"))))
                    .hasMessageContaining("has a running node");
            assertThatThrownBy(() -> Node.detach(group.path("a"))).hasMessageContaining("has a running node");
            awaitRefusal("no majority", () -> group.admin().remove("a"));
            group.setBalance(0, 2);
        }
    }

    @Test
    void logThatAKillLeftWithHalfAnEntryIsAccepted() throws IOException {
        try (LocalGroup group = new LocalGroup(directory, "a")) {
            group.startAll();
            group.setBalance(0, 1);
            group.stop("a");
            try (Stream<Path> files = Files.walk(group.directory("a"))) {
                Path open = files.filter(file -> file.toString().contains("log_inprogress"))
                        .findFirst()
                        .orElseThrow();
                // An entry's length, and then the zeros with which its room was filled beforehand.
                Files.write(open, Arrays.copyOf(new byte[] {100, 8}, 200), StandardOpenOption.APPEND);
            }
            group.startAll();
            group.setBalance(1, 2);
            group.awaitBalance("a", 0, 1);
        }
    }

    /** With the founders' list and an empty log, it would vote at once, and for a member that lacks confirmed commits. */
    @Test
    void founderThatHasLostItsLogWaitsForALeader() throws IOException {
        try (LocalGroup group = new LocalGroup(directory, "a", "b", "c")) {
            group.start("a");
            group.stop("a");
            Path identity = group.directory("a").resolve("node.properties");
            Files.writeString(identity, Files.readString(identity).replace("settled=false", "settled=true"));
            FileUtils.deleteFully(group.directory("a").resolve("log"));

            group.start("a");
            // In this state Ratis gives no vote either.
            awaitRefusal("current state is STARTING", group.admin()::members);
        }
    }

    @Test
    void storeWithOtherDataIsNeverReplaced() throws IOException {
        try (LocalGroup group = new LocalGroup(directory, "a")) {
            group.startAll();
            group.setBalance(0, 1);
            Files.createDirectories(group.directory("b"));
            try (Store other = Store.open(group.path("b"))) {
                LocalGroup.set(other, 0, 99);
            }
            Node joiner = group.startNewcomer("b");
            Peer first = Peer.parse(group.peer("a"));
            Transport plain = group.security.transport();
            List<Peer> both = List.of(first, Peer.of("b", group.address("b"), false));
            RaftGroupId id = group.groupIdAt("a");
            // The joiner may stop before the leader has counted it, so the change need not succeed.
            eventually("the joiner has stopped", () -> {
                Line.askAll(List.of(first), peer -> {
                    try (Line line = new Line(plain, id, peer, Duration.ofSeconds(1))) {
                        line.changeMembers(List.of(peer), both);
                        return peer;
                    }
                });
                return !joiner.isRunning();
            });
            assertThatThrownBy(joiner::awaitEnd).hasMessageContaining("has data that is not its group's");
            Node.detach(group.path("b"));
            assertThat(LocalGroup.balance(group.store("b"), 0)).isEqualTo(99);
        }
    }
}
