package io.manyword.replication.node;

import static io.manyword.replication.LocalGroup.eventually;
import static io.manyword.replication.node.NodeParts.GROUP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.manyword.ReplicationStatus;
import io.manyword.replication.LocalGroup;
import io.manyword.replication.raft.GroupLog;
import io.manyword.replication.raft.Intake.Past;
import io.manyword.replication.wire.Peer;
import io.manyword.storage.replica.Entry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A node whose main thread is the test's. Its group has one voter, so no pause can change who leads. */
class FollowerTest {
    private final Peer voter = new Peer("a", "127.0.0.1", LocalGroup.freePort(), true);

    @TempDir
    Path directory;

    /** Here the shipper hears of no commit, like one whose first batch is committed before the node knows of that shipper. */
    @Test
    void shipperMissesNoConfirmationAndLeavesNoAuditWaiting() throws IOException {
        try (Driven node = new Driven(voter, List.of(voter))) {
            eventually("it takes a commit", () -> {
                node.step();
                LocalGroup.set(node.local.store(), 0, 1);
                return true;
            });
            eventually("that is confirmed", () -> {
                node.step();
                return node.local.store().awaitReplicated(Duration.ZERO);
            });

            node.leadership.stop();
            Shipper stopped = new Shipper(node.setup, node.log, node.local.member());
            stopped.stop();
            assertThat(stopped.audit()).isCompletedExceptionally();
        }
    }

    @Test
    void memberThatGetsNoCopyTrimsItsLogOnceAMajorityHasTheEntries() throws IOException {
        Peer reader = new Peer("b", "127.0.0.1", LocalGroup.freePort(), false);
        List<Peer> members = List.of(voter, reader);
        NodeParts.Listener source = new NodeParts.Listener("a");
        try (GroupLog leader = new GroupLog(
                        "a",
                        GROUP,
                        members,
                        Past.KNOWN,
                        NodeParts.raftSettings(directory.resolve("a"), voter),
                        source);
                Driven node = new Driven(reader, members)) {
            eventually("the group begins", () -> {
                leader.append(new Entry.Begin(leader.term(), 1, 1, 0, 0, 0)).join();
                node.step();
                return node.local.store().replication().role() == ReplicationStatus.Role.REBUILDING;
            });
            node.step();
            for (int attempt = 0; attempt < 3; attempt++) {
                fillAndFail(leader, node);
            }
            assertThat(node.log.snapshotIndex()).isNegative();

            source.followed = Long.MAX_VALUE;
            eventually("the log is trimmed", () -> {
                fillAndFail(leader, node);
                return node.log.snapshotIndex() >= 0;
            });
        }
    }

    private static void fillAndFail(GroupLog leader, Driven node) {
        long before = node.log.ledger().bytes();
        eventually("the log has grown", () -> {
            leader.append(new Entry.Batch(0, 0, 0, 0, 0, ByteBuffer.allocate(NodeParts.LOG_BYTES / 2)))
                    .join();
            return node.log.ledger().bytes() - before >= NodeParts.LOG_BYTES / 2;
        });
        node.step();
    }

    private final class Driven implements AutoCloseable {
        final Setup setup;
        final LocalStore local;
        final GroupLog log;
        final Leadership leadership;
        private final Follower follower;

        Driven(Peer self, List<Peer> members) throws IOException {
            setup = NodeParts.setup(directory.resolve(self.id()), self);
            local = new LocalStore(setup, 1);
            log = new GroupLog(self.id(), GROUP, members, Past.KNOWN, setup.raft(), new NodeParts.Listener(self.id()));
            leadership = new Leadership(setup, GROUP, log, local);
            follower = new Follower(
                    setup, log, local, leadership, new Rebuilder(setup, GROUP, local, () -> false), new AtomicLong());
        }

        void step() {
            leadership.stopIfDeposed();
            assertThatCode(follower::work).doesNotThrowAnyException();
        }

        @Override
        public void close() throws IOException {
            try (local;
                    log) {
                leadership.stop();
            }
        }
    }
}
