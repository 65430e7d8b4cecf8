package io.manyword.replication.node;

import io.manyword.memory.OutOfSpaceException;
import io.manyword.replication.raft.GroupLog;
import io.manyword.replication.raft.RaftSettings;
import io.manyword.replication.wire.Failure;
import io.manyword.replication.wire.Line;
import io.manyword.replication.wire.Threads;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.replica.Audit;
import io.manyword.storage.replica.BatchCutter;
import io.manyword.storage.replica.Entry;
import io.manyword.storage.replica.Ledger;
import io.manyword.storage.replica.Member;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A primary's thread for one term: it appends the store's commits to the log, and confirms those that a majority has. */
final class Shipper {
    final long term;
    private final Setup setup;
    private final GroupLog log;
    private final Member member;
    private final BatchCutter cutter;
    private final AtomicInteger inFlight = new AtomicInteger();
    private final Pace pace = new Pace(System.nanoTime());
    private final Thread thread;
    private volatile boolean stopped;
    private volatile long lastCommitNanos = System.nanoTime();
    private volatile boolean owesNudge;

    /** Those who wait for an audit to begin. */
    private final Queue<CompletableFuture<Long>> auditWishes = new ConcurrentLinkedQueue<>();

    /** An audit whose position the batches have yet to reach. */
    private @Nullable Audit audit;

    private CompletableFuture<Long> auditEnd = CompletableFuture.completedFuture(0L);
    private long lastAuditNanos = System.nanoTime();

    Shipper(Setup setup, GroupLog log, Member member) {
        this.setup = setup;
        this.log = log;
        this.member = member;
        term = member.ledger().term();
        cutter = member.lead(RaftSettings.BATCH_BYTES, setup.maxBacklog());
        thread = Threads.start("shipper", this::run);
    }

    /** False once it has stopped, or an entry of its has failed, or the node no longer leads in its term. */
    boolean isWorking() {
        return !stopped && log.ledTerm() == term;
    }

    /** On any thread. */
    void confirmUpTo(Ledger ledger) {
        if (ledger.seeded() && ledger.term() == term && log.ledTerm() == term) {
            member.words.confirm(ledger.position());
        }
    }

    /** Completes with an index of the log after which the next digest is this audit's. On any thread. */
    CompletableFuture<Long> audit() {
        CompletableFuture<Long> wish = new CompletableFuture<>();
        auditWishes.add(wish);
        if (stopped) {
            wish.completeExceptionally(new IOException("it is no longer the primary"));
        }
        return wish;
    }

    void stop() {
        stopped = true;
        LockSupport.unpark(thread);
        Threads.await(Line.LONG, () -> !thread.isAlive());
        Stream.concat(auditWishes.stream(), Stream.of(auditEnd))
                .forEach(wish -> wish.completeExceptionally(new IOException("it is no longer the primary")));
    }

    private void run() {
        try (cutter) {
            while (!stopped) {
                advanceAudit();
                if (!ship()) {
                    rest();
                }
            }
        } catch (RuntimeException e) {
            setup.log(Level.WARNING, "cannot read its store's commits: " + e.getMessage());
        } finally {
            stopped = true;
        }
    }

    private boolean ship() {
        long from = cutter.position();
        long now = System.nanoTime();
        if (!pace.isDue(now, inFlight.get(), cutter.waiting(), member.words.awaited() > from)) {
            return false;
        }
        Entry.Batch batch = cutter.next(audit == null ? Long.MAX_VALUE : audit.position);
        if (batch != null) {
            owesNudge = true;
            pace.noteBatch(now, batch.to() - from);
            send(batch);
        }
        return batch != null;
    }

    /** Replicas audit where the entry stands in the log, so the batches are cut at the very instant of the primary's view. */
    @SuppressWarnings("FutureReturnValueIgnored") // The last stage takes every outcome.
    private void advanceAudit() {
        long interval = TimeUnit.NANOSECONDS.convert(setup.auditInterval());
        boolean isDue = !auditWishes.isEmpty() || (interval > 0 && System.nanoTime() - lastAuditNanos > interval);
        if (isDue && auditEnd.isDone()) {
            lastAuditNanos = System.nanoTime();
            auditEnd = Objects.requireNonNullElseGet(auditWishes.poll(), CompletableFuture::new);
            try {
                audit = new Audit(member.store);
            } catch (StorageException | OutOfSpaceException e) {
                failAudit(auditEnd, e);
            }
        }
        Audit reached = audit;
        if (reached != null && cutter.position() == reached.position) {
            audit = null;
            send(new Entry.Check(term));
            CompletableFuture<Long> end = auditEnd;
            long before = log.ledger().index();
            reached.sums
                    .thenCompose(sums -> log.append(new Entry.Digest(term, reached.position, sums)))
                    .handle((accepted, failure) -> {
                        owesNudge = true;
                        return (failure == null && accepted)
                                ? end.complete(before)
                                : failAudit(
                                        end,
                                        failure != null ? failure : new IOException("it is no longer the primary"));
                    });
        }
    }

    private boolean failAudit(CompletableFuture<Long> end, Throwable failure) {
        setup.log(Level.WARNING, "could not finish an audit: " + Failure.rootMessage(failure) + ".");
        return end.completeExceptionally(failure);
    }

    private void rest() {
        // In this order, the last commit is never taken for older than it is.
        int sent = inFlight.get();
        long committed = lastCommitNanos;
        long now = System.nanoTime();
        if (owesNudge && sent == 0 && cutter.waiting() == 0 && pace.isNudgeDue(now, committed)) {
            owesNudge = false;
            Entry.Batch empty = cutter.empty();
            if (empty != null) {
                send(empty);
            }
        }
        LockSupport.parkNanos(pace.pause(now, sent, committed));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The last stage takes every outcome.
    private void send(Entry entry) {
        inFlight.incrementAndGet();
        long start = System.nanoTime();
        log.append(entry).thenAccept(accepted -> {
            if (!accepted) {
                stopped = true;
            }
            lastCommitNanos = System.nanoTime();
            pace.noteRoundTrip(lastCommitNanos - start);
            inFlight.decrementAndGet();
            LockSupport.unpark(thread);
        });
    }
}
