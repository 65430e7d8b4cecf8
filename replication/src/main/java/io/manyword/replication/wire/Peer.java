package io.manyword.replication.wire;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.ratis.proto.RaftProtos.RaftPeerRole;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;

/** A member of a group, spelled {@code ID=HOST:PORT}. */
public record Peer(String id, String host, int port, boolean votes) {
    private static final Pattern ID = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0,31}");
    private static final Pattern ADDRESS = Pattern.compile("(\\[[0-9A-Fa-f:.]+]|[A-Za-z0-9_.-]+):([0-9]{1,5})");
    private static final int MAX_PORT = 65_535;

    /** Reads a list with commas between its members. */
    public static List<Peer> parseAll(String list) {
        List<Peer> peers = Arrays.stream(list.split(",", -1)).map(Peer::parse).toList();
        for (Peer peer : peers) {
            if (peers.stream()
                            .filter(other ->
                                    other.id.equals(peer.id) || other.address().equals(peer.address()))
                            .count()
                    > 1) {
                throw new IllegalArgumentException(
                        "Two peers have the id or the address of " + peer + ". Give each its own.");
            }
        }
        return peers;
    }

    public static Peer parse(String text) {
        int sign = text.indexOf('=');
        if (sign < 0) {
            throw new IllegalArgumentException(
                    "\"" + text.strip() + "\" is not a peer. Write ID=HOST:PORT, as in a=127.0.0.1:7001.");
        }
        return of(
                checkId(text.substring(0, sign).strip()),
                text.substring(sign + 1).strip(),
                true);
    }

    public static Peer of(String id, String address, boolean votes) {
        Matcher parts = ADDRESS.matcher(address);
        int port = parts.matches() ? Integer.parseInt(parts.group(2)) : 0;
        if (port < 1 || port > MAX_PORT) {
            throw new IllegalArgumentException(
                    "\"" + address
                            + "\" is not an address. Write HOST:PORT, with a port from 1 to 65535 and an IPv6 address in brackets.");
        }
        return new Peer(id, parts.group(1), port, votes);
    }

    public static String checkId(String id) {
        if (!ID.matcher(id).matches()) {
            throw new IllegalArgumentException(
                    "\"" + id
                            + "\" is not a node's id. Use 1 to 32 letters, digits, dots, hyphens and underscores, starting with a letter or a digit.");
        }
        return id;
    }

    public static Peer of(RaftPeer peer, boolean votes) {
        return of(peer.getId().toString(), peer.getAddress(), votes);
    }

    public String address() {
        return host + ":" + port;
    }

    public RaftPeerId raftId() {
        return RaftPeerId.valueOf(id);
    }

    public RaftPeer forRaft() {
        return RaftPeer.newBuilder()
                .setId(id)
                .setAddress(address())
                .setStartupRole(votes ? RaftPeerRole.FOLLOWER : RaftPeerRole.LISTENER)
                .build();
    }

    @Override
    public String toString() {
        return id + "=" + address();
    }
}
