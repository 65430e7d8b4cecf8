package io.manyword.scenarios.values;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.BytesField;
import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.verify.StructureCheck;
import java.util.Arrays;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A writer of a long value is stopped all along its way, and another client writes meanwhile. */
class StoppedWriterTest {
    private static final Layout LAYOUT = Layout.parse("body:bytes");
    private static final BytesField BODY = LAYOUT.bytesField("body");

    /** Row 0 has value 1 at first. The writer gives it value 2, and the rival gives row 1 value 3. */
    private static final class Scene implements AutoCloseable {
        final Simulation simulation = Simulation.scripted(0);
        final SimulatedStore file = new SimulatedStore(simulation, new Limits(2, 2, 2));
        final Store store = file.open();
        final Table table = store.table("table", LAYOUT, 2);
        final Client rival = store.connect();
        final Actor writer;

        Scene(int soloAttempts) {
            Store own = file.open(new Tactics(0, soloAttempts), StoreOptions.defaults());
            Table same = own.table("table");
            writer = simulation.spawn(actor -> {
                Client client = simulation.withoutSteps(own::connect);
                simulation.withoutSteps(() -> write(client, same, 0, 1));
                try {
                    write(client, same, 0, 2);
                } catch (StackOverflowError e) {
                    write(client, same, 0, 1);
                    write(client, same, 0, 2);
                }
            });
        }

        void check() {
            assertThat(rival.get(table, 0, BODY)).isIn(valueOf(1), valueOf(2));
            assertThat(rival.get(table, 1, BODY)).isEqualTo(valueOf(3));
            assertThat(StructureCheck.findingsIn(file.readOnlyContents())).isEmpty();
        }

        @Override
        public void close() {
            simulation.close();
        }
    }

    @Test
    void aPausedWriterBlocksNobodyAndSpoilsNothingWhenItWakes() {
        atEachStep(4, 3, scene -> {
            scene.simulation
                    .spawn(actor -> write(scene.rival, scene.table, 1, 3))
                    .runAlone();
            scene.writer.runAlone();
            assertThat(scene.rival.get(scene.table, 0, BODY)).isEqualTo(valueOf(2));
        });
    }

    @Test
    void aWriterWhoseStackOverflowsGoesOnWithNothingLeftOver() {
        atEachStep(4, 1, scene -> {
            scene.writer.overflowStack();
            scene.writer.runAlone();
            write(scene.rival, scene.table, 1, 3);
        });
    }

    /** The heir has the slot, so the writer is known to be gone, but has yet to finish or undo its commit. */
    @ParameterizedTest
    @ValueSource(ints = {0, 4})
    void aKilledWriterLeaksNothingAndKeepsItsRoomUntilItsCommitIsDecided(int soloAttempts) {
        atEachStep(soloAttempts, 7, scene -> {
            scene.writer.kill();
            Actor heir = scene.simulation.spawn(actor -> scene.store.connect());
            long claims = Geometry.CLIENT_TABLE + Geometry.HOLDER_BYTES + 2L * Long.BYTES;
            heir.runUntilAfter(taken -> taken.is(Step.Kind.WRITE, claims));
            write(scene.rival, scene.table, 1, 3);
            heir.runAlone();
        });
    }

    private static void atEachStep(int soloAttempts, int stride, Consumer<Scene> meanwhile) {
        for (int step = 1; ; step += stride) {
            try (Scene scene = new Scene(soloAttempts)) {
                scene.writer.runSteps(step);
                if (scene.writer.isDone()) {
                    assertThat(step).isGreaterThan(50);
                    return;
                }
                meanwhile.accept(scene);
                scene.check();
            }
        }
    }

    private static boolean write(Client client, Table table, long row, int value) {
        client.transact(tx -> tx.row(table, row).set(BODY, valueOf(value)));
        return true;
    }

    private static byte[] valueOf(int value) {
        byte[] bytes = new byte[100];
        Arrays.fill(bytes, (byte) value);
        return bytes;
    }
}
