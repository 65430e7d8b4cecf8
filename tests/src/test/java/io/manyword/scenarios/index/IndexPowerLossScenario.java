package io.manyword.scenarios.index;

import static io.manyword.scenarios.index.IndexWorkload.INDEX;
import static io.manyword.scenarios.index.IndexWorkload.TABLE;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.DuplicateValueException;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.OrderedInternals;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.verify.JournalCheck;
import java.util.List;
import java.util.SplittableRandom;

/** Wherever the power is cut, the recovered index agrees with the recovered table, or can be finished so that it does. */
public final class IndexPowerLossScenario implements Scenario {
    private static final int BOOTS = 2;
    private static final int KEYS = 10;

    /** What a recovery brought back. */
    enum Recovered {
        NO_INDEX,
        UNFINISHED_INDEX,
        FINISHED_INDEX
    }

    @Override
    public String name() {
        return "index-power-loss";
    }

    @Override
    public String description() {
        return "Power cuts while an index is built, kept and dropped, with its table or alone, during checkpoints";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                Recovered.NO_INDEX, Recovered.UNFINISHED_INDEX, Recovered.FINISHED_INDEX, Journal.Branch.CHECKPOINT);
    }

    @Override
    public int defaultClients() {
        return 2;
    }

    @Override
    public int defaultRuns() {
        return 50;
    }

    @Override
    public void run(Simulation simulation) {
        SimulatedDisk disk = new SimulatedDisk();
        // A stopped client may hold a second slot, with which it was logging a definition.
        Limits limits = new Limits(2 * simulation.clients() + 6, IndexProgram.MAX_CALLS, 16);
        boolean unique = simulation.random().nextInt(3) == 0;
        for (int number = 0; number <= BOOTS; number++) {
            try (Simulation machine = simulation.nextBoot()) {
                SimulatedBoot boot = new SimulatedBoot(machine, disk, limits);
                boot.start();
                Store store = boot.open(Tactics.DEFAULT).store();
                assertThat(OrderedInternals.findingsIn(store)).isEmpty();
                if (number > 0) {
                    simulation.statistics().countBranch(recovered(store));
                }
                if (number == BOOTS || simulation.random().nextBoolean()) {
                    IndexWorkload.finishAndCheck(store, unique);
                }
                if (number < BOOTS) {
                    live(machine, boot, tableIn(store).indexes(), unique, simulation.random());
                    assertThat(new JournalCheck(disk).checkAgainst(boot.file().readOnlyContents()))
                            .isEmpty();
                }
            }
            disk.cutPower(simulation.random());
        }
    }

    private static void live(
            Simulation machine, SimulatedBoot boot, List<Index> indexes, boolean unique, SplittableRandom random) {
        RowInternals.hurryThroughContexts(machine, boot.file().slots());
        machine.boundSteps(1_000_000);
        machine.spawnAll(actor -> write(machine, actor, boot));
        Actor builder = machine.spawn(actor -> buildAndDrop(machine, actor, boot, unique));
        if (!indexes.isEmpty() && random.nextBoolean()) {
            // Writers stop keeping the index at this mark, which the journal learns of only later.
            long mark = OrderedInternals.droppedFlag(indexes.get(0));
            builder.runUntilAfter(step -> step.is(Step.Kind.CAS, mark));
            builder.pauseFor(random.nextInt(20_000));
        }
        machine.runFor(random.nextInt(5_000 << random.nextInt(4)));
    }

    /** Now and then it starts again as a new client, which has not heard of an index that is marked as dropped. */
    private static void write(Simulation machine, Actor actor, SimulatedBoot boot) {
        SplittableRandom random = actor.random();
        StoreOptions options =
                StoreOptions.defaults().journalWholeRows(random.nextBoolean()).idleStrategy(() -> machine.backOff(300));
        SimulatedBoot.Opener opener =
                machine.withoutSteps(() -> boot.open(new Tactics(0, random.nextInt(8) == 0 ? 0 : 4), options));
        for (int round = 0; round < 10; round++) {
            KeyedTable table = tableIn(opener.store());
            try (Client client = opener.store().connect()) {
                for (int i = 0; i < 2; i++) {
                    IndexProgram program = IndexProgram.drawn(random, IndexWorkload.WRITING, 0, KEYS);
                    expectingRivals(() -> client.transact(tx -> program.runIn(tx, table, () -> table.index(INDEX))));
                }
            }
            if (random.nextInt(5) == 0) {
                opener.journal().checkpoint();
            } else {
                opener.store().sync();
            }
        }
    }

    private static void buildAndDrop(Simulation machine, Actor actor, SimulatedBoot boot, boolean unique) {
        SplittableRandom random = actor.random();
        Store store = machine.withoutSteps(() -> boot.open(new Tactics(0))).store();
        for (int round = 0; round < 3; round++) {
            KeyedTable table = tableIn(store);
            if (table.indexes().isEmpty()) {
                expectingRivals(() -> OrderedInternals.tinyIndex(table, INDEX, "price", unique));
            } else if (random.nextInt(4) == 0) {
                store.drop(TABLE);
            } else {
                table.dropIndex(INDEX);
            }
        }
    }

    private static void expectingRivals(Runnable call) {
        try {
            call.run();
        } catch (DuplicateValueException | IllegalStateException e) {
            assertThat(e.getMessage()).containsAnyOf("The unique index", "has been dropped");
        }
    }

    private static Recovered recovered(Store store) {
        if (!tableIn(store).indexes().isEmpty()) {
            return Recovered.FINISHED_INDEX;
        }
        return OrderedInternals.indexCount(store, TABLE) == 0 ? Recovered.NO_INDEX : Recovered.UNFINISHED_INDEX;
    }

    private static KeyedTable tableIn(Store store) {
        return store.keyedTable(TABLE, KeyType.LONG, IndexProgram.LAYOUT);
    }
}
