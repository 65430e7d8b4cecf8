package io.manyword.scenarios.values;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.BytesField;
import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.ValueReader;
import io.manyword.ValueWriter;
import io.manyword.engine.keyed.ShortcutInternals;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.storage.verify.StructureCheck;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A run of {@link LongValuesScenario} with only value writers and readers. Values mostly keep their size, so they pass through the spares. */
final class WholeValueRun {
    private static final Layout LAYOUT = Layout.parse("body:bytes");
    private static final BytesField BODY = LAYOUT.bytesField("body");
    private static final int KEYS = 2;
    private static final int SHORT_BYTES = 20;
    private static final int LONG_BYTES = 150;

    /** The state has a number for each key, which fills its value. A call with the number zero reads. */
    private record Call(int key, long number) implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            List<Long> after = new ArrayList<>(state);
            if (number != 0) {
                after.set(key, number);
            }
            return new Outcome<>(after, List.of(after.get(key)));
        }

        @Override
        public boolean onlyReads() {
            return number == 0;
        }
    }

    private record User(Client client, ValueReader reader, ValueWriter writer) {
        static User of(Store store) {
            KeyedTable table = ShortcutInternals.withShortcuts(store.keyedTable("table", KeyType.LONG, LAYOUT));
            return new User(store.connect(), table.valueReader(BODY), table.valueWriter(BODY));
        }

        List<Long> run(Call call) {
            byte[] body = call.number == 0 ? new byte[LONG_BYTES] : bodyOf(call.number);
            if (call.number != 0) {
                writer.put(client, call.key, body, 0, body.length);
            } else {
                int length = reader.get(client, call.key, body, 0);
                assertThat(Arrays.copyOf(body, length)).isEqualTo(bodyOf(body[0]));
            }
            return List.of((long) body[0]);
        }
    }

    private final Simulation simulation;
    private final SimulatedStore file;
    private final History<List<Long>> history = new History<>(List.of(1L, 1L));

    WholeValueRun(Simulation simulation) {
        this.simulation = simulation;
        file = new SimulatedStore(simulation, new Limits(simulation.clients() + 1, 1, 1));
    }

    void run() {
        User first = User.of(file.open());
        for (int key = 0; key < KEYS; key++) {
            first.run(new Call(key, 1));
        }
        simulation.boundSteps(200_000L * simulation.clients());
        simulation.spawnAll(this::write);
        simulation.spawn(actor -> {
            User user = simulation.withoutSteps(() -> User.of(file.openReadOnly()));
            for (int i = actor.incarnation() == 0 ? 30 : 1; i > 0; i--) {
                perform(user, new Call(actor.random().nextInt(KEYS), 0));
            }
        });
        simulation.run();

        simulation.killAll();
        for (int key = 0; key < KEYS; key++) {
            perform(first, new Call(key, 0));
        }
        assertThat(StructureCheck.findingsIn(file.readOnlyContents())).isEmpty();
        if (simulation.clients() <= 6) {
            history.checkLinearizable();
        }
    }

    private void write(Actor actor) {
        User user = simulation.withoutSteps(() -> User.of(
                file.open(new Tactics(0, 4), StoreOptions.defaults().idleStrategy(() -> simulation.backOff(300)))));
        for (int i = actor.incarnation() == 0 ? 7 : 2; i > 0; i--) {
            perform(
                    user,
                    new Call(actor.random().nextInt(KEYS), 1 + actor.random().nextInt(Byte.MAX_VALUE)));
        }
    }

    private void perform(User user, Call call) {
        history.perform(simulation, call, () -> user.run(call));
    }

    private static byte[] bodyOf(long number) {
        byte[] body = new byte[number % 8 == 0 ? SHORT_BYTES : LONG_BYTES - (int) (number % 2)];
        Arrays.fill(body, (byte) number);
        return body;
    }
}
