package io.manyword.cli.demo;

import io.manyword.ReplicationStatus;
import io.manyword.Store;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Runs the payments on a group's primary, and again and again kills that node with its workers. */
final class GroupOrdeal {
    private static final Duration CONFIRMATION_PATIENCE = Duration.ofSeconds(10);

    /** So that each kill finds the workers at full speed. */
    private static final long RUN_NANOS = 1_000_000_000;

    /**
     * One kill of the primary.
     *
     * @param confirmed the payments that were known to be replicated before it
     * @param applied those that the killed primary had
     * @param kept those that the next primary had
     */
    record Failover(String from, String to, double seconds, long confirmed, long applied, long kept) {}

    /** The work on one primary. */
    private record Shift(String node, Store store, Ledger ledger, Crew crew) {}

    final List<Fault> faults = new ArrayList<>();
    final List<Failover> failovers = new ArrayList<>();
    private final Scratch scratch;
    private final Nodes nodes;
    private final Pace pace;
    private final Ticker ticker;
    private final Cleanup cleanup;
    private final Consumer<String> progress;
    private @Nullable Shift shift;
    private long term;
    private long released;
    private long shown;

    GroupOrdeal(Scratch scratch, Nodes nodes, Pace pace, Ticker ticker, Cleanup cleanup, Consumer<String> progress) {
        this.scratch = scratch;
        this.nodes = nodes;
        this.pace = pace;
        this.ticker = ticker;
        this.cleanup = cleanup;
        this.progress = progress;
    }

    /** Makes the tables on the primary, and returns once a majority has them. */
    static void prepare(Nodes nodes, Payments payments, int workers) throws IOException {
        nodes.await("the group to take the payments", () -> {
            Store store = nodes.store(nodes.awaitPrimary());
            try (Ledger ledger = Ledger.create(store, payments, workers)) {
                payments.forEach(ledger::record);
            }
            return store.awaitReplicated(CONFIRMATION_PATIENCE) ? store : null;
        });
    }

    /** Returns how many payments the workers were told to apply, once all of those are confirmed. */
    long run() throws IOException {
        while (pace.wantsFault(faults.size())) {
            int stage = 2 * faults.size();
            // Before the workers start, who would leave a small machine no time for the rebuild.
            nodes.await("every node to join", () -> nodes.areAllInStep() ? nodes : null);
            workUntil(
                    stage,
                    applied -> pace.isFaultDue(stage, applied)
                            && current().crew().atWork().size() >= 2);
            long start = System.nanoTime();
            workUntil(stage, applied -> applied >= released || System.nanoTime() - start > RUN_NANOS);
            failOver(stage + 1, confirm(stage, applied -> true));
        }
        confirm(-1, applied -> applied >= released);
        dismiss();
        return released;
    }

    /** Waits until each store has that many payments, and audits them all. */
    Audit auditEveryStore(Payments payments, long repeats) throws IOException {
        List<String> discrepancies = new ArrayList<>();
        failovers.stream()
                .filter(failover -> failover.kept() < failover.confirmed())
                .forEach(failover -> discrepancies.add(
                        "node " + failover.to() + " took over with " + Messages.count(failover.kept(), "payment")
                                + ", but " + Messages.number(failover.confirmed()) + " were confirmed"));
        List<Audit.Balance> balances = List.of();
        for (String id : nodes.ids) {
            Audit audit = nodes.await("node " + id + " to catch up", () -> {
                Store store = nodes.store(id);
                ReplicationStatus.Role role = store.replication().role();
                try (Ledger ledger = new Ledger(store)) {
                    boolean hasRejoined = store.isPrimary() || role == ReplicationStatus.Role.REPLICA;
                    return hasRejoined && ledger.applied() >= released ? Audit.of(ledger, payments, repeats) : null;
                }
            });
            audit.discrepancies().forEach(discrepancy -> discrepancies.add("on node " + id + ", " + discrepancy));
            balances = audit.balances();
        }
        return new Audit(balances, discrepancies);
    }

    private void failOver(int stage, long confirmed) throws IOException {
        Shift last = current();
        long applied = workUntil(stage, count -> count > confirmed || count >= released);
        if (!last.equals(shift)) {
            return;
        }
        long pid = nodes.kill(last.node());
        long death = System.nanoTime();
        faults.add(new Fault(Fault.Kind.KILL, pid, applied, applied < released, 0));
        last.crew().dismiss();
        long lastApplied = last.ledger().applied();
        dismiss();
        Failover failover = nodes.await("the next primary to confirm a commit", () -> {
            String next = nodes.awaitPrimary();
            try (Ledger ledger = new Ledger(nodes.store(next))) {
                ledger.release(released);
                return nodes.store(next).awaitReplicated(CONFIRMATION_PATIENCE)
                        ? new Failover(
                                last.node(),
                                next,
                                (System.nanoTime() - death) / 1e9,
                                confirmed,
                                lastApplied,
                                ledger.applied())
                        : null;
            }
        });
        failovers.add(failover);
        progress.accept(String.format(
                Locale.ROOT,
                "Killed the primary, %s, and its workers. %s confirmed a commit %.1f s later.",
                failover.from(),
                failover.to(),
                failover.seconds()));
        nodes.start(last.node());
    }

    /** Returns a count of payments that meets the condition, and is on a majority. */
    private long confirm(int stage, LongPredicate condition) throws IOException {
        return nodes.await("the payments to be confirmed", () -> {
            long applied = workUntil(stage, condition);
            return current().store().awaitReplicated(CONFIRMATION_PATIENCE) ? applied : null;
        });
    }

    /** Keeps workers on whichever node is the primary. A negative stage releases no more payments. */
    private long workUntil(int stage, LongPredicate condition) throws IOException {
        while (true) {
            long before = shown;
            boolean[] met = {false};
            long applied = nodes.await("the workers to make progress", () -> {
                long now = step(stage);
                met[0] = condition.test(now);
                return met[0] || now > before ? now : null;
            });
            if (met[0]) {
                return applied;
            }
            LockSupport.parkNanos(1_000_000);
        }
    }

    private long step(int stage) throws IOException {
        if (shift != null
                && !(nodes.store(shift.node()) == shift.store()
                        && shift.store().isPrimary()
                        && shift.store().replication().term() == term)) {
            dismiss();
        }
        if (shift == null) {
            String node = nodes.awaitPrimary();
            Store store = nodes.store(node);
            term = store.replication().term();
            Ledger ledger = new Ledger(store);
            shift = new Shift(node, store, ledger, new Crew(scratch.of(node), ledger, cleanup));
        }
        Ledger ledger = current().ledger();
        long applied = ledger.applied();
        released = stage < 0 ? released : Math.max(released, pace.release(stage, applied));
        if (ledger.released() < released) {
            ledger.release(released);
        }
        shown = Math.max(shown, applied);
        ticker.update(shown, faults);
        current().crew().replaceDead();
        return applied;
    }

    private void dismiss() throws IOException {
        Shift last = shift;
        shift = null;
        if (last != null) {
            last.crew().dismiss();
            last.ledger().close();
        }
    }

    private Shift current() {
        return Objects.requireNonNull(shift);
    }
}
