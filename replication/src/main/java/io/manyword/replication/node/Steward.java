package io.manyword.replication.node;

import io.manyword.ReplicationStatus;
import io.manyword.replication.raft.GroupLog;
import io.manyword.replication.raft.Intake.Past;
import io.manyword.replication.wire.Failure;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Report;
import io.manyword.replication.wire.Request;
import io.manyword.replication.wire.Threads;
import io.manyword.storage.replica.Ledger;
import io.manyword.storage.replica.Member;
import io.manyword.storage.role.RoleWords;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.agrona.CloseHelper;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/** A node's main thread, which alone changes the role of its store. */
public final class Steward implements GroupLog.Listener {
    private static final long REST_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
    private static final Duration PARTING_PATIENCE = Duration.ofSeconds(3);
    private static final Duration CLOSING_PATIENCE = Duration.ofSeconds(30);

    /** What belongs to one run of the Raft server. */
    private record Run(
            GroupLog log,
            Leadership leadership,
            Follower follower,
            @Nullable Abstention abstention) {}

    private record Errand(Request request, CompletableFuture<ByteString> answer) {}

    /** Completes when the node has let go of its store and its port; exceptionally if it did not stop by request. */
    public final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();

    private final Setup setup;
    private final LocalStore local;
    private final CopyServer copies;
    private final Watchdog watchdog;
    private final Queue<Errand> errands = new ConcurrentLinkedQueue<>();
    private final AtomicLong differences = new AtomicLong();
    private volatile Identity identity;
    private volatile @Nullable Run run;
    private volatile @Nullable Thread thread;
    private volatile @Nullable Throwable logFailure;
    private volatile boolean stopping;
    private volatile boolean hasNews = true;
    private String announced = "";
    private long announcedNanos;
    private boolean hasWarnedOfCaller;

    private Steward(Setup setup, Identity identity, LocalStore local) throws IOException {
        this.setup = setup;
        this.identity = identity;
        this.local = local;
        copies = new CopyServer(setup, local);
        watchdog = new Watchdog(setup, identity.group(), local);
    }

    /** Returns once the store exists and the node is listening. */
    public static Steward start(Setup setup) throws IOException {
        GroupLog.checkCanBind(setup.raft());
        Files.createDirectories(setup.directory());
        Identity identity = Identity.establish(setup);
        LocalStore local = new LocalStore(setup, identity.salt());
        try {
            Steward steward = new Steward(setup, identity, local);
            steward.startLog();
            steward.thread = Threads.start("node", steward::live);
            return steward;
        } catch (IOException | RuntimeException e) {
            CloseHelper.quietClose(local);
            throw e;
        }
    }

    public void stop() {
        stopping = true;
        onChange();
    }

    @Override
    public void onChange() {
        hasNews = true;
        LockSupport.unpark(thread);
    }

    @Override
    public void onCommit(Ledger ledger) {
        Run current = run;
        if (current != null) {
            current.leadership().onCommit(ledger);
        }
        // A primary's store has nothing to apply, so it can follow at leisure.
        if (current == null || !current.leadership().isPrimary()) {
            LockSupport.unpark(thread);
        }
    }

    @Override
    public void onFailure(Throwable cause) {
        logFailure = cause;
        onChange();
    }

    @Override
    public CompletableFuture<ByteString> answer(Request request) throws IOException {
        Run current = running();
        GroupLog log = current.log();
        return switch (request.type()) {
            case REPORT -> CompletableFuture.completedFuture(report(current).encode());
            case COPY -> {
                memberNamed(log, request.name());
                yield CompletableFuture.completedFuture(copies.offer(request.name(), request.number()));
            }
            case CHUNK -> CompletableFuture.completedFuture(copies.chunk(request.number(), request.offset()));
            case AUDIT -> running().leadership().audit().thenApply(Request::numbers);
            case HAND_OVER -> {
                Errand errand = new Errand(request, new CompletableFuture<>());
                errands.add(errand);
                onChange();
                yield errand.answer();
            }
        };
    }

    private void startLog() throws IOException {
        Path directory = setup.raft().directory();
        if (!Files.exists(directory)) {
            // The log holds the store's data.
            Files.createDirectory(
                    directory,
                    java.nio.file.attribute.PosixFilePermissions.asFileAttribute(
                            java.nio.file.attribute.PosixFilePermissions.fromString("rwx------")));
        }
        GroupLog log = new GroupLog(
                setup.self().id(), identity.group(), identity.founders(), identity.past(), setup.raft(), this);
        Leadership leadership = new Leadership(setup, identity.group(), log, local);
        Rebuilder rebuilder =
                new Rebuilder(setup, identity.group(), local, () -> stopping || watchdog.hasFoundStallOf(log));
        run = new Run(
                log,
                leadership,
                new Follower(setup, log, local, leadership, rebuilder, differences),
                identity.abstains() ? new Abstention(setup, identity.group(), log) : null);
        watchdog.watch(log);
    }

    private void live() {
        Throwable failure = null;
        try {
            if (identity.abstains()) {
                setup.log(Level.INFO, "is a member without a log, and votes only once it has caught up.");
            } else if (running().log().members().isEmpty()) {
                setup.log(
                        Level.INFO,
                        "waits to hear from its group. If it is not a member yet, add it with \"manyword group add\".");
            }
            Threads.start("watchdog", watchdog);
            while (!stopping) {
                if (!step(running())) {
                    LockSupport.parkNanos(REST_NANOS);
                }
            }
            part(running());
        } catch (IOException | RuntimeException | Error e) {
            failure = e;
        }
        Run last = run;
        try {
            CloseHelper.closeAll(
                    watchdog,
                    last == null ? null : last.leadership()::stop,
                    last == null ? null : last.log(),
                    copies,
                    local);
        } catch (RuntimeException | Error e) {
            failure = failure == null ? e : failure;
        }
        if (failure == null) {
            ended.complete(null);
        } else {
            setup.log(Level.ERROR, "has stopped: " + failure.getMessage());
            ended.completeExceptionally(failure);
        }
    }

    /** Returns whether there is more to do at once. */
    private boolean step(Run current) throws IOException {
        current.leadership().stopIfDeposed();
        if (superviseLog(current)) {
            return true;
        }
        // A replica comes here for each entry.
        if (hasNews
                || System.nanoTime() - announcedNanos >= REST_NANOS
                || local.member().words.term() != current.log().term()) {
            hasNews = false;
            announcedNanos = System.nanoTime();
            announce(current.log());
            identity = identity.noteMembers(setup, current.log().members());
        }
        if (!identity.settled() && current.log().ledger().index() >= 0) {
            identity = identity.settle(setup);
        }
        copies.discardIfIdle();
        for (Errand errand = errands.poll(); errand != null; errand = errands.poll()) {
            carryOut(errand, current);
        }
        // So whoever sees the store catch up knows that the node votes.
        return current.abstention() == null && current.follower().work();
    }

    /** Returns whether it has started the Raft server anew. */
    private boolean superviseLog(Run current) throws IOException {
        GroupLog log = current.log();
        Throwable failure = logFailure;
        if (failure != null) {
            throw new IOException(
                    "Cannot write the log in " + setup.raft().directory() + ": " + Failure.rootMessage(failure)
                            + ". Mend that, and start the node again.",
                    failure);
        }
        Abstention abstention = current.abstention();
        boolean hasCaughtUp = abstention != null && abstention.isOver();
        if (hasCaughtUp) {
            identity = identity.endAbstention(setup);
            setup.log(Level.INFO, "has caught up with its group's log.");
        }
        boolean isStalled = watchdog.hasFoundStallOf(log) && log.isAlive();
        if (isStalled) {
            setup.log(
                    Level.WARNING,
                    "stands still at entry " + log.ledger().index()
                            + " of the log although its leader has more, and starts its Raft server again."
                            + " If this repeats, check that the leader can reach "
                            + setup.self().address()
                            + ", or hand over to another member.");
        }
        if (isStalled || hasCaughtUp || turnsOutToBeLate(log) || log.mustRestartAsListener()) {
            current.leadership().stop();
            closeForRestart(log);
            startLog();
            return true;
        }
        if (!log.isAlive()) {
            throw new IOException("The node " + setup.self().id()
                    + " has stopped, because it is no longer a member of its group, or its Raft server failed."
                    + " Its store stays read-only. To use that by itself, run \"manyword group detach\" on it."
                    + " To join again, delete " + setup.directory().resolve("log")
                    + " and its node.properties, start the node, and add it.");
        }
        return false;
    }

    /** A server that is stuck may never close, and no other may use its files until it has. */
    private static void closeForRestart(GroupLog log) throws IOException {
        CompletableFuture<Void> closing =
                CompletableFuture.runAsync(() -> CloseHelper.close(log), task -> Threads.start("closing", task));
        if (!Threads.await(CLOSING_PATIENCE, closing::isDone)) {
            throw new IOException(
                    "Its Raft server is stuck, and does not close. Start the node again, in a new process.");
        }
        closing.join();
    }

    /** For a node that took itself for a first member because no peer answered. It asks again once a member with a log calls. */
    private boolean turnsOutToBeLate(GroupLog log) throws IOException {
        if (identity.past() != Past.DOUBTFUL) {
            return false;
        }
        boolean isCalled = log.isEmpty() && log.intake.hasNewRefusals();
        Identity found = isCalled ? identity.reconsider(setup) : identity;
        if (log.isEmpty() && found.founders().isEmpty()) {
            identity = found.write(setup);
            setup.log(Level.INFO, "has found that its group began earlier, and waits to catch up with it.");
            return true;
        }
        if (!log.isEmpty() || found.past() == Past.KNOWN) {
            identity = identity.with(Past.KNOWN);
            log.intake.admitAll();
        } else if (isCalled && !hasWarnedOfCaller) {
            hasWarnedOfCaller = true;
            setup.log(
                    Level.WARNING,
                    "is called by a group, but none of its peers answers for that. If this lasts, start it again, with the present members as its peers.");
        }
        return false;
    }

    private void announce(GroupLog log) {
        Peer leader = log.leader();
        boolean isOwnGateClosed = leader != null
                && leader.id().equals(setup.self().id())
                && local.member().words.standing() != RoleWords.Standing.PRIMARY;
        String primary = leader == null || isOwnGateClosed ? "" : leader.toString();
        RoleWords words = local.member().words;
        if (words.term() != log.term() || !words.primary().equals(primary)) {
            words.announce(log.term(), primary);
        }
        if (leader != null && !leader.id().equals(setup.self().id()) && !announced.equals(primary + log.term())) {
            announced = primary + log.term();
            setup.log(Level.INFO, "follows " + leader + " in term " + log.term() + ".");
        }
    }

    private void carryOut(Errand errand, Run current) {
        try {
            if (!current.leadership().isPrimary()) {
                throw new IOException("it is not the primary");
            }
            current.leadership()
                    .handOver(memberNamed(current.log(), errand.request().name()));
            errand.answer().complete(ByteString.EMPTY);
        } catch (IOException e) {
            errand.answer().completeExceptionally(e);
        }
    }

    /** A primary that stops by request loses no commit, and spares its group the wait for an election. */
    private void part(Run current) {
        current.leadership().drain(PARTING_PATIENCE);
        if (current.log().ledTerm() != GroupLog.NO_TERM) {
            current.leadership().passLeadOn();
        }
    }

    private Report report(Run current) throws IOException {
        GroupLog log = current.log();
        long term = log.term();
        Member member = local.member();
        Ledger followed = member.ledger();
        ReplicationStatus status = local.store().replication();
        Peer leader = log.leader();
        return new Report(
                setup.self().id(),
                current.abstention() == null ? status.role() : ReplicationStatus.Role.REBUILDING,
                term,
                leader == null ? "" : leader.id(),
                log.endIfLeading(term),
                log.ledger().bytes(),
                current.abstention() != null,
                log.mayBeFounded(),
                !member.isBlank(),
                followed.origin(),
                followed.index(),
                status.lagBytes(),
                differences.get(),
                member.audits.outcome(),
                log.members());
    }

    private static Peer memberNamed(GroupLog log, String id) throws IOException {
        return log.members().stream()
                .filter(peer -> peer.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new IOException(id + " is not a member of its group"));
    }

    private Run running() throws IOException {
        Run current = run;
        if (current == null) {
            throw new IOException("it is starting");
        }
        return current;
    }
}
