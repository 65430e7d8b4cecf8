package io.manyword.scenarios.llsc;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Register;
import io.manyword.Row;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.engine.llsc.LlscBranch;
import io.manyword.engine.rows.Limits;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The paths through the public API that only an exact schedule reaches. */
class SimulatedRegisterApiTest {
    private static final int SLOTS = 2;
    private static final Layout PAIR = Layout.parse("count:long, copy:long");
    private static final LongField COUNT = PAIR.longField("count");
    private static final LongField COPY = PAIR.longField("copy");

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void loadEndsThoughOvertakenAfterEachOfItsSteps(boolean linking) {
        try (Simulation simulation = Simulation.scripted(SLOTS)) {
            Store store = new SimulatedStore(simulation, new Limits(SLOTS, 1, 1)).open();
            Register register = store.register("pair", PAIR);
            Client writer = store.connect();
            Client client = store.connect();
            register.loadLinked(client).set(COUNT, -1);
            Actor reader = simulation.spawn(actor -> {
                Row row = linking ? register.loadLinked(client) : register.read(client);
                assertThat(row.get(COUNT)).isEqualTo(row.get(COPY)).isEqualTo(register.versionOf(row));
            });
            int words = PAIR.fields().size();
            // Three steps hold the register's block during the guarded load, and one checks it after the unguarded try.
            for (int step = 0; step < 4 * words + 17 + 4; step++) {
                reader.runSteps(1);
                increment(register, writer, 2 * SLOTS);
            }
            assertThat(reader.isDone()).isTrue();
            assertThat(simulation.statistics().timesReached(LlscBranch.OVERTAKEN_AND_HANDED_VALUE))
                    .isOne();
        }
    }

    @Test
    void killAtEveryStepLeavesAWorkingSlotWithoutALink() {
        boolean finished = false;
        for (int steps = 0; !finished; steps++) {
            try (Simulation simulation = Simulation.scripted(SLOTS)) {
                SimulatedStore file = new SimulatedStore(simulation, new Limits(SLOTS, 1, 1));
                Store store = file.open();
                Register register = store.register("pair", PAIR);
                Client survivor = store.connect();
                Actor victim = simulation.spawn(actor -> {
                    Store own = file.open();
                    increment(simulation.withoutSteps(() -> own.register("pair")), own.connect(), 2);
                });
                victim.runSteps(steps);
                finished = victim.isDone();
                victim.kill();

                Client heir = store.connect();
                Row before = register.read(heir);
                assertThat(register.validate(heir)).isFalse();
                assertThat(register.storeConditional(heir, before)).isFalse();
                for (int round = 1; round <= 3 * SLOTS; round++) {
                    increment(register, survivor, 1);
                    increment(register, heir, 1);
                    Row row = register.read(survivor);
                    assertThat(row.get(COUNT)).isEqualTo(row.get(COPY)).isEqualTo(before.get(COUNT) + 2L * round);
                }
            }
        }
    }

    private static void increment(Register register, Client client, int times) {
        for (int i = 0; i < times; i++) {
            register.update(client, row -> row.set(COPY, row.add(COUNT, 1)));
        }
    }
}
