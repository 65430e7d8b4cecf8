package io.manyword.replication.node;

import io.manyword.memory.Uninterruptibly;
import io.manyword.replication.raft.GroupLog;
import io.manyword.replication.wire.Failure;
import io.manyword.replication.wire.Line;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Report;
import io.manyword.replication.wire.Threads;
import io.manyword.storage.replica.Divergence;
import io.manyword.storage.replica.Entry;
import io.manyword.storage.replica.Ledger;
import io.manyword.storage.replica.Member;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.protocol.RaftGroupId;
import org.jspecify.annotations.Nullable;

/** Makes a leader's store the primary, and ends that. Only the node's main thread calls it, unless a method says otherwise. */
final class Leadership {
    private static final Duration HAND_OVER_PATIENCE = Duration.ofSeconds(10);

    /** How long a majority of blank stores waits for a founder that does not answer, in case that has the data. */
    private static final long FOUNDING_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(3);

    private final Setup setup;
    private final RaftGroupId group;
    private final GroupLog log;
    private final LocalStore local;
    private volatile @Nullable Shipper shipper;
    private Entry.@Nullable Begin proposal;
    private CompletableFuture<Boolean> proposalFate = CompletableFuture.completedFuture(false);
    private boolean hasBegun;
    private CompletableFuture<?> seeding = CompletableFuture.completedFuture(null);
    private OptionalLong foundingSince = OptionalLong.empty();
    private boolean hasWarnedOfRivals;

    Leadership(Setup setup, RaftGroupId group, GroupLog log, LocalStore local) {
        this.setup = setup;
        this.group = group;
        this.log = log;
        this.local = local;
    }

    /** On any thread. */
    void onCommit(Ledger ledger) {
        Shipper current = shipper;
        if (current != null) {
            current.confirmUpTo(ledger);
        }
    }

    /** See {@link Shipper#audit}. */
    CompletableFuture<Long> audit() throws IOException {
        Shipper current = shipper;
        if (current == null) {
            throw new IOException("it is not the primary");
        }
        return current.audit();
    }

    boolean isPrimary() {
        return shipper != null;
    }

    /** Before the store follows the entry. */
    void beforeFollowing(GroupLog.Committed next) {
        Entry entry = next.entry();
        if (entry instanceof Entry.Begin && local.member().ledger().accepts(next.appendedIn(), entry)) {
            stop();
            hasBegun = entry.equals(proposal);
        }
    }

    void stopIfDeposed() {
        Shipper current = shipper;
        if (current != null && !current.isWorking()) {
            stop();
        }
    }

    /** For a store that has followed the whole log. */
    void advance() throws Divergence, IOException {
        long term = log.ledTerm();
        Member member = local.member();
        if (shipper != null) {
            local.holdPrimaryLock(true);
            // The shipper's first batches may have been committed before the field was set.
            onCommit(log.ledger());
            seedIfNeeded(term);
        } else if (term != GroupLog.NO_TERM && hasBegun && member.ledger().term() == term) {
            hasBegun = false;
            local.holdPrimaryLock(true);
            shipper = new Shipper(setup, log, member);
            setup.log(Level.INFO, "is the primary in term " + term + ".");
        } else if (term != GroupLog.NO_TERM
                && proposalFate.isDone()
                && member.ledger().equals(log.ledger())
                && member.ledger().indexTerm() == term
                && (member.ledger().isFounded() || mayFound())) {
            proposal = member.propose(term);
            proposalFate = log.append(proposal);
        }
    }

    /** Closes the gate. What has been shipped may still be kept by the next primary. */
    void stop() {
        Shipper current = shipper;
        if (current != null) {
            shipper = null;
            local.holdPrimaryLock(false);
            try {
                local.member().closeGate();
            } finally {
                current.stop();
            }
            setup.log(Level.INFO, "is no longer the primary.");
        }
    }

    /** Stops the writers, ships all that they have committed, and only then gives up the lead. So nothing is undone. */
    void handOver(Peer successor) throws IOException {
        if (!successor.id().equals(setup.self().id())) {
            if (!drain(HAND_OVER_PATIENCE)) {
                throw new IOException("its last commits were not confirmed in time");
            }
            log.transferTo(successor, HAND_OVER_PATIENCE);
        }
    }

    /** Ends this node's time as the primary. Returns whether all its commits were confirmed by then. */
    boolean drain(Duration patience) {
        if (shipper == null) {
            return true;
        }
        try {
            local.member().closeGate();
            return local.member()
                    .store
                    .role
                    .awaitConfirmed(patience.toNanos(), () -> log.ledTerm() == GroupLog.NO_TERM);
        } finally {
            stop();
        }
    }

    /** Gives the lead to another voter, if one has the group's data. */
    boolean passLeadOn() {
        Optional<Peer> successor = Line.firstToReport(setup.transport(), group, otherVoters(), Report::isSound);
        return successor.isPresent() && tryToTransferTo(successor.get());
    }

    /** The first primary must be the founder whose store has data, if one has. */
    boolean mayFound() {
        Map<Peer, Report> reports = reportsOfOtherVoters();
        List<Peer> withData = reports.entrySet().stream()
                .filter(entry -> entry.getValue().hasData())
                .map(Map.Entry::getKey)
                .toList();
        boolean hasData = !local.member().isBlank();
        if (withData.size() + (hasData ? 1 : 0) > 1) {
            if (!hasWarnedOfRivals) {
                setup.log(
                        Level.WARNING,
                        "the group cannot start, because several of its stores have data: " + withData
                                + (hasData ? " and this one" : "")
                                + ". Stop all but one of those nodes, move their stores and directories away, and start them again.");
            }
            hasWarnedOfRivals = true;
            Uninterruptibly.parkNanos(Line.SHORT.toNanos() / 4);
            return false;
        }
        if (!withData.isEmpty()) {
            tryToTransferTo(withData.get(0));
            return false;
        }
        foundingSince = OptionalLong.of(foundingSince.orElse(System.nanoTime()));
        return hasData
                || mayFoundBlank(
                        1 + otherVoters().size(), 1 + reports.size(), System.nanoTime() - foundingSince.getAsLong());
    }

    /** @param blank how many of the voters are known to have no data */
    static boolean mayFoundBlank(int voters, int blank, long waitedNanos) {
        return blank == voters || (2 * blank > voters && waitedNanos > FOUNDING_PATIENCE_NANOS);
    }

    /** The log does not hold what the first primary began with, so a majority must have copied that before anything counts. */
    private void seedIfNeeded(long term) {
        Ledger ledger = local.member().ledger();
        if (!ledger.seeded() && seeding.isDone()) {
            seeding = CompletableFuture.runAsync(
                    () -> {
                        long holders = 1
                                + reportsOfOtherVoters().values().stream()
                                        .filter(report -> report.isSound() && report.origin() == ledger.origin())
                                        .count();
                        if (2 * holders > 1 + otherVoters().size()) {
                            log.append(new Entry.Seeded(term)).join();
                        } else {
                            Uninterruptibly.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
                        }
                    },
                    task -> Threads.start("seeding", task));
        }
    }

    private boolean tryToTransferTo(Peer successor) {
        try {
            log.transferTo(successor, Line.SHORT);
            return true;
        } catch (IOException e) {
            setup.log(Level.DEBUG, "could not pass the lead to " + successor + ": " + Failure.rootMessage(e));
            return false;
        }
    }

    private Map<Peer, Report> reportsOfOtherVoters() {
        return Line.reportsOf(setup.transport(), group, otherVoters());
    }

    private List<Peer> otherVoters() {
        return setup.othersOf(log.members()).stream().filter(Peer::votes).toList();
    }
}
