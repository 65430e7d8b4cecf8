package io.manyword.replication.raft;

import static io.manyword.replication.LocalGroup.eventually;
import static io.manyword.replication.node.NodeParts.GROUP;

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
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whether the sizes in a node's settings agree with each other. */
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
