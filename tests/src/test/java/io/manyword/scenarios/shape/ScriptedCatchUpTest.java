package io.manyword.scenarios.shape;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.Scan;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step.Kind;
import io.manyword.storage.catalog.Catalog;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An attempt meets a newer row, and the heads of its open rows do not show that they are out of date. Only one check can tell. */
class ScriptedCatchUpTest {
    private static final Layout NUMBER = Layout.parse("value:long");
    private static final LongField VALUE = NUMBER.longField("value");

    private final Simulation simulation = Simulation.scripted(0);
    private final SimulatedStore file = new SimulatedStore(simulation, new Limits(6, 4, 16));
    private final Store store = file.open();
    private final Table twin = store.table("twin", NUMBER, 1);
    private final KeyedTable keyed = store.keyedTable("keyed", KeyType.LONG, NUMBER);
    private final Client writer = store.connect();
    private final List<Long> seen = new ArrayList<>();

    @AfterEach
    void killActors() {
        simulation.close();
    }

    private void setBoth(long value) {
        writer.transact(tx -> {
            tx.upsert(keyed, 1).set(VALUE, value);
            tx.row(twin, 0).set(VALUE, value);
        });
    }

    /** The successor is born before the attempt and the old table dies after it, so the era stays the same. */
    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void seesNoRowFromAfterASwitchBesideOneFromBefore(boolean alters, boolean readOnly) {
        setBoth(1);
        Catalog catalog = file.readOnlyContents().catalog;
        long flag = catalog.find("keyed").flag();
        Actor switcher = simulation.spawn(actor -> {
            if (alters) {
                store.alter("keyed", Layout.parse("value:long, more:long"));
            } else {
                keyed.clear(store.connect());
            }
        });
        switcher.runUntilBefore(step -> step.is(Kind.CAS, flag));
        Store opener = readOnly ? file.openReadOnly() : store;
        KeyedTable ownKeyed = opener.keyedTable("keyed");
        Table ownTwin = opener.table("twin");

        opener.connect().transact(tx -> {
            long value = tx.find(ownKeyed, 1).get(VALUE);
            if (value == 1) {
                for (long switches = catalog.successions.count(); catalog.successions.count() == switches; ) {
                    switcher.runSteps(1);
                }
                setBoth(2);
            }
            seen.addAll(List.of(value, tx.row(ownTwin, 0).get(VALUE)));
        });

        assertThat(seen).containsExactly(2L, 2L);
    }

    /** The dropper stops at its mark, so the era stays the same. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void scanSeesNoRowThatWasChangedWithoutItsIndex(boolean readOnly) {
        setBoth(1);
        long mark = OrderedInternals.droppedFlag(keyed.index("value", "value"));
        Actor dropper = simulation.spawn(actor -> keyed.dropIndex("value"));
        Store opener = readOnly ? file.openReadOnly() : store;
        Index index = opener.keyedTable("keyed").index("value");
        Table ownTwin = opener.table("twin");

        assertThatThrownBy(() -> opener.connect().transact(tx -> {
                    Scan scan = tx.scan(index).prefix(2);
                    assertThat(scan.next()).isFalse();
                    dropper.runUntilAfter(step -> step.is(Kind.CAS, mark));
                    setBoth(2);
                    seen.add(tx.row(ownTwin, 0).get(VALUE));
                }))
                .hasMessageContaining("has been dropped");
        assertThat(seen).isEmpty();
    }

    /** A row that was never written has the same head as the one that takes its place. */
    @Test
    void readerWithoutASlotIsNotFooledByAReusedBlock() {
        Table doomed = store.table("doomed", NUMBER, 1000);
        long offset = SimulatedStore.offsetOf(store, doomed, 500);
        Store opener = file.openReadOnly();
        Table ownDoomed = opener.table("doomed");
        Table ownTwin = opener.table("twin");

        assertThatThrownBy(() -> opener.connect().transact(tx -> {
                    long value = tx.row(ownDoomed, 500).get(VALUE);
                    writer.transact(other -> {
                        other.row(doomed, 500).set(VALUE, 2);
                        other.row(twin, 0).set(VALUE, 2);
                    });
                    store.drop("doomed");
                    store.table("heir", NUMBER, 900);
                    assertThat(file.region().getVolatile(offset))
                            .as("the reused head")
                            .isZero();
                    seen.addAll(List.of(value, tx.row(ownTwin, 0).get(VALUE)));
                }))
                .hasMessageContaining("has been dropped");
        assertThat(seen).isEmpty();
    }

    @Test
    void goesOnIfNothingElseHasChanged() {
        Table other = store.table("other", NUMBER, 1);
        Client reader = store.connect();
        simulation
                .spawn(actor -> reader.transact(tx -> {
                    seen.add(tx.row(other, 0).get(VALUE));
                    writer.transact(rival -> rival.row(twin, 0).set(VALUE, 2));
                    seen.add(tx.row(twin, 0).get(VALUE));
                }))
                .runAlone();

        assertThat(seen).containsExactly(0L, 2L);
        assertThat(simulation.statistics().timesReached(RowBranch.CAUGHT_UP)).isOne();
    }
}
