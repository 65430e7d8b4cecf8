package io.manyword.scenarios.space;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.SimulatedStore;
import io.manyword.SpaceInternals;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.engine.heap.Heap;
import io.manyword.engine.krmw.RmwBranch;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.space.Reclaimer;
import java.util.List;
import java.util.NoSuchElementException;

/**
 * Short-lived tables that take over each other's blocks, beside one that stays. A commit stamps every row of a table with
 * the table's number, so a late write, or a read of the next owner's rows, shows as a row with another number.
 */
public final class DropAndReuseScenario implements Scenario {
    private static final Layout LAYOUT = Layout.parse("owner:long, count:long");
    private static final LongField OWNER = LAYOUT.longField("owner");
    private static final LongField COUNT = LAYOUT.longField("count");
    private static final int OPERATIONS = 8;

    @Override
    public String name() {
        return "drop-and-reuse";
    }

    @Override
    public String description() {
        return "Commits, helpers and readers on tables that are dropped, and whose blocks the next ones take";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                Reclaimer.Branch.KEPT_FOR_CLIENT,
                Reclaimer.Branch.FREED,
                Catalog.Branch.DISCARDED_DRAFT,
                Heap.Branch.REUSED_BLOCK,
                RmwBranch.HELPED_OPERATION);
    }

    @Override
    public int defaultRuns() {
        return 150;
    }

    @Override
    public void run(Simulation simulation) {
        Run run = new Run(simulation);
        simulation.boundStepsWithoutProgress(100_000L * simulation.clients());
        if (simulation.random().nextInt(4) == 0) {
            run.killACreator();
        }
        simulation.spawnAll(run::work);
        simulation.spawn(run::read);
        simulation.run();
        run.checkAtEnd();
    }

    private static final class Run {
        private final Simulation simulation;
        private final SimulatedStore file;
        private final Tactics tactics;
        private final StoreContents onlooker;

        /** The number of the table that clients use now. */
        private int generation = 1;

        Run(Simulation simulation) {
            this.simulation = simulation;
            file = new SimulatedStore(simulation, new Limits(simulation.clients() + 1, 8, 8));
            tactics = new Tactics(0, simulation.random().nextInt(3));
            file.open().table("stays", LAYOUT, 1);
            onlooker = file.readOnlyContents();
            simulation.watchWrites(this::checkMissesFreeBlocks);
        }

        /** The drawn faults seldom leave a draft that has its data, and that nobody else finishes. */
        void killACreator() {
            Store store = file.open();
            Actor creator = simulation.spawn(actor -> store.table("abandoned", LAYOUT, 2));
            int[] swapsLeft = {simulation.random().nextInt(8, 24)};
            creator.runUntilBeforeOrEnd(step -> step.kind() == Step.Kind.CAS && swapsLeft[0]-- == 0);
            creator.kill();
        }

        void work(Actor actor) {
            Store store = file.open(tactics, StoreOptions.defaults().idleStrategy(() -> simulation.backOff(50)));
            Client client = store.connect();
            Table stays = store.table("stays");
            for (int i = 0; i < OPERATIONS; i++) {
                int number = generation;
                switch (actor.random().nextInt(5)) {
                    case 0 -> {
                        generation++;
                        actor.measure("drop", () -> store.drop("t" + number));
                    }
                    case 1 ->
                        actor.measure(
                                "commit",
                                () -> client.transact(tx -> tx.row(stays, 0).add(COUNT, 1)));
                    default ->
                        unlessGone(actor, "create and commit", () -> {
                            Table table = store.table("t" + number, LAYOUT, 2 + number % 3);
                            client.transact(tx -> {
                                tx.row(stays, 0).add(COUNT, 1);
                                long count = check(tx, table, number);
                                for (long row = 0; row < table.size(); row++) {
                                    tx.row(table, row).set(OWNER, number);
                                    tx.row(table, row).set(COUNT, count + 1);
                                }
                            });
                        });
                }
            }
        }

        void read(Actor actor) {
            Store store = file.openReadOnly();
            Client client = store.connect();
            for (int i = 0; i < 4 * OPERATIONS; i++) {
                int number = generation;
                unlessGone(actor, "read", () -> {
                    Table table = store.table("t" + number);
                    assertThat(client.get(table, 0, OWNER)).isIn(0L, (long) number);
                    client.transact(tx -> check(tx, table, number));
                });
            }
        }

        void checkAtEnd() {
            simulation.killAll();
            Store store = file.open();
            assertThat(OrderedInternals.findingsIn(store)).isEmpty();
            store.objects().forEach(object -> store.drop(object.name()));
            assertThat(SpaceInternals.blocksOfObjects(store)).isZero();
            assertThat(OrderedInternals.findingsIn(store)).isEmpty();
        }

        private static long check(Transaction tx, Table table, int number) {
            long count = tx.row(table, 0).get(COUNT);
            for (long row = 0; row < table.size(); row++) {
                assertThat(tx.row(table, row).get(COUNT)).isEqualTo(count);
                assertThat(tx.row(table, row).get(OWNER)).isEqualTo(count == 0 ? 0 : number);
            }
            return count;
        }

        private static void unlessGone(Actor actor, String name, Runnable work) {
            actor.measure(name, () -> {
                try {
                    work.run();
                } catch (IllegalStateException | NoSuchElementException e) {
                    assertThat(e.getMessage()).containsAnyOf("has been dropped", "has no table");
                }
            });
        }

        /** Within a free block nobody needs a CAS, except on a header. This finds a late one before any reader could. */
        private void checkMissesFreeBlocks(Step write) {
            if (write.kind() == Step.Kind.CAS && write.offset() % Heap.LINE_BYTES != 0) {
                simulation.look(() -> assertThat(SpaceInternals.isFree(onlooker, write.offset()))
                        .as("whether %s hit a free block", write)
                        .isFalse());
            }
        }
    }
}
