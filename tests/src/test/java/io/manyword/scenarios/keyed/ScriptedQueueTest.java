package io.manyword.scenarios.keyed;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.AlterOptions;
import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.Row;
import io.manyword.RowQueue;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step.Kind;
import java.time.Duration;
import java.util.List;
import org.agrona.concurrent.IdleStrategy;
import org.junit.jupiter.api.Test;

/** Random schedules seldom make the few steps matter in which a quick offer or poll looks at pins, the epoch and heads. */
class ScriptedQueueTest {
    private static final Layout NUMBER = Layout.parse("value:long");
    private static final LongField VALUE = NUMBER.longField("value");

    /** The queue has one row, and the next offer or poll of either client is a quick one. */
    private static final class Desk implements AutoCloseable {
        final Simulation simulation = Simulation.scripted(2);
        final Store store = new SimulatedStore(simulation, new Limits(4, 16, 64)).open();
        final RowQueue queue = store.queue("queue", NUMBER, 4);
        final Table tally = store.table("tally", NUMBER, 1);
        final Client one = store.connect();
        final Client other = store.connect();

        Desk() {
            offer(one);
            offer(other);
            queue.poll(one);
            queue.size(other);
        }

        void offer(Client client) {
            assertThat(queue.offer(client, NUMBER.newRow())).isTrue();
        }

        @Override
        public void close() {
            simulation.close();
        }
    }

    @Test
    void viewDoesNotSeeAnOfferFromAClientThatHasNotHeardOfIt() {
        try (Desk desk = new Desk()) {
            long seen = desk.other.view(tx -> {
                desk.offer(desk.one);
                return tx.size(desk.queue);
            });
            assertThat(seen).isOne();
            assertThat(desk.queue.size(desk.one)).isEqualTo(2);
        }
    }

    @Test
    void waitingConsumerWakesAtAQuickOffer() {
        try (Desk desk = new Desk()) {
            desk.queue.poll(desk.one);
            IdleStrategy idle = desk.simulation.backOff(1);
            Actor consumer = desk.simulation.spawn(actor -> {
                try {
                    desk.other.await(tx -> tx.poll(desk.queue) != null, Duration.ofDays(1), idle);
                } catch (InterruptedException e) {
                    throw new AssertionError(e);
                }
            });
            consumer.runSteps(500);
            long before = desk.simulation.statistics().timesReached(RowBranch.COMMITTED_COUNTED);
            desk.simulation.spawn(actor -> desk.offer(desk.one)).runAlone();
            assertThat(desk.simulation.statistics().timesReached(RowBranch.COMMITTED_COUNTED))
                    .isEqualTo(before + 1);

            consumer.runSteps(500);
            assertThat(consumer.isDone()).isTrue();
            assertThat(desk.queue.size(desk.one)).isZero();
        }
    }

    /** Rows pass through the old handle before each CAS of each change. The last change brings the handle's layout back. */
    @Test
    void rowsKeepTheirOrderThroughEveryStepOfAResizeOrAnAlter() {
        try (Desk desk = new Desk()) {
            Row row = NUMBER.newRow();
            long[] passed = {0};
            Runnable pass = () -> {
                row.set(VALUE, passed[0] + 1);
                assertThat(desk.queue.offer(desk.one, row)).isTrue();
                assertThat(desk.queue.poll(desk.one).get(VALUE)).isEqualTo(passed[0]++);
            };
            for (Runnable change : List.<Runnable>of(
                    () -> desk.store.resize("queue", 7),
                    () -> desk.store.alter("queue", Layout.parse("more:long, value:long")),
                    () -> desk.store.alter(
                            "queue", NUMBER, AlterOptions.defaults().remove("more")))) {
                Actor changer = desk.simulation.spawn(actor -> change.run());
                for (int cas = 0; !changer.isDone(); cas++) {
                    // A copier that lost every race would never end.
                    for (int i = 0; i < 2 && cas % 64 < 48; i++) {
                        pass.run();
                    }
                    changer.runSteps(1);
                    changer.runUntilBeforeOrEnd(step -> step.kind() == Kind.CAS);
                }
            }
            pass.run();
            long before = desk.simulation.statistics().timesReached(RowBranch.COMMITTED_COUNTED);
            desk.simulation.spawn(actor -> pass.run()).runAlone();

            assertThat(desk.simulation.statistics().timesReached(RowBranch.COMMITTED_COUNTED))
                    .isEqualTo(before + 2);
            assertThat(OrderedInternals.findingsIn(desk.store)).isEmpty();
        }
    }

    @Test
    void offerDoesNotOvertakeACommitThatHasReadTheQueue() {
        boolean overtaken = true;
        for (int steps = 0; overtaken; steps++) {
            try (Desk desk = new Desk()) {
                Actor counter = desk.simulation.spawn(
                        actor -> desk.other.transact(tx -> tx.row(desk.tally, 0).set(VALUE, tx.size(desk.queue))));
                counter.runUntilBefore(step -> step.kind() == Kind.CAS);
                counter.runSteps(steps);
                overtaken = !counter.isDone();
                long[] afterOffer = {0};
                desk.simulation
                        .spawn(actor -> {
                            desk.offer(desk.one);
                            afterOffer[0] = desk.one.get(desk.tally, 0, VALUE);
                        })
                        .runAlone();
                desk.simulation.run();

                assertThat(desk.one.get(desk.tally, 0, VALUE))
                        .as("the count, overtaken after %d steps", steps)
                        .isEqualTo(afterOffer[0] == 0 ? 2 : 1);
            }
        }
    }

    @Test
    void pollFindsTheRowThatAnUndecidedPollHasRemoved() {
        boolean overtaken = true;
        for (int steps = 0; overtaken; steps++) {
            try (Desk desk = new Desk()) {
                boolean[] taken = new boolean[2];
                Actor slow = desk.simulation.spawn(actor -> taken[0] = desk.queue.poll(desk.one) != null);
                slow.runSteps(steps);
                overtaken = !slow.isDone();
                Actor stopped = desk.simulation.spawn(actor -> taken[1] = desk.queue.poll(desk.other) != null);
                // Two marks, and then the decision.
                for (int cas = 0; cas < 3 && !stopped.isDone(); cas++) {
                    stopped.runSteps(1);
                    stopped.runUntilBeforeOrEnd(step -> step.kind() == Kind.CAS);
                }
                slow.runAlone();

                assertThat(desk.queue.size(desk.one))
                        .as("rows left after %d steps", steps)
                        .isZero();
                desk.simulation.run();
                assertThat(taken).containsOnlyOnce(true);
                if (!overtaken) {
                    assertThat(desk.simulation.statistics().timesReached(RowBranch.COMMITTED_COUNTED))
                            .isPositive();
                }
            }
        }
    }
}
