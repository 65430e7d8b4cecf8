package io.manyword.scenarios.shape;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.OrderedInternals;
import io.manyword.SimulatedStore;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowInternals;
import io.manyword.scenarios.shape.Books.Change;
import io.manyword.scenarios.shape.Books.State;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * The changer stands still before each of its CAS in turn, which to the others is as if it had been killed there. They must get on
 * alone. Every other time they make the change themselves. Then it wakes, and must spoil nothing.
 */
class StoppedChangeTest {
    private static final int STEPS_OF_SWITCH = 16;
    private static final int TO_THE_END = -1;

    /** Only every so-manyth stop is tried, unless this property is 1. */
    private static final int STRIDE = Integer.getInteger("manyword.stride", 25);

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "ADD_INDEX")
    void othersGetOnAndItSpoilsNothing(Change change) {
        Set<Boolean> shapesSeen = new HashSet<>();
        int steps = stopBefore(change, TO_THE_END, true, shapesSeen);
        for (int stop = 0; stop < steps; stop++) {
            if (stop % STRIDE == 0 || stop >= steps - STEPS_OF_SWITCH) {
                stopBefore(change, stop, stop % 2 == 0, shapesSeen);
                if (STRIDE == 1) {
                    stopBefore(change, stop, stop % 2 != 0, shapesSeen);
                }
            }
        }
        assertThat(shapesSeen).containsExactlyInAnyOrder(false, true);
    }

    /**
     * Only a change of the epoch fails a commit that has made up its mind. So for each epoch of the change, a writer does that at
     * its start, and commits at its end.
     */
    @ParameterizedTest
    @EnumSource(names = {"WIDEN_TABLE", "RESIZE_QUEUE"})
    void commitThatSleepsThroughAWholeEpochIsNotLost(Change change) {
        int epochs = 0;
        for (boolean ended = false; !ended; epochs++) {
            try (Simulation simulation = Simulation.scripted(0)) {
                SimulatedStore file = new SimulatedStore(simulation, new Limits(5, 16, 64));
                Books books = new Books(file.open());
                Books changers = new Books(file.open());
                Client client = books.store.connect();
                long first = file.slots().epoch();
                Actor changer = simulation.spawn(actor -> changers.make(change));
                long epochWord = RowInternals.epochOffset(file.slots());
                while (!changer.isDone() && file.slots().epoch() < first + epochs) {
                    changer.runUntilBeforeOrEnd(step -> step.is(Step.Kind.CAS, epochWord));
                    changer.runSteps(1);
                }
                State state = writeAll(books, client, State.EMPTY);
                long epoch = file.slots().epoch();
                boolean[] written = {false};
                Actor writer = simulation.spawn(actor -> client.transact(tx -> {
                    books.write(tx, 0, 100, false);
                    written[0] = true;
                }));
                writer.runUntilBefore(step -> written[0] && step.kind() == Step.Kind.CAS);
                changer.runUntilBeforeOrEnd(step -> step.is(Step.Kind.CAS, epochWord));
                assertThat(file.slots().epoch()).isEqualTo(epoch);
                ended = changer.isDone();

                writer.runAlone();
                changer.runAlone();

                assertThat(client.compute(books::read)).isEqualTo(state.after(0, 100, false));
            }
        }
        assertThat(epochs).isGreaterThan(4);
    }

    /** Returns how many CAS the changer has made in all. */
    private static int stopBefore(Change change, int stop, boolean repeats, Set<Boolean> shapesSeen) {
        try (Simulation simulation = Simulation.scripted(0)) {
            SimulatedStore file = new SimulatedStore(simulation, new Limits(5, 16, 64));
            Books books = new Books(file.open());
            Books changers = new Books(file.open());
            Client client = books.store.connect();
            State state = writeAll(books, client, State.EMPTY);
            Actor changer = simulation.spawn(actor -> changers.make(change));
            if (stop == TO_THE_END) {
                changer.runAlone();
            } else {
                changer.runUntilBefore(
                        step -> step.kind() == Step.Kind.CAS && changer.counts().cas() == stop);
            }

            State seen = client.compute(books::read);
            assertThat(seen).isIn(state, state.after(change));
            boolean clears = !state.after(change).equals(state);
            shapesSeen.add(clears ? !seen.equals(state) : books.shows(change));
            state = writeAll(books, client, seen);
            assertThat(client.compute(books::read)).isEqualTo(state);
            assertThat(OrderedInternals.findingsIn(books.store)).isEmpty();
            if (repeats) {
                books.make(change);
                state = writeAll(books, client, state.after(change));
            }

            changer.runAlone();
            assertThat(changer.isDone()).isTrue();
            assertThat(books.shows(change)).isTrue();
            // A clear that had not begun, or not been made by another, may yet take effect. One that was seen must not
            // again.
            assertThat(client.compute(books::read))
                    .isIn(state, clears && seen.equals(seen.after(change)) ? state : state.after(change));
            assertThat(OrderedInternals.findingsIn(books.store)).isEmpty();
            return (int) changer.counts().cas();
        }
    }

    private static State writeAll(Books books, Client client, State before) {
        State state = before;
        for (long key = 0; key < Books.KEYS; key++) {
            long next = state.last() + 1;
            long written = key;
            client.transact(tx -> books.write(tx, written, next, next % 4 == 0));
            state = state.after(key, next, next % 4 == 0);
        }
        return state;
    }
}
