package io.manyword.replication.raft;

import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.ratis.server.RaftServerConfigKeys.Log.CorruptionPolicy;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.raftlog.segmented.LogSegment;
import org.apache.ratis.server.raftlog.segmented.LogSegmentPath;
import org.apache.ratis.server.storage.RaftStorageDirectory;
import org.apache.ratis.statemachine.impl.SimpleStateMachineStorage;
import org.apache.ratis.util.MD5FileUtil;

/** What a kill may leave among Ratis's files. An instance is only for a server that has not started. */
record LogFiles(Path directory) {
    private static final String OPEN_PREFIX = "log_inprogress_";

    /** Looks at names alone, so the server may be running. */
    static boolean hasOpenSegment(RaftStorageDirectory storage) {
        String[] open = storage.getCurrentDir().list((parent, name) -> name.startsWith(OPEN_PREFIX));
        return open != null && open.length > 0;
    }

    /**
     * Ratis puts a leader's snapshot in place first, and deletes its old log afterwards. If it starts with both, it tries for ever
     * to add the entries after the snapshot to the old segment.
     */
    void deleteWhatTheSnapshotReplaced() throws IOException {
        long snapshotIndex = snapshotIndex();
        for (LogSegmentPath segment : segments()) {
            if (snapshotIndex >= 0 && lastIndexOf(segment) < snapshotIndex) {
                Files.delete(segment.getPath());
            }
        }
    }

    /**
     * Whether the segment that was being written ends in half an entry. No such entry was acknowledged, but Ratis would refuse the
     * whole log unless told to pass over damage.
     */
    boolean hasTornEnd() throws IOException {
        for (LogSegmentPath segment :
                segments().stream().filter(LogFiles::isOpen).toList()) {
            try {
                read(segment, CorruptionPolicy.EXCEPTION);
            } catch (IOException torn) {
                System.getLogger("io.manyword")
                        .log(Level.INFO, segment.getPath() + " ends in an entry that is not whole, which is dropped.");
                return true;
            }
        }
        return false;
    }

    /** Ratis passes over a snapshot that is still arriving, or has no checksum yet. */
    private long snapshotIndex() throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            return files.filter(file -> file.endsWith(
                                    Path.of(RaftStorageDirectory.STATE_MACHINE_DIR_NAME, nameOf(file)))
                            && SimpleStateMachineStorage.SNAPSHOT_REGEX
                                    .matcher(nameOf(file))
                                    .matches()
                            && MD5FileUtil.getDigestFileForFile(file.toFile()).exists())
                    .mapToLong(file -> SimpleStateMachineStorage.getTermIndexFromSnapshotFile(file.toFile())
                            .getIndex())
                    .max()
                    .orElse(RaftLog.INVALID_LOG_INDEX);
        }
    }

    private List<LogSegmentPath> segments() throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            return files.map(LogSegmentPath::matchLogSegment)
                    .filter(Objects::nonNull)
                    .toList();
        }
    }

    private static boolean isOpen(LogSegmentPath segment) {
        return nameOf(segment.getPath()).startsWith(OPEN_PREFIX);
    }

    /** A finished segment is named {@code log_FIRST-LAST}. */
    private static long lastIndexOf(LogSegmentPath segment) throws IOException {
        String name = nameOf(segment.getPath());
        return isOpen(segment)
                ? read(segment, CorruptionPolicy.WARN_AND_RETURN)
                : Long.parseLong(name.substring(name.indexOf('-') + 1));
    }

    /** Returns the index of its last whole entry, or a negative number if it has none. */
    private static long read(LogSegmentPath segment, CorruptionPolicy policy) throws IOException {
        AtomicLong last = new AtomicLong(RaftLog.INVALID_LOG_INDEX);
        LogSegment.readSegmentFile(
                segment.getPath().toFile(),
                segment.getStartEnd(),
                RaftSettings.APPEND_BYTES,
                policy,
                null,
                entry -> last.set(entry.getIndex()));
        return last.get();
    }

    private static String nameOf(Path file) {
        return String.valueOf(file.getFileName());
    }
}
