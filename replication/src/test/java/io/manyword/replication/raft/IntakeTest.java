package io.manyword.replication.raft;

import static io.manyword.replication.LocalGroup.eventually;
import static io.manyword.replication.node.NodeParts.GROUP;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.replication.LocalGroup;
import io.manyword.replication.node.NodeParts;
import io.manyword.replication.raft.Intake.Past;
import io.manyword.replication.wire.Peer;
import io.manyword.storage.replica.Entry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.util.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a node lets through to its Raft server. */
class IntakeTest {
    @TempDir
    Path directory;

    @Test
    void backlogOfARebuildMayStayButNeverGrows() {
        AtomicLong committed = new AtomicLong(1_000);
        Intake intake = new Intake(
                Past.KNOWN,
                100,
                committed::get,
                new Turnstile(new LedgerMachine(ClientId.randomId(), new NodeParts.Listener("a"))));
        intake.noteFollowed(0);
        assertThat(intake.isFull()).isFalse();
        committed.set(1_001);
        assertThat(intake.isFull()).isTrue();
        intake.noteFollowed(1_001);
        committed.set(1_101);
        assertThat(intake.isFull()).isFalse();
        committed.set(1_102);
        assertThat(intake.isFull()).isTrue();
        intake.takeEverything();
        assertThat(intake.isFull()).isFalse();
    }

    /** Of two voters, the one is elected only with the other's vote. */
    @Test
    void memberThatAbstainsNeitherVotesNorStands() throws IOException {
        List<Peer> members = List.of(peer("a", true), peer("b", true));
        try (GroupLog candidate = start(members, 0, Past.KNOWN);
                GroupLog abstainer = start(members, 1, Past.LOST)) {
            abstainer.intake.admitLeadersFrom(0);
            eventually("it has refused several elections", () -> abstainer.intake.refusals.get() >= 4);
            assertThat(List.of(candidate.term(), abstainer.term())).containsOnly(0L);
        }
    }

    @Test
    void memberThatMayBeWipedElectsOnlyACandidateWithoutALog() throws IOException {
        List<Peer> members = List.of(peer("a", true), peer("b", true));
        try (GroupLog first = start(members, 0, Past.DOUBTFUL);
                GroupLog second = start(members, 1, Past.DOUBTFUL)) {
            eventually("both have a log", () -> {
                // As their nodes would, in case the first leader's entry reaches only itself.
                if (!first.isEmpty() || !second.isEmpty()) {
                    List.of(first, second).forEach(log -> log.intake.admitAll());
                }
                return first.ledger().index() >= 0 && second.ledger().index() >= 0;
            });
        }
        FileUtils.deleteFully(directory.resolve("b"));
        try (GroupLog candidate = start(members, 0, Past.KNOWN);
                GroupLog wiped = start(members, 1, Past.DOUBTFUL)) {
            eventually("it has refused several elections", () -> wiped.intake.refusals.get() >= 4);
            assertThat(wiped.isEmpty()).isTrue();
            assertThat(candidate.ledTerm()).isEqualTo(GroupLog.NO_TERM);
        }
    }

    @Test
    void memberTakesNoEntriesOfAnEarlierLeaderNorMoreThanItsStoreCanFollow() throws IOException {
        List<Peer> members = List.of(peer("a", true), peer("b", false));
        try (GroupLog leader = start(members, 0, Past.KNOWN);
                GroupLog reader = start(members, 1, Past.LOST)) {
            reader.intake.admitLeadersFrom(1_000_000);
            eventually("it has refused the leader", () -> reader.intake.refusals.get() >= 4);
            assertThat(reader.term()).isZero();

            reader.intake.noteFollowed(0);
            reader.intake.admitLeadersFrom(1);
            eventually("it holds entries back", () -> {
                leader.append(new Entry.Batch(0, 0, 0, 0, 0, ByteBuffer.allocate(10_000)))
                        .join();
                return reader.intake.delays.get() > 0;
            });
            eventually(
                    "the leader goes on without it",
                    () -> reader.ledger().index() < leader.ledger().index());

            reader.intake.takeEverything();
            eventually("it has caught up", () -> reader.ledger().equals(leader.ledger()));
        }
    }

    private static Peer peer(String id, boolean votes) {
        return new Peer(id, "127.0.0.1", LocalGroup.freePort(), votes);
    }

    private GroupLog start(List<Peer> members, int index, Past past) throws IOException {
        Peer self = members.get(index);
        return new GroupLog(
                self.id(),
                GROUP,
                members,
                past,
                NodeParts.raftSettings(directory.resolve(self.id()), self),
                new NodeParts.Listener(self.id()));
    }
}
