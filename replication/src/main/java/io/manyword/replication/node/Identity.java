package io.manyword.replication.node;

import io.manyword.replication.raft.Intake.Past;
import io.manyword.replication.wire.Line;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Report;
import io.manyword.storage.file.StoreDraft;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Properties;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.util.AtomicFileOutputStream;
import org.apache.ratis.util.FileUtils;
import org.jspecify.annotations.Nullable;

/**
 * Which group a node is in. The file {@code node.properties} in its directory keeps that.
 *
 * <p>A new group is named after its first members, so they agree without asking. A node that finds one of its peers in a
 * group takes that group, and gets its log only if it is a member or becomes one.
 *
 * @param founders the first members, if this node is one; otherwise empty
 * @param settled whether it has had any of the group's log, so that the choice is final
 * @param past doubtful for a first member that no other has answered, which may be a wiped one
 */
record Identity(RaftGroupId group, List<Peer> founders, boolean settled, Past past) {
    private static final String FILE = "node.properties";

    static Identity establish(Setup setup) throws IOException {
        Identity known = read(setup);
        if (known != null && known.settled) {
            // A node that has lost its log has lost its votes too, so it must wait for a leader, unless it has always
            // been alone.
            return known.founders.size() != 1 && !Files.exists(setup.raft().directory())
                    ? new Identity(known.group, List.of(), true, Past.LOST).write(setup)
                    : known;
        }
        Identity found = discover(setup);
        if (known != null && (found == null || found.group.equals(known.group))) {
            return known.founders.isEmpty() || (found != null && !found.founders.isEmpty())
                    ? known
                    : known.with(Past.DOUBTFUL);
        }
        Identity chosen = found != null ? found : founding(setup.peers());
        if (known != null) {
            FileUtils.deleteFully(setup.raft().directory());
        }
        return chosen.write(setup);
    }

    boolean abstains() {
        return past == Past.LOST;
    }

    Identity with(Past other) {
        return new Identity(group, founders, settled, other);
    }

    /** Asks the peers again. It stays as it is unless one of its own group answers. */
    Identity reconsider(Setup setup) {
        Identity found = discover(setup);
        return found != null && found.group.equals(group) ? found : this;
    }

    Identity settle(Setup setup) throws IOException {
        return new Identity(group, founders, true, past).write(setup);
    }

    /** A sole founder that has got company must not start the group again if it loses its log. */
    Identity noteMembers(Setup setup, List<Peer> members) throws IOException {
        return founders.size() == 1 && members.size() > 1
                ? new Identity(group, List.of(), true, past).write(setup)
                : this;
    }

    Identity endAbstention(Setup setup) throws IOException {
        return new Identity(group, founders, true, Past.KNOWN).write(setup);
    }

    /** The same on all founders, so that their new stores can follow each other as they are. */
    long salt() {
        return group.getUuid().getMostSignificantBits() ^ group.getUuid().getLeastSignificantBits();
    }

    private static Identity founding(List<Peer> peers) {
        List<Peer> sorted =
                peers.stream().sorted(Comparator.comparing(Peer::id)).toList();
        return new Identity(
                RaftGroupId.valueOf(UUID.nameUUIDFromBytes(spell(sorted).getBytes(StandardCharsets.UTF_8))),
                sorted,
                false,
                Past.DOUBTFUL);
    }

    /** A voter that comes to a running group with nothing cannot know whether it has been there before, so it abstains. */
    static Identity joining(RaftGroupId group, Report report, Peer self) {
        if (report.members().contains(self) && !report.founded() && !report.abstains()) {
            return new Identity(group, report.members(), false, Past.KNOWN);
        }
        // By its id, since the group may spell its address in another way.
        boolean votes = report.members().stream()
                .anyMatch(peer -> peer.votes() && peer.id().equals(self.id()));
        return new Identity(group, List.of(), false, votes ? Past.LOST : Past.KNOWN);
    }

    private static @Nullable Identity discover(Setup setup) {
        Identity own = founding(setup.peers());
        Collection<Identity> found = Line.<Identity>askAll(setup.othersOf(setup.peers()), peer -> {
                    RaftGroupId group = Line.groupAt(setup.transport(), peer);
                    try (Line line = new Line(setup.transport(), group, peer, Line.SHORT)) {
                        Report report = line.report();
                        return report.id().equals(peer.id())
                                        && !report.members().isEmpty()
                                ? joining(group, report, setup.self())
                                : null;
                    }
                })
                .values();
        return found.stream()
                .max(Comparator.comparing((Identity other) -> other.group.equals(own.group))
                        .thenComparing(other -> other.founders.isEmpty())
                        .thenComparing(Identity::abstains))
                .orElse(null);
    }

    private static @Nullable Identity read(Setup setup) throws IOException {
        Path file = setup.directory().resolve(FILE);
        if (!Files.exists(file)) {
            return null;
        }
        Properties saved = new Properties();
        Identity identity;
        try (Reader in = Files.newBufferedReader(file)) {
            saved.load(in);
            String founders = saved.getProperty("founders", "");
            identity = new Identity(
                    RaftGroupId.valueOf(UUID.fromString(saved.getProperty("group", ""))),
                    founders.isEmpty() ? List.of() : Peer.parseAll(founders),
                    Boolean.parseBoolean(saved.getProperty("settled")),
                    Boolean.parseBoolean(saved.getProperty("abstains")) ? Past.LOST : Past.KNOWN);
        } catch (IllegalArgumentException e) {
            throw new IOException(
                    file + " is damaged. If the other members are running, delete " + setup.directory()
                            + " and start the node again.",
                    e);
        }
        if (!setup.self().id().equals(saved.getProperty("id"))) {
            throw new IllegalArgumentException(setup.directory() + " belongs to the node " + saved.getProperty("id")
                    + ", not to " + setup.self().id() + ". Give each node a directory of its own.");
        }
        return identity;
    }

    Identity write(Setup setup) throws IOException {
        Path file = setup.directory().resolve(FILE);
        String text = "id=" + setup.self().id() + "\ngroup=" + group.getUuid() + "\nfounders=" + spell(founders)
                + "\nsettled=" + settled + "\nabstains=" + abstains() + "\n";
        try (OutputStream out = new AtomicFileOutputStream(file.toFile())) {
            out.write(text.getBytes(StandardCharsets.UTF_8));
        }
        StoreDraft.syncDirectory(file);
        return this;
    }

    private static String spell(List<Peer> peers) {
        return peers.stream().map(Peer::toString).collect(Collectors.joining(","));
    }
}
