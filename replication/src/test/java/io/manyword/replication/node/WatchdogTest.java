package io.manyword.replication.node;

import static io.manyword.replication.LocalGroup.eventually;
import static io.manyword.replication.node.NodeParts.GROUP;
import static io.manyword.replication.node.Watchdog.FIRST_PATIENCE;
import static io.manyword.replication.node.Watchdog.LAST_PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.replication.LocalGroup;
import io.manyword.replication.raft.GroupLog;
import io.manyword.replication.raft.Intake.Past;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Report;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.ratis.util.CodeInjectionForTesting;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The test makes each look, and gives the leader's report. */
class WatchdogTest {
    private static final String WRITER_STARTS = "SegmentedRaftLogWorker.runWorker";

    private final Peer self = new Peer("watched", "127.0.0.1", LocalGroup.freePort(), true);

    @TempDir
    Path directory;

    private Setup setup;
    private LocalStore local;
    private Watchdog watchdog;

    @BeforeEach
    void open() throws IOException {
        setup = NodeParts.setup(directory, self);
        local = new LocalStore(setup, 1);
        watchdog = new Watchdog(setup, GROUP, local);
    }

    @AfterEach
    void close() {
        CodeInjectionForTesting.remove(WRITER_STARTS);
        local.close();
    }

    @Test
    void waitsTwiceAsLongAfterARestart() throws IOException {
        for (int patience : List.of(FIRST_PATIENCE, 2 * FIRST_PATIENCE)) {
            try (GroupLog log = start(List.of())) {
                assertThat(looksUntilStall(log)).isEqualTo(patience);
            }
        }
    }

    /** As the only voter it elects itself, and so has an entry to write. */
    @Test
    void waitsMuchLongerForADisk() throws IOException {
        CompletableFuture<Boolean> diskWakes = new CompletableFuture<>();
        CodeInjectionForTesting.put(
                WRITER_STARTS, (id, unused, queue) -> self.raftId().equals(id) && diskWakes.join());
        try (GroupLog log = start(List.of(self))) {
            try {
                eventually("an entry waits for the disk", log::awaitsDisk);
                assertThat(looksUntilStall(log)).isEqualTo(LAST_PATIENCE + FIRST_PATIENCE);
            } finally {
                diskWakes.complete(true);
            }
        }
    }

    private int looksUntilStall(GroupLog log) {
        List<Report> ahead = List.of(NodeParts.report("leader", Long.MAX_VALUE, 100, 100, List.of(self)));
        watchdog.judge(log, List.of());
        int looks = 0;
        for (; !watchdog.hasFoundStallOf(log) && looks < 2 * LAST_PATIENCE; looks++) {
            watchdog.judge(log, ahead);
        }
        return looks;
    }

    private GroupLog start(List<Peer> founders) throws IOException {
        return new GroupLog(self.id(), GROUP, founders, Past.KNOWN, setup.raft(), new NodeParts.Listener(self.id()));
    }
}
