package io.manyword.scenarios.index;

import static io.manyword.scenarios.index.IndexProgram.LAYOUT;
import static io.manyword.scenarios.index.IndexProgram.PRICE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.Client;
import io.manyword.DuplicateValueException;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.OrderedInternals;
import io.manyword.Row;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Builders and droppers that stop at the worst step. */
class ScriptedIndexTest {
    private static final Limits LIMITS = new Limits(6, 4, 16);

    private final Simulation simulation = Simulation.scripted(0);

    @AfterEach
    void killActors() {
        simulation.close();
    }

    /** Each transaction writes only if the other has not, so at most one may commit. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noScanCommitsOnceWritersHaveStoppedKeepingItsIndex(boolean beginsJustBeforeTheMark) {
        SimulatedStore file = new SimulatedStore(simulation, LIMITS);
        Store store = file.open();
        KeyedTable table = store.keyedTable("table", KeyType.LONG, LAYOUT);
        Table flags = store.table("flags", LAYOUT, 1);
        Index index = table.index("price", "price");
        long mark = OrderedInternals.droppedFlag(index);
        Actor dropper =
                simulation.spawn(actor -> file.open().keyedTable("table").dropIndex("price"));
        if (beginsJustBeforeTheMark) {
            dropper.runUntilBefore(step -> step.is(Step.Kind.CAS, mark));
        }
        Client scanner = store.connect();

        assertThatThrownBy(() -> scanner.transact(tx -> {
                    if (!tx.scan(index).next()) {
                        tx.row(flags, 0).set(PRICE, 1);
                    }
                    dropper.runUntilAfter(step -> step.is(Step.Kind.CAS, mark));
                    store.connect().transact(other -> {
                        if (other.row(flags, 0).get(PRICE) == 0) {
                            other.upsert(table, 7);
                        }
                    });
                }))
                .hasMessageContaining("has been dropped");
        assertThat(scanner.get(flags, 0, PRICE)).isZero();
    }

    @Test
    void rowThatAnotherThreadChangesDuringItsPutDoesNotDamageTheIndex() {
        Store store = new SimulatedStore(simulation, LIMITS).open();
        KeyedTable table = store.keyedTable("table", KeyType.LONG, LAYOUT);
        table.index("price", "price");
        Client client = store.connect();
        Row row = LAYOUT.newRow();
        // That gives the key room, so that its next put is a quick try.
        table.put(client, 2, row);
        table.remove(client, 2);
        Actor writer = simulation.spawn(actor -> table.put(client, 2, row));
        writer.runUntilBefore(step -> step.kind() == Step.Kind.CAS);
        row.set(PRICE, 5);
        writer.runAlone();

        assertThat(table.size(client)).isOne();
        assertThat(OrderedInternals.findingsIn(store)).isEmpty();
    }

    @Test
    void recoveryThatMissesADropDoesNotShowTheNeglectedIndex() {
        SimulatedDisk disk = new SimulatedDisk();
        SimulatedBoot boot = new SimulatedBoot(simulation, disk, LIMITS);
        boot.start();
        Store store = boot.open(Tactics.DEFAULT).store();
        KeyedTable table = store.keyedTable("table", KeyType.LONG, LAYOUT);
        long mark = OrderedInternals.droppedFlag(table.index("price", "price"));
        Actor dropper = simulation.spawn(actor -> table.dropIndex("price"));
        dropper.runUntilAfter(step -> step.is(Step.Kind.CAS, mark));
        dropper.kill();
        store.connect().transactDurably(tx -> tx.upsert(table, 7));

        try (Simulation next = Simulation.scripted(0)) {
            SimulatedBoot second = new SimulatedBoot(next, disk, LIMITS);
            second.start();
            Store recovered = second.open(Tactics.DEFAULT).store();
            KeyedTable same = recovered.keyedTable("table");
            assertThat(OrderedInternals.indexCount(recovered, "table")).isOne();
            assertThat(same.indexes()).isEmpty();
            assertThat(OrderedInternals.findingsIn(recovered)).isEmpty();
            assertThat(same.index("price", "price").cursor().next(recovered.connect()))
                    .isTrue();
        }
    }

    /** The builder is paused after each of its CAS in turn, while a writer gives a second row the first one's price. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void twinThatIsMadeDuringABuildFailsTheBuildOrTheWriteUnlessItIsGoneAgain(boolean goesAgain) {
        Set<String> outcomes = new HashSet<>();
        boolean ended = false;
        for (int pause = 0; !ended; pause++) {
            try (Simulation run = Simulation.scripted(0)) {
                Store store = new SimulatedStore(run, LIMITS).open();
                KeyedTable table = store.keyedTable("table", KeyType.LONG, LAYOUT);
                Client client = store.connect();
                client.transact(tx -> tx.upsert(table, 1));
                List<String> refused = new ArrayList<>();
                Actor builder = run.spawn(actor ->
                        noteRefusal(refused, "build", () -> OrderedInternals.tinyIndex(table, "price", "price", true)));
                builder.runUntilBefore(step -> true);
                while (!builder.isDone() && builder.counts().cas() < pause) {
                    builder.runSteps(1);
                }
                ended = builder.isDone();
                noteRefusal(refused, "write", () -> client.transact(tx -> tx.upsert(table, 2)));
                if (goesAgain) {
                    table.remove(client, 2);
                }
                builder.runAlone();

                assertThat(table.indexes()).hasSize(refused.contains("build") ? 0 : 1);
                assertThat(OrderedInternals.findingsIn(store)).isEmpty();
                outcomes.add(String.join(" and ", refused));
            }
        }
        assertThat(outcomes).containsExactlyInAnyOrder("write", goesAgain ? "" : "build");
    }

    /** Between the checker's steps, a writer reshapes the tree, swaps unique values and uses freed nodes again. */
    @ParameterizedTest
    @ValueSource(ints = {31, 67, 151, 397, 1_009})
    void verifyingRaisesNoAlarmHoweverOftenTheTreeChanges(int stepsBetweenChanges) {
        SimulatedStore file = new SimulatedStore(simulation, new Limits(2, 24, 24));
        Store store = file.open();
        KeyedTable table = store.keyedTable("table", KeyType.LONG, LAYOUT);
        OrderedInternals.tinyIndex(table, "price", "price", true);
        Client client = store.connect();
        List<String> findings = new ArrayList<>();
        simulation.boundSteps(10_000_000);
        Actor checker =
                simulation.spawn(actor -> findings.addAll(OrderedInternals.findingsInIndexes(file.readOnlyContents())));
        for (SplittableRandom random = new SplittableRandom(1); !checker.isDone(); ) {
            int kept = random.nextInt(25);
            int shift = random.nextInt(24);
            client.transact(tx -> {
                IntStream.range(0, kept).forEach(key -> tx.upsert(table, key).set(PRICE, (7 * key + shift) % 24));
                IntStream.range(kept, 24).forEach(key -> tx.remove(table, key));
            });
            checker.runSteps(stepsBetweenChanges);
        }

        assertThat(findings).isEmpty();
    }

    @Test
    void twoBuildersThatBothFindRoomForTheLastIndexGetOne() {
        SimulatedStore file = new SimulatedStore(simulation, LIMITS);
        Store store = file.open();
        KeyedTable table = store.keyedTable("table", KeyType.LONG, LAYOUT);
        IntStream.range(0, 31).forEach(i -> OrderedInternals.tinyIndex(table, "i" + i, "price", false));
        List<String> refusals = new ArrayList<>();
        long heap = file.readOnlyContents().heap.top();
        Actor late = simulation.spawn(actor -> {
            try {
                table.index("late", "price");
            } catch (IllegalStateException e) {
                refusals.add(e.getMessage());
            }
        });
        late.runUntilBefore(step -> step.kind() == Step.Kind.CAS && step.offset() >= heap);
        table.index("early", "price");
        late.runAlone();

        assertThat(refusals).singleElement().asString().contains("has 32 indexes", "early");
        assertThat(OrderedInternals.indexCount(store, "table")).isEqualTo(32);
        table.dropIndex("early");
        assertThat(table.index("late", "price").name()).isEqualTo("late");
    }

    private static void noteRefusal(List<String> refused, String name, Runnable call) {
        try {
            call.run();
        } catch (DuplicateValueException e) {
            refused.add(name);
        }
    }
}
