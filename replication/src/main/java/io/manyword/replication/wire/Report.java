package io.manyword.replication.wire;

import io.manyword.ReplicationStatus;
import io.manyword.storage.replica.AuditCheck;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;

/**
 * What a node says of itself.
 *
 * @param leader the id of the leader that it knows, or empty
 * @param logEnd the last index of its log if it leads in that term, and otherwise negative
 * @param committedBytes the bytes of the log, since its beginning, that it has and knows to be committed
 * @param abstains whether it may have lost a log, and has not caught up since
 * @param founded whether its log may have had a primary
 * @param hasData whether its store has ever had a user's object
 * @param origin that of the log which its store follows, or zero
 * @param followed the last index of the log that its store has followed
 * @param differences how often its store has been found to differ from the primary's since the node started
 */
public record Report(
        String id,
        ReplicationStatus.Role role,
        long term,
        String leader,
        long logEnd,
        long committedBytes,
        boolean abstains,
        boolean founded,
        boolean hasData,
        long origin,
        long followed,
        long lagBytes,
        long differences,
        AuditCheck.Outcome audited,
        List<Peer> members) {
    /** Whether its store holds the group's data, up to some point. */
    public boolean isSound() {
        return origin != 0 && role != ReplicationStatus.Role.REBUILDING;
    }

    public ByteString encode() throws IOException {
        ByteString.Output bytes = ByteString.newOutput();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeUTF(id);
            out.writeUTF(role.name());
            out.writeLong(term);
            out.writeUTF(leader);
            out.writeLong(logEnd);
            out.writeLong(committedBytes);
            out.writeBoolean(abstains);
            out.writeBoolean(founded);
            out.writeBoolean(hasData);
            out.writeLong(origin);
            out.writeLong(followed);
            out.writeLong(lagBytes);
            out.writeLong(differences);
            out.writeLong(audited.index());
            out.writeBoolean(audited.same());
            for (Peer member : members) {
                out.writeUTF(member.id());
                out.writeUTF(member.address());
                out.writeBoolean(member.votes());
            }
        }
        return bytes.toByteString();
    }

    static Report decode(ByteString bytes) throws IOException {
        try (DataInputStream in = new DataInputStream(bytes.newInput())) {
            return new Report(
                    in.readUTF(),
                    ReplicationStatus.Role.valueOf(in.readUTF()),
                    in.readLong(),
                    in.readUTF(),
                    in.readLong(),
                    in.readLong(),
                    in.readBoolean(),
                    in.readBoolean(),
                    in.readBoolean(),
                    in.readLong(),
                    in.readLong(),
                    in.readLong(),
                    in.readLong(),
                    new AuditCheck.Outcome(in.readLong(), in.readBoolean()),
                    membersIn(in));
        } catch (IllegalArgumentException e) {
            throw new IOException("The report is malformed, or of another version of Manyword");
        }
    }

    private static List<Peer> membersIn(DataInputStream in) throws IOException {
        List<Peer> members = new ArrayList<>();
        while (in.available() > 0) {
            members.add(Peer.of(in.readUTF(), in.readUTF(), in.readBoolean()));
        }
        return List.copyOf(members);
    }
}
