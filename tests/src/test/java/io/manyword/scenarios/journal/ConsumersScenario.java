package io.manyword.scenarios.journal;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.ChangeFeed;
import io.manyword.ChangeView;
import io.manyword.Client;
import io.manyword.FeedConsumer;
import io.manyword.FeedMark;
import io.manyword.FeedOptions;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.PositionLostException;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.TakenBackException;
import io.manyword.Transaction;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.journal.Journal;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Named consumers through three boots that each end in a power cut. Writers count up, and each consumer must get every number
 * once and in order, though two processes run it and checkpoints delete all that they may. A feed's mark must tell exactly
 * whether the cut took back a number that it had shown.
 */
public final class ConsumersScenario implements Scenario {
    private static final int BOOTS = 3;
    private static final int CONSUMERS = 2;
    private static final Layout NUMBER = Layout.parse("n:long");
    private static final LongField N = NUMBER.longField("n");
    private static final FeedOptions DURABLE = FeedOptions.defaults().only("counter");
    private static final FeedOptions EARLY = DURABLE.beforeDurable();

    /** What a run has met. */
    enum Met {
        TAKEN_BACK,
        STILL_STANDING,
        HANDLED_AGAIN
    }

    @Override
    public String name() {
        return "consumers";
    }

    @Override
    public String description() {
        return "Named consumers with rivals of the same name, through kills, pauses, checkpoints and power cuts";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(Met.TAKEN_BACK, Met.STILL_STANDING, Met.HANDLED_AGAIN, Journal.Branch.CHECKPOINT);
    }

    @Override
    public int defaultRuns() {
        return 40;
    }

    @Override
    public void run(Simulation simulation) {
        Run run = new Run(simulation);
        for (int boot = 0; boot <= BOOTS; boot++) {
            try (Simulation machine = simulation.nextBoot()) {
                run.live(machine, boot == BOOTS);
            }
            run.disk.cutPower(simulation.random());
        }
    }

    private static final class Run {
        final SimulatedDisk disk = new SimulatedDisk();
        private final Simulation simulation;
        private final long[] handled = new long[CONSUMERS];
        private FeedMark mark;
        private long shown;

        Run(Simulation simulation) {
            this.simulation = simulation;
        }

        void live(Simulation machine, boolean last) {
            SimulatedBoot boot = new SimulatedBoot(machine, disk, new Limits(2 * simulation.clients() + 10, 4, 4));
            boot.start();
            Store store = boot.open(Tactics.DEFAULT).store();
            Table counter = store.table("counter", NUMBER, 1);
            Table results = store.table("results", NUMBER, CONSUMERS);
            long recovered = store.compute(tx -> tx.row(counter, 0).get(N));
            checkMark(store, recovered);
            for (int number = 0; number < CONSUMERS; number++) {
                try (FeedConsumer consumer = store.consumer("c" + number, EARLY)) {
                    int row = number;
                    if (last) {
                        consumer.process(4096, handler(results, row));
                        assertThat(store.<Long>compute(
                                        tx -> tx.row(results, row).get(N)))
                                .isEqualTo(recovered);
                    }
                }
            }
            store.sync();
            if (!last) {
                RowInternals.showSlots(machine, boot.file().slots());
                RowInternals.hurryThroughContexts(machine, boot.file().slots());
                machine.spawnAll(actor -> count(machine, actor, boot));
                List.of(0, 0, 1).forEach(number -> machine.spawn(actor -> consume(machine, actor, boot, number)));
                machine.spawn(actor -> follow(machine, boot));
                machine.runFor(
                        simulation.random().nextInt(2_000 << simulation.random().nextInt(4)));
            }
        }

        private void count(Simulation machine, Actor actor, SimulatedBoot boot) {
            SimulatedBoot.Opener opener = machine.withoutSteps(() -> boot.open(new Tactics(0, 4)));
            Table counter = machine.withoutSteps(() -> opener.store().table("counter"));
            Client client = opener.store().connect();
            for (int i = 0; i < 16; i++) {
                switch (actor.random().nextInt(12)) {
                    case 0 -> opener.store().sync();
                    case 1, 2 -> opener.journal().checkpoint();
                    default -> client.transact(tx -> tx.row(counter, 0).add(N, 1));
                }
            }
        }

        private void consume(Simulation machine, Actor actor, SimulatedBoot boot, int number) {
            Store store =
                    machine.withoutSteps(() -> boot.open(new Tactics(0, 4)).store());
            Table results = machine.withoutSteps(() -> store.table("results"));
            FeedConsumer consumer = store.consumer("c" + number, actor.random().nextInt(4) == 0 ? DURABLE : EARLY);
            int rest = 20 << actor.random().nextInt(6);
            for (int i = 0; i < 30; i++) {
                consumer.process(1 + actor.random().nextInt(3), handler(results, number));
                machine.backOff(rest).idle();
            }
        }

        /** Even an attempt that will not commit must see the number before its own. */
        private BiConsumer<Transaction, ChangeView> handler(Table results, int number) {
            return (tx, change) -> {
                long value = change.row().get(N);
                if (value <= handled[number]) {
                    simulation.statistics().countBranch(Met.HANDLED_AGAIN);
                }
                handled[number] = value;
                long expected = tx.row(results, number).add(N, 1);
                if (value != expected) {
                    throw new AssertionError("Consumer " + number + " got " + value + " in place of " + expected);
                }
            };
        }

        private void follow(Simulation machine, SimulatedBoot boot) {
            ChangeFeed feed =
                    machine.withoutSteps(() -> boot.openReadOnly(new Tactics(0)).changes(EARLY));
            try {
                for (int i = 0; i < 200; i++) {
                    if (feed.poll(change -> shown = change.row().get(N)) > 0) {
                        mark = feed.mark();
                    } else {
                        machine.backOff(50).idle();
                    }
                }
            } catch (PositionLostException behind) {
                // The journal is not kept for a feed without a name.
            }
        }

        private void checkMark(Store store, long recovered) {
            if (mark == null) {
                return;
            }
            Met outcome = Met.STILL_STANDING;
            try {
                store.changes(EARLY.from(mark)).close();
            } catch (TakenBackException told) {
                outcome = Met.TAKEN_BACK;
            } catch (PositionLostException behind) {
                // That is asked only once nothing was taken back.
            }
            assertThat(outcome).isEqualTo(shown > recovered ? Met.TAKEN_BACK : Met.STILL_STANDING);
            simulation.statistics().countBranch(outcome);
            mark = null;
        }
    }
}
