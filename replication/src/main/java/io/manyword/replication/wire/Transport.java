package io.manyword.replication.wire;

import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.client.RaftClient;
import org.apache.ratis.client.RaftClientConfigKeys;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.retry.RetryPolicies;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;
import org.jspecify.annotations.Nullable;

/**
 * How one node or administrator may use the network.
 *
 * @param tls null for plain connections
 * @param insecure whether plain connections may leave the machine
 */
public record Transport(@Nullable GrpcTlsConfig tls, boolean insecure) {
    /** The most that one message may hold. Ratis wants a MiB more than its appender sends at once. */
    public static final SizeInBytes MESSAGE_BYTES = SizeInBytes.valueOf("4MB");

    /** Throws unless this transport may bind to that host, or connect to it. */
    public void checkAllows(String host) throws IOException {
        if (tls == null && !insecure && !Arrays.stream(resolve(host)).allMatch(InetAddress::isLoopbackAddress)) {
            throw new IllegalArgumentException(host
                    + " is not a loopback address, and without TLS anyone who can reach a node may read and change its data."
                    + " Give a certificate, or allow that with --insecure (Security.insecure).");
        }
    }

    /** The settings that servers and clients share. */
    public RaftProperties properties() {
        RaftProperties properties = new RaftProperties();
        GrpcConfigKeys.setMessageSizeMax(properties, MESSAGE_BYTES);
        GrpcConfigKeys.setFlowControlWindow(properties, SizeInBytes.valueOf("8MB"));
        // Epoll would load a native library.
        GrpcConfigKeys.setUseEpoll(properties, false);
        return properties;
    }

    public org.apache.ratis.conf.Parameters parameters() {
        org.apache.ratis.conf.Parameters parameters = new org.apache.ratis.conf.Parameters();
        if (tls != null) {
            GrpcConfigKeys.TLS.setConf(parameters, tls);
        }
        return parameters;
    }

    /** It makes each call once. */
    RaftClient client(RaftGroupId group, Peer peer, Duration timeout) throws IOException {
        checkAllows(peer.host());
        RaftProperties properties = properties();
        RaftClientConfigKeys.Rpc.setRequestTimeout(
                properties, TimeDuration.valueOf(timeout.toMillis(), TimeUnit.MILLISECONDS));
        return RaftClient.newBuilder()
                .setRaftGroup(RaftGroup.valueOf(group, peer.forRaft()))
                .setLeaderId(peer.raftId())
                .setProperties(properties)
                .setParameters(parameters())
                .setRetryPolicy(RetryPolicies.noRetry())
                .build();
    }

    private static InetAddress[] resolve(String host) throws IOException {
        try {
            return InetAddress.getAllByName(host);
        } catch (UnknownHostException e) {
            throw new IOException("The host " + host + " is unknown. Check its name, or give its address.", e);
        }
    }
}
