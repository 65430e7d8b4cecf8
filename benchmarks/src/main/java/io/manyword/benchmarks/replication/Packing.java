package io.manyword.benchmarks.replication;

import io.manyword.replication.wire.Transport;
import io.manyword.storage.replica.Entries;
import io.manyword.storage.replica.Entry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.server.RaftServerConfigKeys.Log.CorruptionPolicy;
import org.apache.ratis.server.raftlog.segmented.LogSegment;
import org.apache.ratis.server.raftlog.segmented.LogSegmentPath;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;

/** How far a primary has packed its journal, read from the batches that a node's log still has. */
final class Packing {
    private long journalBytes;
    private long entryBytes;

    private Packing() {}

    /** The bytes that Ratis was given for each byte of journal. The node may be running. */
    static double ratioIn(Path log) throws IOException {
        List<LogSegmentPath> segments;
        try (Stream<Path> files = Files.walk(log)) {
            segments = files.map(LogSegmentPath::matchLogSegment)
                    .filter(Objects::nonNull)
                    .toList();
        }
        Packing packing = new Packing();
        for (LogSegmentPath segment : segments) {
            LogSegment.readSegmentFile(
                    segment.getPath().toFile(),
                    segment.getStartEnd(),
                    Transport.MESSAGE_BYTES,
                    CorruptionPolicy.WARN_AND_RETURN,
                    null,
                    packing::count);
        }
        if (packing.journalBytes == 0) {
            throw new IOException(log + " has no batch");
        }
        return (double) packing.entryBytes / packing.journalBytes;
    }

    private void count(LogEntryProto proto) {
        ByteString data = proto.getStateMachineLogEntry().getLogData();
        if (proto.hasStateMachineLogEntry()
                && Entries.decode(data.asReadOnlyByteBuffer()) instanceof Entry.Batch batch) {
            journalBytes += batch.to() - batch.from();
            entryBytes += data.size();
        }
    }
}
