package io.manyword.replication.raft;

import static io.manyword.replication.LocalGroup.eventually;
import static io.manyword.replication.node.NodeParts.GROUP;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.replication.LocalGroup;
import io.manyword.replication.node.NodeParts;
import io.manyword.replication.wire.Peer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.util.CodeInjectionForTesting;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A follower that has entries 0 to 5 of term 1, and meets each of the orders of events after which Ratis alone takes no more. */
class CatchUpTest {
    private static final String WRITER_STARTS = "SegmentedRaftLogWorker.runWorker";
    private static final String APPEND_IS_QUEUED = "RaftServerImpl.appendEntries.logComplete";
    private static final String APPEND_ARRIVES = "RaftServerImpl.appendEntries";
    private static final TermIndex LAST = TermIndex.valueOf(1, 5);
    private static final TermIndex FAR = TermIndex.valueOf(1, 20);

    private final Peer self = new Peer("catching-up", "127.0.0.1", LocalGroup.freePort(), false);
    private final CompletableFuture<Boolean> diskWakes = new CompletableFuture<>();
    private final AtomicInteger queuedAppends = new AtomicInteger();

    @TempDir
    Path directory;

    private GroupLog follower;
    private ScriptedLeader leader;

    @BeforeEach
    void fillTheLog() throws IOException {
        start();
        answerTo(leader.append(null, LAST.getIndex(), 0));
    }

    @AfterEach
    void end() throws IOException {
        diskWakes.complete(true);
        List.of(WRITER_STARTS, APPEND_ARRIVES, APPEND_IS_QUEUED).forEach(CodeInjectionForTesting::remove);
        stop();
    }

    /** When a partition ends, entries that the leader sent long ago arrive together with its snapshot. */
    @Test
    void snapshotOvertakesEntriesThatAreNotYetWritten() throws IOException {
        restartWithSleepingDisk();
        queue(6);
        CompletableFuture<?> installed = leader.sendSnapshot(FAR);
        eventually("the snapshot is installed or waits", () -> installed.isDone() || follower.intake.delays.get() > 0);
        diskWakes.complete(true);
        answerTo(installed);
        checkGoesOnAfter(FAR);
    }

    @Test
    void secondSnapshotComesBeforeTheOldLogIsClosed() throws IOException {
        restartWithSleepingDisk();
        answerTo(leader.sendSnapshot(FAR));
        eventually("the first is loaded", () -> follower.ledger().index() == FAR.getIndex());
        TermIndex farther = TermIndex.valueOf(1, 30);
        CompletableFuture<?> installed = leader.sendSnapshot(farther);
        eventually("the second is installed or waits", () -> installed.isDone() || follower.intake.delays.get() > 0);
        diskWakes.complete(true);
        answerTo(installed);
        checkGoesOnAfter(farther);
    }

    @Test
    void snapshotWithoutContentCutsNothing() throws IOException {
        stop();
        start();
        answerTo(leader.sendSnapshotWithoutContent());
        assertThat(follower.isEmpty()).isFalse();
        checkGoesOnAfter(LAST);
    }

    /** Or it could vote for a candidate that lacks an entry, and acknowledge that entry afterwards. */
    @Test
    void voteWaitsForEntriesThatAreBeingAppended() {
        CodeInjectionForTesting.put(
                APPEND_ARRIVES,
                (id, unused, request) ->
                        self.raftId().equals(id) && queuedAppends.incrementAndGet() > 0 && diskWakes.join());
        CompletableFuture<AppendEntriesReplyProto> appended = leader.append(LAST, 6, 0);
        eventually("the entry has passed the turnstile", () -> queuedAppends.get() > 0);
        try (ScriptedLeader candidate = new ScriptedLeader(self, 2)) {
            CompletableFuture<RequestVoteReplyProto> vote = candidate.askForVote(LAST);
            eventually("the vote is given or waits", () -> vote.isDone() || isVoteAtTheTurnstile());
            diskWakes.complete(true);
            assertThat(answerTo(vote).getLastEntry().getIndex()).isEqualTo(6);
        }
        assertThat(answerTo(appended).getMatchIndex()).isEqualTo(6);
    }

    @Test
    void entriesThatAreSentAgainAreAcknowledgedOnlyOnceTheyAreWritten() throws IOException {
        restartWithSleepingDisk();
        queue(6);
        try (ScriptedLeader reconnected = new ScriptedLeader(self, 1);
                ScriptedLeader reconnectedAgain = new ScriptedLeader(self, 1)) {
            CompletableFuture<AppendEntriesReplyProto> same = reconnected.append(LAST, 6, 0);
            CompletableFuture<AppendEntriesReplyProto> longer = reconnectedAgain.append(LAST, 8, 0);
            eventually("both have arrived", () -> queuedAppends.get() + follower.intake.delays.get() >= 3);
            assertThat(same).isNotDone();
            diskWakes.complete(true);
            assertThat(answerTo(longer).getMatchIndex()).isEqualTo(8);
        }
        checkGoesOnAfter(TermIndex.valueOf(1, 8));
    }

    @Test
    void killComesBetweenTheSnapshotAndTheDeletionOfTheOldLog() throws IOException {
        Path segment = segments().get(0);
        byte[] old = Files.readAllBytes(segment);
        answerTo(leader.sendSnapshot(FAR));
        checkGoesOnAfter(FAR);
        stop();
        for (Path newer : segments()) {
            Files.delete(newer);
        }
        Files.write(segment, old);
        start();
        checkGoesOnAfter(FAR);
    }

    @Test
    void snapshotEndsWithinTheLog() {
        answerTo(leader.sendSnapshot(TermIndex.valueOf(1, 3)));
        checkGoesOnAfter(TermIndex.valueOf(1, 3));
    }

    /** If it kept them, it would pass them on as committed once it led. */
    @Test
    void snapshotReplacesEntriesThatWereNeverCommitted() throws IOException {
        leader.close();
        leader = new ScriptedLeader(self, 2);
        answerTo(leader.sendSnapshot(TermIndex.valueOf(2, 3)));
        checkGoesOnAfter(TermIndex.valueOf(2, 3));
        assertThat(segments()).map(file -> file.getFileName().toString()).containsExactly("log_inprogress_4");
    }

    private static boolean isVoteAtTheTurnstile() {
        return Thread.getAllStackTraces().values().stream()
                .flatMap(stack -> Stream.of(stack).limit(1))
                .anyMatch(top -> top.getClassName().equals(Turnstile.class.getName())
                        && top.getMethodName().equals("pass"));
    }

    private void checkGoesOnAfter(TermIndex previous) {
        long last = previous.getIndex() + 10;
        assertThat(answerTo(leader.append(previous, last, last)).getMatchIndex())
                .isEqualTo(last);
        eventually("it has committed the new entries", () -> follower.ledger().index() == last);
    }

    private void restartWithSleepingDisk() throws IOException {
        stop();
        CodeInjectionForTesting.put(
                WRITER_STARTS, (id, unused, queue) -> self.raftId().equals(id) && diskWakes.join());
        CodeInjectionForTesting.put(
                APPEND_IS_QUEUED,
                (id, unused, none) -> self.raftId().equals(id) && queuedAppends.incrementAndGet() > 0);
        start();
    }

    private void queue(long last) {
        CompletableFuture<?> reply = leader.append(LAST, last, 0);
        eventually("the entry waits for the disk", () -> queuedAppends.get() > 0);
        assertThat(reply).isNotDone();
    }

    private static <T> T answerTo(CompletableFuture<T> call) {
        eventually("the follower answers", call::isDone);
        return call.join();
    }

    private List<Path> segments() throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            return files.filter(file -> file.getFileName().toString().startsWith("log_"))
                    .toList();
        }
    }

    private void start() throws IOException {
        follower = new GroupLog(
                self.id(),
                GROUP,
                List.of(new Peer("leader", "127.0.0.1", LocalGroup.freePort(), true), self),
                Intake.Past.KNOWN,
                NodeParts.raftSettings(directory, self),
                new NodeParts.Listener(self.id()));
        leader = new ScriptedLeader(self, 1);
    }

    private void stop() throws IOException {
        leader.close();
        follower.close();
    }
}
