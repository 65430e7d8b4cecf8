package io.manyword.replication.raft;

import static io.manyword.replication.LocalGroup.eventually;
import static io.manyword.replication.node.NodeParts.GROUP;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.replication.LocalGroup;
import io.manyword.replication.node.NodeParts;
import io.manyword.replication.wire.Peer;
import io.manyword.storage.replica.Entry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.agrona.CloseHelper;
import org.apache.ratis.server.raftlog.RaftLogBase;
import org.apache.ratis.util.AutoCloseableLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whether a node's log starts and closes with its settings. */
class GroupLogTest {
    private final Peer self = new Peer("a", "127.0.0.1", LocalGroup.freePort(), true);

    @TempDir
    Path directory;

    @Test
    void logThatAKillLeftWithTheLargestEntryAndRoomAfterItIsRead() throws IOException {
        int largest = RaftSettings.BATCH_BYTES / 8 * 9;
        try (GroupLog log = start()) {
            eventually("the entry is committed", () -> {
                log.append(new Entry.Batch(0, 0, 0, 0, 0, ByteBuffer.allocate(largest)))
                        .join();
                return log.ledger().bytes() >= largest;
            });
        }
        try (Stream<Path> files = Files.walk(directory)) {
            // Closing has cut off the zeros with which the file was filled beforehand.
            for (Path open : files.filter(file -> file.toString().contains("log_inprogress"))
                    .toList()) {
                Files.write(open, new byte[5 << 20], StandardOpenOption.APPEND);
            }
        }
        try (GroupLog log = start()) {
            eventually("it has the entry again", () -> log.ledger().bytes() >= largest);
        }
    }

    @Test
    void threadOfTheCacheEndsBeforeCloseNeedsTheLockThatItMayWaitFor() throws IOException {
        GroupLog log = start();
        eventually("it leads", () -> log.division.getInfo().isLeaderReady());
        List<Thread> evictors = Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith(log.division.getMemberId() + "-cacheEviction"))
                .toList();
        assertThat(evictors).isNotEmpty();
        CompletableFuture<Void> closed;
        try (AutoCloseableLock held = ((RaftLogBase) log.division.getRaftLog()).readLock()) {
            closed = CompletableFuture.runAsync(() -> CloseHelper.close(log));
            eventually("the thread has ended", () -> evictors.stream().anyMatch(thread -> !thread.isAlive()));
        }
        closed.join();
    }

    private GroupLog start() throws IOException {
        RaftSettings small = NodeParts.raftSettings(directory, self);
        RaftSettings settings = new RaftSettings(
                small.transport(),
                small.directory(),
                self.host(),
                self.port(),
                Duration.ofMillis(50),
                RaftSettings.DEFAULT_LOG_BYTES);
        return new GroupLog(
                self.id(), GROUP, List.of(self), Intake.Past.KNOWN, settings, new NodeParts.Listener(self.id()));
    }
}
