package io.manyword.scenarios.shape;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.OrderedInternals;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.kinds.shape.Mirror;
import io.manyword.scenarios.shape.Books.Change;
import io.manyword.scenarios.shape.Books.State;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.verify.JournalCheck;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.LongStream;

/**
 * Wherever the power is cut, recovery gives the old shape or the new, with every synced commit and every synced change. The
 * commits are numbered, and each one's key follows from its number, so the last number tells what everything must hold.
 */
public final class AlterPowerLossScenario implements Scenario {
    private static final int BOOTS = 2;

    /** None of these undoes another. */
    private static final List<Change> CHANGES = List.of(
            Change.WIDEN_KEYED,
            Change.WIDEN_TABLE,
            Change.RESIZE_TABLE,
            Change.WIDEN_QUEUE,
            Change.RESIZE_QUEUE,
            Change.CLEAR_QUEUE,
            Change.RENAME_KEYED);

    @Override
    public String name() {
        return "alter-power-loss";
    }

    @Override
    public String description() {
        return "Power cuts while objects are altered, resized, cleared and renamed, during commits and checkpoints";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(Mirror.Branch.MIRRORED, Journal.Branch.CHECKPOINT);
    }

    @Override
    public int defaultClients() {
        return 2;
    }

    @Override
    public int defaultRuns() {
        return 10;
    }

    @Override
    public void run(Simulation simulation) {
        SimulatedDisk disk = new SimulatedDisk();
        Limits limits = new Limits(simulation.clients() + 7, 16, 64);
        Promises promises = new Promises();
        for (int number = 0; number <= BOOTS; number++) {
            try (Simulation machine = simulation.nextBoot()) {
                SimulatedBoot boot = new SimulatedBoot(machine, disk, limits);
                boot.start();
                Books books = new Books(boot.open(Tactics.DEFAULT).store());
                promises.check(books);
                if (number < BOOTS) {
                    books.store.sync();
                    RowInternals.hurryThroughContexts(machine, boot.file().slots());
                    machine.boundSteps(5_000_000);
                    machine.spawnAll(actor -> write(machine, actor, boot, promises));
                    machine.spawn(actor -> change(machine, actor, boot, promises));
                    machine.runFor(simulation
                            .random()
                            .nextInt(10_000 << simulation.random().nextInt(4)));
                    assertThat(new JournalCheck(disk).checkAgainst(boot.file().readOnlyContents()))
                            .isEmpty();
                }
            }
            disk.cutPower(simulation.random());
        }
    }

    private static void write(Simulation machine, Actor actor, SimulatedBoot boot, Promises promises) {
        SplittableRandom random = actor.random();
        SimulatedBoot.Opener opener = machine.withoutSteps(() -> boot.open(new Tactics(0, 4)));
        Books books = machine.withoutSteps(() -> new Books(opener.store()));
        Client client = opener.store().connect();
        for (int round = 0; round < 12; round++) {
            long stamp = client.computeLong(tx -> {
                long next = books.last(tx) + 1;
                books.write(tx, next % Books.KEYS, next, removes(next));
                return next;
            });
            if (random.nextInt(6) == 0) {
                opener.journal().checkpoint();
            } else if (random.nextBoolean()) {
                opener.store().sync();
                promises.stamp = Math.max(promises.stamp, stamp);
            }
        }
    }

    private static void change(Simulation machine, Actor actor, SimulatedBoot boot, Promises promises) {
        Books books =
                machine.withoutSteps(() -> new Books(boot.open(new Tactics(0)).store()));
        for (int round = 0; round < 4; round++) {
            Change change = CHANGES.get(actor.random().nextInt(CHANGES.size()));
            promises.mayBeCleared |= change == Change.CLEAR_QUEUE;
            books.make(change);
            if (actor.random().nextBoolean()) {
                books.store.sync();
                promises.changes.add(change);
            }
        }
    }

    private static boolean removes(long stamp) {
        return stamp % 4 == 0;
    }

    private static final class Promises {
        final Set<Change> changes = EnumSet.noneOf(Change.class);
        long stamp;
        boolean mayBeCleared;

        void check(Books books) {
            assertThat(OrderedInternals.findingsIn(books.store)).isEmpty();
            assertThat(changes).allMatch(books::shows);
            State found;
            try (Client client = books.store.connect()) {
                found = client.compute(books::read);
            }
            State expected = State.EMPTY;
            for (long next = 1; next <= found.last(); next++) {
                expected = expected.after(next % Books.KEYS, next, removes(next));
            }
            assertThat(found.last()).isGreaterThanOrEqualTo(stamp);
            assertThat(found.keyed()).isEqualTo(expected.keyed());
            int queued =
                    mayBeCleared ? found.queued().size() : expected.queued().size();
            assertThat(found.queued())
                    .isEqualTo(LongStream.rangeClosed(found.last() - queued + 1, found.last())
                            .boxed()
                            .toList());
        }
    }
}
