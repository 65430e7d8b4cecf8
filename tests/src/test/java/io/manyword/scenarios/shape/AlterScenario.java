package io.manyword.scenarios.shape;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.OrderedInternals;
import io.manyword.SimulatedStore;
import io.manyword.StoreOptions;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.kinds.shape.Mirror;
import io.manyword.scenarios.shape.Books.Change;
import io.manyword.scenarios.shape.Books.State;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.catalog.Switch;
import io.manyword.storage.file.Geometry;
import java.util.List;
import java.util.SplittableRandom;

/** Every commit, every clear and every read must fit one order, whatever shapes the objects pass through. */
public final class AlterScenario implements Scenario {
    private record Write(long key, long stamp, boolean removes) implements Operation<State> {
        @Override
        public Outcome<State> applyTo(State state) {
            return new Outcome<>(state.after(key, stamp, removes), state.last());
        }
    }

    private record Read() implements Operation<State> {
        @Override
        public Outcome<State> applyTo(State state) {
            return new Outcome<>(state, state);
        }

        @Override
        public boolean onlyReads() {
            return true;
        }
    }

    private record Make(Change change) implements Operation<State> {
        @Override
        public Outcome<State> applyTo(State state) {
            return new Outcome<>(state.after(change), true);
        }
    }

    /** A write that a narrower layout has refused. */
    private record Refused() implements Operation<State> {
        @Override
        public Outcome<State> applyTo(State state) {
            return new Outcome<>(state, true);
        }
    }

    @Override
    public String name() {
        return "alter";
    }

    @Override
    public String description() {
        return "Old code writes and reads while two others alter, resize, clear, rename and index its objects";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                Mirror.Branch.MIRRORED, Switch.Branch.FINISHED_FOREIGN_SWITCH, Switch.Branch.ABANDONED_SUCCESSION);
    }

    @Override
    public int defaultClients() {
        return 2;
    }

    @Override
    public int defaultRuns() {
        return 40;
    }

    @Override
    public void run(Simulation simulation) {
        new Run(simulation).run();
    }

    private static final class Run {
        private final Simulation simulation;
        private final SimulatedStore file;
        private final Books books;
        private final History<State> history;
        private final List<Change> favourites;
        private long stamps;

        Run(Simulation simulation) {
            this.simulation = simulation;
            // A stopped changer may hold two slots.
            file = new SimulatedStore(simulation, new Limits(simulation.clients() + 7, 16, 64));
            RowInternals.hurryThroughContexts(simulation, file.slots());
            books = new Books(file.open());
            SplittableRandom random = simulation.random();
            State state = State.EMPTY;
            try (Client client = books.store.connect()) {
                for (int i = random.nextInt(5); i > 0; i--) {
                    Write write = new Write(random.nextInt(Books.KEYS), ++stamps, false);
                    client.transact(tx -> books.write(tx, write.key, write.stamp, false));
                    state = write.applyTo(state).state();
                }
            }
            history = new History<>(state);
            // Few, so that the two changers often meet.
            favourites = random.ints(3, 0, Change.values().length)
                    .mapToObj(number -> Change.values()[number])
                    .toList();
        }

        void run() {
            simulation.boundStepsWithoutProgress(3_000_000);
            simulation.focus().addKeyWord(Geometry.SWITCHES);
            simulation.spawnAll(this::write);
            simulation.spawn(this::read);
            simulation.spawn(this::change);
            simulation.spawn(this::change);
            simulation.run();
            simulation.killAll();

            Books late = new Books(file.open());
            try (Client client = late.store.connect()) {
                history.perform(simulation, new Read(), () -> client.compute(late::read));
                history.checkLinearizable();
                State before = client.compute(late::read);
                assertThat(OrderedInternals.findingsIn(late.store)).isEmpty();
                for (Change change : favourites) {
                    assertThat(!late.make(change) || late.shows(change)).isTrue();
                    before = before.after(change);
                }
                assertThat(client.compute(late::read)).isEqualTo(before);
            }
            assertThat(OrderedInternals.findingsIn(late.store)).isEmpty();
        }

        private void write(Actor actor) {
            SplittableRandom random = actor.random();
            Books own = open(random);
            Client client = own.store.connect();
            for (int i = actor.incarnation() == 0 ? 5 : 1; i > 0; i--) {
                long stamp = ++stamps + (random.nextInt(4) == 0 ? Books.LARGE : 0);
                Write write = new Write(random.nextInt(Books.KEYS), stamp, random.nextInt(4) == 0);
                History<State>.Call call = history.invoke(actor, write);
                try {
                    call.returned(actor.measure(
                            "write", () -> client.computeLong(tx -> own.write(tx, write.key, stamp, write.removes))));
                } catch (IllegalArgumentException e) {
                    assertThat(e).hasMessageContaining("has been altered, and was given");
                    call.returnedAs(new Refused(), true);
                }
            }
        }

        private void read(Actor actor) {
            Books own = simulation.withoutSteps(() -> new Books(file.openReadOnly()));
            Client client = own.store.connect();
            for (int i = actor.incarnation() == 0 ? 8 : 1; i > 0; i--) {
                History<State>.Call call = history.invoke(actor, new Read());
                call.returned(actor.measure("read", () -> client.compute(own::read)));
            }
        }

        private void change(Actor actor) {
            SplittableRandom random = actor.random();
            Books own = open(random);
            for (int i = actor.incarnation() == 0 ? 2 : 1; i > 0; i--) {
                Change change = favourites.get(random.nextInt(favourites.size()));
                history.perform(simulation, new Make(change), () -> {
                    own.make(change);
                    return true;
                });
            }
        }

        private Books open(SplittableRandom random) {
            Tactics tactics = new Tactics(0, random.nextInt(8) == 0 ? 0 : 4);
            StoreOptions options = StoreOptions.defaults().idleStrategy(() -> simulation.backOff(300));
            return simulation.withoutSteps(() -> new Books(file.open(tactics, options)));
        }
    }
}
