package io.manyword.scenarios.space;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.DcasArray;
import io.manyword.KeyType;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.Register;
import io.manyword.Row;
import io.manyword.SimulatedStore;
import io.manyword.SpaceInternals;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.engine.heap.Heap;
import io.manyword.engine.heap.HeapInternals;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import io.manyword.storage.verify.StructureCheck;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A user of an object stops at one step after another. The object is dropped, and whatever is freed goes to
 * <em>canaries</em>. When the user wakes it must not write to those, or return what they hold. Once it has ended, or has been
 * killed instead, every block of the object must come back.
 */
class StoppedUserTest {
    private static final String NAME = "doomed";
    private static final Layout LAYOUT = Layout.parse("n:long");
    private static final LongField N = LAYOUT.longField("n");
    private static final Layout DOCUMENT = Layout.parse("body:bytes");
    private static final long VALUE = 7;

    /** A user with more steps is stopped before its first CAS on each word, and before this many of the others. */
    private static final int MOST_STOPS = 60;

    /** Prepares the object, and returns what the user does. */
    enum Use {
        SOLO_COMMIT(world -> commit(world.store)),
        CONTENDED_COMMIT(world -> commit(world.openContended())),
        /** The user's own operation began before the object existed. */
        COMMIT_TO_NEWBORN(world -> {
            Client client = world.store.connect();
            return () -> client.transact(tx -> {
                if (!world.dropped) {
                    Table table = world.simulation.withoutSteps(() -> world.store.table(NAME, LAYOUT, 2));
                    assertThat(tx.row(table, 0).add(N, 1)).isOne();
                }
            });
        }),
        /** It holds nothing of its own, and the client that it helps ends before the drop. */
        HELP_WITHOUT_SLOT(world -> {
            return () -> world.store.drop("other");
        }),
        /** The object is born after its function has run, so only helping leads it there. */
        HELP_WITH_SLOT(world -> {
            Store contended = world.openContended();
            Table other = contended.table("other");
            Client client = contended.connect();
            return () -> client.transact(tx -> {
                tx.row(other, 0).add(N, 1);
                world.hasRun = true;
            });
        }),
        INSERT_THAT_GROWS(world -> {
            KeyedTable table = world.store.keyedTable(NAME, KeyType.LONG, LAYOUT);
            Client client = world.store.connect();
            return () -> client.transact(tx -> tx.upsert(table, 1));
        }),
        LONG_VALUE(world -> {
            Table table = world.store.table(NAME, DOCUMENT, 1);
            Client client = world.store.connect();
            return () -> client.transact(tx -> tx.row(table, 0).set(DOCUMENT.bytesField("body"), new byte[200]));
        }),
        REGISTER(world -> {
            Register register = world.store.register(NAME, LAYOUT);
            Client client = world.store.connect();
            return () -> register.update(client, row -> row.add(N, 1));
        }),
        DCAS(world -> {
            DcasArray words = world.store.dcasArray(NAME, 2);
            Client client = world.store.connect();
            return () -> words.compareAndSet(client, 0, 0, 1, 1, 0, 1);
        }),
        BUILD_INDEX(world -> {
            KeyedTable table = world.filledKeyedTable();
            return () -> OrderedInternals.tinyIndex(table, "by_n", "n", true);
        }),
        READ_TABLE(world -> {
            Table written = world.store.table(NAME, LAYOUT, 2);
            world.store.transact(
                    tx -> List.of(0, 1).forEach(i -> tx.row(written, i).set(N, VALUE)));
            Store reader = world.file.openReadOnly();
            Table table = reader.table(NAME);
            Client client = reader.connect();
            return () -> {
                assertThat(client.get(table, 0, N)).isEqualTo(VALUE);
                client.transact(tx -> List.of(0, 1).forEach(i -> world.see(tx.row(table, i))));
            };
        }),
        READ_KEYS(world -> {
            OrderedInternals.tinyIndex(world.filledKeyedTable(), "by_n", "n", false);
            Store reader = world.file.openReadOnly();
            KeyedTable table = reader.keyedTable(NAME);
            Client client = reader.connect();
            return () -> {
                assertThat(table.get(client, 1, N, 0)).isEqualTo(VALUE);
                client.transact(tx -> world.see(tx.find(table, 1)));
                KeyedCursor cursor = table.cursor();
                world.see(cursor.next(client) ? cursor.row() : null);
                assertThat(table.size(client)).isOne();
            };
        }),
        READ_REGISTER(world -> {
            world.store.register(NAME, LAYOUT).update(world.store.connect(), row -> row.set(N, VALUE));
            Store reader = world.file.openReadOnly();
            Register register = reader.register(NAME);
            Client client = reader.connect();
            return () -> List.of(0, 1).forEach(twice -> world.see(register.read(client)));
        }),
        VIEW(world -> {
            KeyedTable table = world.filledKeyedTable();
            Client client = world.store.connect();
            return () -> client.view(tx -> world.see(tx.find(table, 1)));
        }),
        VERIFY(world -> {
            world.filledKeyedTable();
            return () -> assertThat(StructureCheck.findingsIn(world.file.readOnlyContents()))
                    .isEmpty();
        }),
        CHECKPOINT(world -> {
            world.store.table(NAME, LAYOUT, 3);
            return () -> SpaceInternals.copyAsCheckpoint(
                    world.store, (type, body, words) -> assertThat(type).isNotEqualTo(LogRecord.ROWS));
        }),
        DROP(world -> {
            OrderedInternals.tinyIndex(world.filledKeyedTable(), "by_n", "n", false);
            return () -> world.store.drop(NAME);
        }),
        /** It zeroes freed blocks. */
        CREATE(world -> {
            world.store.table("earlier", LAYOUT, 12);
            world.store.drop("earlier");
            return () -> world.store.table(NAME, LAYOUT, 4);
        });

        @SuppressWarnings("ImmutableEnumChecker") // It captures nothing.
        final Function<World, Runnable> prepare;

        Use(Function<World, Runnable> prepare) {
            this.prepare = prepare;
        }

        private static Runnable commit(Store store) {
            Table table = store.table(NAME, LAYOUT, 3);
            Client client = store.connect();
            return () -> client.transact(
                    tx -> tx.row(table, 0).set(N, 1 + tx.row(table, 1).get(N)));
        }
    }

    @ParameterizedTest
    @EnumSource
    void reusedBlocksAreSafeFromItAndNoneIsLost(Use use) {
        int freedUnderIt = 0;
        List<Long> stops = stopsOf(use);
        for (int i = 0; i < stops.size(); i++) {
            for (boolean killed : List.of(false, true)) {
                try (World world = new World()) {
                    // Zeros let a late CAS succeed, and other words look like damage.
                    freedUnderIt += world.run(use, stops.get(i), killed, i % 2 == 0 ? 0 : -3) ? 1 : 0;
                } catch (AssertionError e) {
                    throw new AssertionError("stopped after " + stops.get(i) + " steps, killed: " + killed, e);
                }
            }
        }
        assertThat(freedUnderIt).isPositive();
    }

    private static List<Long> stopsOf(Use use) {
        try (World world = new World()) {
            Actor user = world.start(use);
            List<Long> writes = new ArrayList<>();
            long before = user.counts().steps();
            Set<Long> words = new HashSet<>();
            world.simulation.watchWrites(write -> {
                if (write.kind() == Step.Kind.CAS && words.add(write.offset())) {
                    writes.add(user.counts().steps() - before - 1);
                }
            });
            user.runAlone();
            long steps = user.counts().steps() - before;
            for (long step = 0; step < steps; step += 1 + steps / MOST_STOPS) {
                writes.add(step);
            }
            return writes;
        }
    }

    private static final class World implements AutoCloseable {
        final Simulation simulation = Simulation.scripted(0);
        final SimulatedStore file = new SimulatedStore(simulation, new Limits(4, 8, 8));
        final Store store = file.open();
        boolean dropped;
        boolean hasRun;

        private final Heap heap = SpaceInternals.contentsOf(store).heap;
        private final List<long[]> canaries = new ArrayList<>();
        private final List<Actor> others = new ArrayList<>();

        /** Cells for the canaries, in a word of the header that nothing uses. */
        private long nextCell = heap.allocateForGood(168, 1024);

        Store openContended() {
            return file.open(new Tactics(0, 0), StoreOptions.defaults());
        }

        KeyedTable filledKeyedTable() {
            KeyedTable table = store.keyedTable(NAME, KeyType.LONG, LAYOUT);
            store.transact(tx -> tx.upsert(table, 1).set(N, VALUE));
            return table;
        }

        void leaveContendedCommitMarking() {
            Store contended = openContended();
            Table table = contended.table(NAME, LAYOUT, 1);
            Table other = contended.table("other");
            long head = SimulatedStore.offsetOf(contended, table, 0);
            Client client = contended.connect();
            Actor owner = spawn(() -> client.transact(tx -> {
                tx.row(table, 0).add(N, 1);
                tx.row(other, 0).add(N, 1);
            }));
            owner.runUntilBefore(step -> step.is(Step.Kind.CAS, head));
            others.add(owner);
        }

        boolean see(Row row) {
            assertThat(row).isNotNull();
            assertThat(row.get(N)).isEqualTo(VALUE);
            return true;
        }

        Actor start(Use use) {
            simulation.boundSteps(1_000_000);
            store.table("other", LAYOUT, 1);
            if (use == Use.HELP_WITHOUT_SLOT) {
                leaveContendedCommitMarking();
            }

            // It connects as an actor, so that its locks die with it.
            Actor user = spawn(
                    () -> simulation.withoutSteps(() -> use.prepare.apply(this)).run());
            user.runUntilBefore(step -> true);
            if (use == Use.HELP_WITH_SLOT) {
                user.runUntilBefore(step -> hasRun);
                leaveContendedCommitMarking();
            }
            return user;
        }

        /** True if some block was freed while the user was stopped. */
        boolean run(Use use, long steps, boolean killed, long filling) {
            Actor user = start(use);
            user.runSteps(steps);
            if (killed) {
                user.kill();
            }
            others.forEach(Actor::runAlone);
            dropped = true;
            store.drop(NAME);
            plantCanaries(filling);
            simulation.watchWrites(this::checkMissesCanaries);
            user.runAlone();

            store.drop(NAME);
            store.drop("other");
            SpaceInternals.reclaim(store);
            assertThat(SpaceInternals.blocksOfObjects(store)).isZero();
            assertThat(OrderedInternals.findingsIn(store)).isEmpty();
            return !canaries.isEmpty();
        }

        @Override
        public void close() {
            simulation.close();
        }

        private Actor spawn(Runnable work) {
            return simulation.spawn(actor -> {
                try {
                    work.run();
                } catch (IllegalStateException e) {
                    assertThat(e).hasMessageContaining("dropped");
                }
            });
        }

        private void plantCanaries(long filling) {
            for (long size : HeapInternals.freeSizes(heap)) {
                long block = HeapInternals.takeForGood(heap, nextCell, size);
                nextCell += Long.BYTES;
                canaries.add(new long[] {block, block + size});
                for (long at = block; filling != 0 && at < block + size; at += Long.BYTES) {
                    file.region().setPlain(at, filling);
                }
            }
        }

        private void checkMissesCanaries(Step write) {
            assertThat(canaries)
                    .as("the blocks that %s must miss", write)
                    .noneMatch(range -> write.offset() >= range[0] && write.offset() < range[1]);
        }
    }
}
