package io.manyword.scenarios.journal;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Change;
import io.manyword.ChangeFeed;
import io.manyword.Client;
import io.manyword.FeedOptions;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.NotPrimaryException;
import io.manyword.PositionLostException;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.internal.Internals;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.replica.BatchCutter;
import io.manyword.storage.replica.Divergence;
import io.manyword.storage.replica.Entries;
import io.manyword.storage.replica.Entry;
import io.manyword.storage.replica.Ledger;
import io.manyword.storage.replica.Member;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * A primary's writers beside a node that ships and then closes the gate, and a replica that applies that log through kills and
 * power cuts beside its readers. Each commit counts one up in two rows, so that a reader can tell a torn or repeated one.
 */
public final class ReplicationScenario implements Scenario {
    private static final Layout NUMBER = Layout.parse("n:long");
    private static final LongField N = NUMBER.longField("n");
    private static final int ROWS = 4;
    private static final int REPLICA_BOOTS = 3;
    private static final long TERM = 1;

    /** What a run has met. */
    enum Met {
        REFUSED_WRITE,
        SPLIT_RECORD,
        RESUMED_AFTER_POWER_CUT
    }

    @Override
    public String name() {
        return "replication";
    }

    @Override
    public String description() {
        return "Writers beside a closing gate, and a replica that applies their log through kills, pauses and power cuts";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                Met.REFUSED_WRITE,
                Met.SPLIT_RECORD,
                Met.RESUMED_AFTER_POWER_CUT,
                RowBranch.MISSED_EPOCH,
                RowBranch.TOOK_OVER_OPERATION);
    }

    @Override
    public int defaultRuns() {
        return 60;
    }

    @Override
    public void run(Simulation simulation) {
        Run run = new Run(simulation);
        try (Simulation machine = simulation.nextBoot()) {
            run.lead(machine);
        }
        SimulatedDisk disk = new SimulatedDisk();
        for (int boot = 0; boot <= REPLICA_BOOTS; boot++) {
            try (Simulation machine = simulation.nextBoot()) {
                run.follow(machine, disk, boot);
            }
            disk.cutPower(simulation.random());
        }
    }

    private interface Step {
        void run() throws Divergence;
    }

    private static final class Run {
        private final Simulation simulation;
        private final Limits limits;
        private final List<ByteBuffer> log = new ArrayList<>();
        private long returned;

        /** The count that the primary had when its gate was closed, or -1. */
        private long fenced = -1;

        private long total;
        private long saved;

        Run(Simulation simulation) {
            this.simulation = simulation;
            limits = new Limits(2 * simulation.clients() + 10, 4, 4);
        }

        void lead(Simulation machine) {
            SimulatedBoot boot = new SimulatedBoot(machine, new SimulatedDisk(), limits);
            boot.start();
            Store store = boot.open(Tactics.DEFAULT).store();
            Member first = new Member(Internals.storageOf(store));
            begin(first).close();
            log.add(Entries.encode(new Entry.Seeded(TERM)));
            store.table("numbers", NUMBER, ROWS);
            RowInternals.showSlots(machine, boot.file().slots());
            RowInternals.hurryThroughContexts(machine, boot.file().slots());
            machine.spawnAll(actor -> write(machine, actor, boot));
            machine.spawn(actor -> ship(machine, actor, boot));
            machine.run();
            machine.killAll();

            Member last = new Member(Internals.storageOf(store));
            total = count(store);
            assertThat(total).isGreaterThanOrEqualTo(returned);
            assertThat(fenced)
                    .as("the count when the gate was closed, if it was")
                    .isIn(-1L, total);
            try (BatchCutter cutter = begin(last)) {
                for (Entry.Batch batch = cutter.next(Long.MAX_VALUE);
                        batch != null;
                        batch = cutter.next(Long.MAX_VALUE)) {
                    append(batch);
                }
            }
        }

        void follow(Simulation machine, SimulatedDisk disk, int number) {
            SimulatedBoot boot = new SimulatedBoot(machine, disk, limits);
            boot.start();
            Store store = boot.open(Tactics.DEFAULT).store();
            new Member(Internals.storageOf(store)).close();
            long recovered = count(store);
            assertThat(recovered).isBetween(saved, total);
            if (recovered > 0 && recovered < total) {
                simulation.statistics().countBranch(Met.RESUMED_AFTER_POWER_CUT);
            }
            if (number == REPLICA_BOOTS) {
                followAll(new Member(Internals.storageOf(store)), () -> {});
                assertThat(count(store)).isEqualTo(total);
                return;
            }
            RowInternals.showSlots(machine, boot.file().slots());
            RowInternals.hurryThroughContexts(machine, boot.file().slots());
            machine.spawn(actor -> apply(machine, actor, boot));
            long[] newest = {recovered};
            machine.spawnAll(actor -> read(machine, actor, boot, newest));
            machine.runFor(
                    simulation.random().nextInt(3_000 << simulation.random().nextInt(4)));
        }

        private void write(Simulation machine, Actor actor, SimulatedBoot boot) {
            SimulatedBoot.Opener opener = machine.withoutSteps(
                    () -> boot.open(new Tactics(0, actor.random().nextInt(4) == 0 ? 0 : 4)));
            Table numbers = machine.withoutSteps(() -> opener.store().table("numbers"));
            Client client = opener.store().connect();
            for (int i = 0; i < 16; i++) {
                int other = 1 + actor.random().nextInt(ROWS - 1);
                try {
                    long count = client.computeLong(tx -> {
                        tx.row(numbers, other).add(N, 1);
                        return tx.row(numbers, 0).add(N, 1);
                    });
                    returned = Math.max(returned, count);
                } catch (NotPrimaryException refused) {
                    simulation.statistics().countBranch(Met.REFUSED_WRITE);
                    machine.backOff(2_000).idle();
                }
                if (actor.random().nextInt(8) == 0) {
                    opener.journal().checkpoint();
                }
            }
        }

        /** A node that starts closes the gate. If it was killed, it is elected again. */
        private void ship(Simulation machine, Actor actor, SimulatedBoot boot) {
            Store store =
                    machine.withoutSteps(() -> boot.open(new Tactics(0, 4)).store());
            // The first is at work from the start, so that the gate closes while the writers are busy.
            boolean isFirst = actor.incarnation() == 0;
            Supplier<Member> attach = () -> new Member(Internals.storageOf(store));
            Member member = isFirst ? machine.withoutSteps(attach) : attach.get();
            try (BatchCutter cutter = isFirst ? machine.withoutSteps(() -> begin(member)) : begin(member)) {
                for (int i = actor.random().nextInt(20); i > 0; i--) {
                    Entry.Batch batch = cutter.next(Long.MAX_VALUE);
                    if (batch != null) {
                        append(batch);
                        member.words.confirm(batch.to());
                    }
                    machine.backOff(100).idle();
                }
            }
            member.closeGate();
            fenced = count(store);
        }

        private void apply(Simulation machine, Actor actor, SimulatedBoot boot) {
            Store store =
                    machine.withoutSteps(() -> boot.open(new Tactics(0, 4)).store());
            Supplier<Member> attach = () -> new Member(Internals.storageOf(store));
            Member member = actor.incarnation() == 0 ? machine.withoutSteps(attach) : attach.get();
            followAll(member, () -> {
                if (actor.random().nextInt(6) == 0) {
                    long count = count(store);
                    member.save();
                    saved = Math.max(saved, count);
                }
            });
        }

        /** Syncs and checkpoints abort the applier's commit if they find it paused. */
        private void read(Simulation machine, Actor actor, SimulatedBoot boot, long[] newest) {
            SimulatedBoot.Opener opener = machine.withoutSteps(() -> boot.open(new Tactics(0, 4)));
            ChangeFeed feed = machine.withoutSteps(
                    () -> opener.store().changes(FeedOptions.defaults().beforeDurable()));
            long shown = -1;
            for (int i = 0; i < 12; i++) {
                shown = checkFeed(feed, shown);
                long before = newest[0];
                long count = count(opener.store());
                assertThat(count).as("a reader's count").isGreaterThanOrEqualTo(before);
                newest[0] = Math.max(newest[0], count);
                switch (actor.random().nextInt(8)) {
                    case 0 -> opener.journal().checkpoint();
                    case 1, 2 -> opener.store().sync();
                    default -> machine.backOff(200).idle();
                }
            }
        }

        /** It must show each commit by itself, though the applier bundles them. Returns the last count, or -1. */
        private long checkFeed(ChangeFeed feed, long shown) {
            long last = shown;
            try {
                for (List<Change> changes = feed.poll(); !changes.isEmpty(); changes = feed.poll()) {
                    if (changes.get(0).row() != null) {
                        assertThat(changes).hasSize(2);
                        long count = changes.get(1).row().get(N);
                        assertThat(last)
                                .as("the count before %d in the feed", count)
                                .isIn(-1L, count - 1);
                        last = count;
                    }
                }
            } catch (PositionLostException checkpointed) {
                return last;
            }
            return last;
        }

        private BatchCutter begin(Member member) {
            followAll(member, () -> {});
            withoutDivergence(() -> log.add(Entries.encode(member.propose(TERM))));
            followAll(member, () -> {});
            return member.lead(Long.BYTES * (3 + simulation.random().nextInt(32)), Long.MAX_VALUE);
        }

        private void append(Entry.Batch batch) {
            if (batch.offset() > 0) {
                simulation.statistics().countBranch(Met.SPLIT_RECORD);
            }
            log.add(Entries.encode(batch));
        }

        private void followAll(Member member, Runnable afterEach) {
            for (Ledger at = member.ledger(); at.index() + 1 < log.size(); at = member.ledger()) {
                int index = (int) at.index() + 1;
                withoutDivergence(() -> member.follow(index, TERM, Entries.decode(log.get(index))));
                afterEach.run();
            }
        }

        /** Zero before the table has arrived. */
        private static long count(Store store) {
            if (store.objects().isEmpty()) {
                return 0;
            }
            Table numbers = store.table("numbers");
            try (Client client = store.connect()) {
                return client.computeLong(tx -> {
                    long count = tx.row(numbers, 0).get(N);
                    long others = LongStream.range(1, ROWS)
                            .map(row -> tx.row(numbers, row).get(N))
                            .sum();
                    assertThat(others).as("the sum of the other rows").isEqualTo(count);
                    return count;
                });
            }
        }

        private static void withoutDivergence(Step step) {
            try {
                step.run();
            } catch (Divergence e) {
                throw new AssertionError("The store diverged, because " + e.getMessage(), e);
            }
        }
    }
}
