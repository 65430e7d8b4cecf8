package io.manyword.replication;

import io.manyword.ReplicationStatus;
import io.manyword.replication.wire.Failure;
import io.manyword.replication.wire.Line;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Report;
import io.manyword.replication.wire.Request;
import io.manyword.replication.wire.Transport;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.ratis.protocol.RaftGroupId;
import org.jspecify.annotations.Nullable;

/**
 * Looks at a running group, and changes it. It holds no connection between calls, and any thread may use it. Each method
 * throws {@link UncheckedIOException} if the group cannot be reached or refuses, and {@link IllegalArgumentException} for a
 * wish that makes no sense in it.
 */
public final class Group {
    /** What an {@link #audit} found of one replica. */
    public enum Verdict {
        /** It has the primary's rows. */
        SAME,
        /** It has other rows, and is being rebuilt. */
        DIFFERENT,
        /** It did not answer, was being rebuilt, or met a drop at the audit's very instant. */
        UNKNOWN
    }

    private static final Duration ELECTION_PATIENCE = Duration.ofSeconds(15);

    private final List<Peer> contacts;
    private final Transport transport;

    /** What the members that answer say. The list of members is that of the furthest. */
    private record Survey(RaftGroupId id, List<Peer> members, Map<Peer, Report> reports) {
        Optional<Peer> primary() {
            long term = reports.values().stream().mapToLong(Report::term).max().orElse(0);
            return reports.keySet().stream()
                    .filter(peer -> reportOf(peer).role() == ReplicationStatus.Role.PRIMARY
                            && reportOf(peer).term() == term)
                    .findFirst();
        }

        Report reportOf(Peer peer) {
            return Objects.requireNonNull(reports.get(peer));
        }

        boolean isSound(Peer peer) {
            return reports.containsKey(peer) && reportOf(peer).isSound();
        }

        Peer member(String memberId) {
            return members.stream()
                    .filter(peer -> peer.id().equals(memberId))
                    .findFirst()
                    .orElseThrow(() -> new IllegalArgumentException(
                            "The group has no member " + memberId + ", only " + members + "."));
        }
    }

    private interface Work<T> {
        T run() throws IOException;
    }

    private Group(List<Peer> contacts, Transport transport) {
        this.contacts = contacts;
        this.transport = transport;
    }

    /**
     * The group of the first of these nodes that answers.
     *
     * @param addresses one or more of {@code HOST:PORT} or {@code ID=HOST:PORT}, with commas between them
     */
    public static Group at(String addresses, Security security) {
        List<Peer> contacts = Arrays.stream(addresses.split(",", -1))
                .map(text -> text.contains("=") ? Peer.parse(text) : Peer.of("contact", text.strip(), true))
                .toList();
        return attempt("Cannot reach the group", () -> {
            Transport transport = security.transport();
            for (Peer contact : contacts) {
                transport.checkAllows(contact.host());
            }
            return new Group(contacts, transport);
        });
    }

    /** Every member, by id. */
    public List<MemberStatus> members() {
        Survey survey = attempt("Cannot reach the group", this::survey);
        long furthest = survey.reports().values().stream()
                .mapToLong(Report::followed)
                .max()
                .orElse(0);
        return survey.members().stream()
                .map(peer -> new MemberStatus(peer, survey.reports().get(peer), furthest))
                .toList();
    }

    /**
     * Adds a node that is running and waiting, and returns once its store has the group's data. It first joins without a vote,
     * so that no majority rests on it before then. For a member, this only gives it a vote.
     *
     * @param member as {@code ID=HOST:PORT}
     * @param votes false for a replica that only serves readers
     */
    public void add(String member, boolean votes) {
        Peer voter = Peer.parse(member);
        Peer reader = new Peer(voter.id(), voter.host(), voter.port(), false);
        attempt("Cannot add " + voter, () -> {
            transport.checkAllows(voter.host());
            Survey survey = surveyWithPrimary();
            checkCanJoin(survey, votes ? voter : reader);
            if (!survey.members().contains(voter)) {
                change(survey, voter.id(), reader);
            }
            awaitData(survey.id(), reader);
            if (votes) {
                change(surveyWithPrimary(), voter.id(), voter);
            }
            return member;
        });
    }

    /** Removes a member, which need not be running. The primary first hands over. The member's store stays read-only. */
    public void remove(String id) {
        attempt("Cannot remove " + id, () -> {
            Survey survey = surveyWithPrimary();
            Peer leaving = survey.member(id);
            List<Peer> voters = survey.members().stream()
                    .filter(peer -> peer.votes() && !peer.equals(leaving))
                    .toList();
            List<Peer> sound = voters.stream().filter(survey::isSound).toList();
            if (2 * sound.size() <= voters.size()) {
                throw new IllegalArgumentException(
                        "Without " + id + ", only " + sound.size() + " of the group's " + voters.size()
                                + " voters would be running with its data, which is no majority. Start or add another first.");
            }
            if (survey.primary().orElseThrow().equals(leaving)) {
                handOver(survey, sound.get(0));
            }
            change(surveyWithPrimary(), id, null);
            return id;
        });
    }

    /** Makes that member the primary, and returns once it is. Writes are refused for a moment, and no commit is undone. */
    public void handOver(String id) {
        attempt("Cannot hand over to " + id, () -> {
            Survey survey = surveyWithPrimary();
            Peer successor = survey.member(id);
            if (!successor.votes()) {
                throw new IllegalArgumentException(
                        id + " has no vote, so it cannot be the primary. Add it again as a voter first.");
            }
            if (!survey.isSound(successor)) {
                throw new IOException("it does not answer, or is being rebuilt. Try again when it is a replica");
            }
            handOver(survey, successor);
            return id;
        });
    }

    /**
     * Has every replica compare a checksum of all its rows with the primary's, as of one commit, while writers go on. A replica
     * that differs keeps a snapshot of itself, and is rebuilt from the primary.
     *
     * @return a verdict for each member but the primary, by id
     */
    public SortedMap<String, Verdict> audit() {
        return attempt("Cannot audit the group", () -> {
            Survey survey = surveyWithPrimary();
            long index;
            try (Line line = new Line(transport, survey.id(), survey.primary().orElseThrow(), Duration.ofDays(1))) {
                index = line.ask(Request.of(Request.Type.AUDIT, ""))
                        .asReadOnlyByteBuffer()
                        .getLong();
            }
            SortedMap<String, Verdict> verdicts = new TreeMap<>();
            for (Peer peer : survey.members()) {
                if (!peer.equals(survey.primary().orElseThrow())) {
                    verdicts.put(peer.id(), survey.isSound(peer) ? awaitVerdict(survey, peer, index) : Verdict.UNKNOWN);
                }
            }
            return verdicts;
        });
    }

    private Verdict awaitVerdict(Survey survey, Peer replica, long index) throws IOException {
        Report before = survey.reportOf(replica);
        while (true) {
            Report report =
                    Line.reportsOf(transport, survey.id(), List.of(replica)).get(replica);
            if (report != null && report.differences() > before.differences()) {
                return Verdict.DIFFERENT;
            }
            if (report != null && report.audited().index() > index) {
                return report.audited().same() ? Verdict.SAME : Verdict.UNKNOWN;
            }
            if (report == null || !report.isSound() || report.leader().isEmpty()) {
                return Verdict.UNKNOWN;
            }
            pause();
        }
    }

    private void handOver(Survey survey, Peer successor) throws IOException {
        try (Line line = lineToPrimary(survey)) {
            line.ask(Request.of(Request.Type.HAND_OVER, successor.id()));
        }
        Peer primary = surveyWithPrimary().primary().orElseThrow();
        if (!primary.equals(successor)) {
            throw new IOException(primary.id() + " won the election instead. Try again");
        }
    }

    private void checkCanJoin(Survey survey, Peer joiner) throws IOException {
        for (Peer peer : survey.members()) {
            if (peer.id().equals(joiner.id()) != peer.address().equals(joiner.address())) {
                throw new IllegalArgumentException(
                        "The group has a member " + peer + ". Remove that first, or use another id and address.");
            }
            if (peer.id().equals(joiner.id()) && peer.votes() && !joiner.votes()) {
                throw new IllegalArgumentException(
                        peer.id() + " has a vote. To take that away, remove it and add it again.");
            }
        }
        if (!Line.askAll(List.of(joiner), peer -> Line.groupAt(transport, peer)).containsValue(survey.id())) {
            throw new IOException(
                    "no node waits for this group at that address. Start it first, with a running member among its peers");
        }
    }

    /** For as long as the node answers, since a large copy takes its time. */
    private void awaitData(RaftGroupId id, Peer joiner) throws IOException {
        long heard = System.nanoTime();
        while (System.nanoTime() - heard < ELECTION_PATIENCE.toNanos()) {
            Report report = Line.reportsOf(transport, id, List.of(joiner)).get(joiner);
            if (report != null && report.isSound()) {
                return;
            }
            heard = report == null ? heard : System.nanoTime();
            pause();
        }
        throw new IOException(
                "its node has stopped answering; see its log. It is a member without a vote. Start it and add it again, or remove it");
    }

    /** Replaces the member of that id, if there is one. */
    private void change(Survey survey, String id, @Nullable Peer replacement) throws IOException {
        List<Peer> after = Stream.concat(
                        survey.members().stream().filter(peer -> !peer.id().equals(id)), Stream.ofNullable(replacement))
                .toList();
        try (Line line = lineToPrimary(survey)) {
            line.changeMembers(survey.members(), after);
        }
    }

    private Line lineToPrimary(Survey survey) throws IOException {
        return new Line(transport, survey.id(), survey.primary().orElseThrow(), Line.LONG);
    }

    private Survey surveyWithPrimary() throws IOException {
        long start = System.nanoTime();
        for (Survey survey = survey(); ; survey = survey()) {
            if (survey.primary().isPresent()) {
                return survey;
            }
            if (System.nanoTime() - start > ELECTION_PATIENCE.toNanos()) {
                throw new IOException(
                        "the group has no primary, and " + survey.reports().size() + " of its "
                                + survey.members().size() + " members answer. Start a majority of its voters");
            }
            pause();
        }
    }

    private Survey survey() throws IOException {
        List<String> failures = new ArrayList<>();
        for (Peer contact : contacts) {
            try {
                return surveyThrough(contact);
            } catch (IOException e) {
                failures.add(contact.address() + ": " + Failure.rootMessage(e));
            }
        }
        throw new IOException("no member answers (" + String.join("; ", failures)
                + "). Check the addresses, and that the nodes use the same TLS as this call");
    }

    private Survey surveyThrough(Peer contact) throws IOException {
        RaftGroupId id = Line.groupAt(transport, contact);
        List<Peer> known;
        try (Line line = new Line(transport, id, contact, Line.SHORT)) {
            known = line.report().members();
        }
        Map<Peer, Report> reports = Line.reportsOf(transport, id, known);
        List<Peer> members = reports.values().stream()
                .max(Comparator.comparingLong(Report::term)
                        .thenComparing(report -> report.id().equals(report.leader())))
                .orElseThrow(() -> new IOException("it is not a member yet"))
                .members();
        return new Survey(id, members, members.equals(known) ? reports : Line.reportsOf(transport, id, members));
    }

    private static void pause() throws IOException {
        if (Thread.currentThread().isInterrupted()) {
            throw new InterruptedIOException("the thread was interrupted");
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
    }

    private static <T> T attempt(String failure, Work<T> work) {
        try {
            return work.run();
        } catch (IOException e) {
            throw new UncheckedIOException(
                    failure + ": " + String.valueOf(e.getMessage()).replaceFirst("\\.$", "") + ".", e);
        }
    }
}
