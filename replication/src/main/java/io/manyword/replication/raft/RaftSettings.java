package io.manyword.replication.raft;

import io.manyword.replication.wire.Transport;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;

/**
 * How a node's Raft server is tuned. The sizes must agree with each other, so users choose only these.
 *
 * @param electionTimeout the least silence after which a follower stands for election
 * @param logBytes about how much of the log is kept
 */
public record RaftSettings(
        Transport transport, Path directory, String bindHost, int port, Duration electionTimeout, long logBytes) {
    /** About the most bytes in one entry. What does not pack grows a little, and must still fit the appender's buffer. */
    public static final int BATCH_BYTES = 1536 * 1024;

    /** How many entries a primary has on their way at once. */
    public static final int WINDOW = 8;

    public static final Duration DEFAULT_ELECTION_TIMEOUT = Duration.ofMillis(400);
    public static final long DEFAULT_LOG_BYTES = 256L << 20;

    /**
     * The most that Ratis sends at once, or reads as one entry. Its reader's buffer doubles until the largest entry fits, and
     * must stay below this, or it fails on the zeros with which a killed node's log ends.
     */
    static final SizeInBytes APPEND_BYTES = SizeInBytes.valueOf("2560KB");

    private static final long MAX_SEGMENT_BYTES = 8 << 20;

    /** Ratis cannot be told never to stand for election. This is about the longest silence that it can wait out. */
    RaftSettings withoutElections() {
        return new RaftSettings(transport, directory, bindHost, port, Duration.ofDays(16), logBytes);
    }

    public RaftProperties properties() {
        RaftProperties properties = transport.properties();
        RaftServerConfigKeys.setStorageDir(properties, List.of(directory.toFile()));
        RaftServerConfigKeys.setRemovedGroupsDir(
                properties, directory.resolveSibling("removed").toFile());
        GrpcConfigKeys.Server.setHost(properties, bindHost);
        GrpcConfigKeys.Server.setPort(properties, port);
        setTimes(properties);
        setLog(properties);
        return properties;
    }

    private void setTimes(RaftProperties properties) {
        TimeDuration timeout = TimeDuration.valueOf(electionTimeout.toMillis(), TimeUnit.MILLISECONDS);
        RaftServerConfigKeys.Rpc.setTimeoutMin(properties, timeout);
        RaftServerConfigKeys.Rpc.setTimeoutMax(properties, timeout.multiply(1.5));
        // By default a leader that lost its majority would sit out ten seconds of elections.
        RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(properties, timeout);
        // And a server that was paused for a minute would close itself.
        RaftServerConfigKeys.setCloseThreshold(properties, TimeDuration.valueOf(3650, TimeUnit.DAYS));
        RaftServerConfigKeys.setStagingTimeout(properties, TimeDuration.valueOf(10, TimeUnit.SECONDS));
        RaftServerConfigKeys.Log.Appender.setWaitTimeMin(properties, TimeDuration.ZERO);
        // A follower that comes back must hear from its leader before it would call an election.
        RaftServerConfigKeys.Log.Appender.setRetryPolicy(properties, "10ms,5, 200ms,2000000000");
        // No entry is ever sent twice.
        RaftServerConfigKeys.RetryCache.setExpiryTime(properties, TimeDuration.ONE_SECOND);
    }

    private void setLog(RaftProperties properties) {
        SizeInBytes segment = SizeInBytes.valueOf(Math.min(MAX_SEGMENT_BYTES, logBytes / 4));
        RaftServerConfigKeys.Log.setSegmentSizeMax(properties, segment);
        RaftServerConfigKeys.Log.setPreallocatedSize(properties, segment);
        // Enough for what a replica may have received and not applied.
        RaftServerConfigKeys.Log.setSegmentCacheNumMax(properties, 5);
        RaftServerConfigKeys.Log.Appender.setBufferByteLimit(properties, APPEND_BYTES);
        RaftServerConfigKeys.Log.setWriteBufferSize(properties, SizeInBytes.valueOf("3MB"));
        // Ratis would chain all appends on one future, so that one which fails or is dropped stops all later ones.
        // It would also acknowledge, unwritten, any append that begins where one in the chain does.
        // The turnstile keeps them in order instead.
        RaftServerConfigKeys.Log.setAppendEntriesComposeEnabled(properties, false);
        // An entry that notes each commit would double the flushes.
        RaftServerConfigKeys.Log.setLogMetadataEnabled(properties, false);
        // A follower that lags gets a copy instead of holding the log back.
        RaftServerConfigKeys.Log.setPurgeUptoSnapshotIndex(properties, true);
        RaftServerConfigKeys.Log.setPurgeGap(properties, 1);
        RaftServerConfigKeys.Snapshot.setCreationGap(properties, 1);
        RaftServerConfigKeys.Snapshot.setRetentionFileNum(properties, 2);
    }
}
