package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.BdcasArray;
import io.manyword.Client;
import io.manyword.DcasArray;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.Register;
import io.manyword.Row;
import io.manyword.RowQueue;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.engine.keyed.IndexEditor;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.verify.JournalCheck;
import io.manyword.storage.verify.StructureCheck;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;

/** Verifying raises no alarm and writes nothing, while writers run and wherever they have stopped. */
public final class VerifyScenario implements Scenario {
    private static final Layout LAYOUT = Layout.parse("text:text(20)");
    private static final int KEYS = 24;
    private static final int MAX_OPERATIONS = 120;

    @Override
    public String name() {
        return "verify";
    }

    @Override
    public String description() {
        return "Verifying every kind of object, with and without a journal, under writers that pause and die";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                IndexEditor.Branch.SPLIT,
                IndexEditor.Branch.OVERFLOWED,
                IndexEditor.Branch.REUSED_ENTRY,
                RowBranch.BROUGHT_HOME,
                RowBranch.TOOK_OVER_OPERATION,
                Journal.Branch.CHECKPOINT);
    }

    @Override
    public int defaultRuns() {
        return 90;
    }

    @Override
    public void run(Simulation simulation) {
        new Run(simulation).run();
    }

    private static final class Run {
        private final Simulation simulation;
        private final SimulatedDisk disk = new SimulatedDisk();
        private final SimulatedBoot boot;
        private final boolean journaled;
        private long[] keys;
        private boolean verified;

        Run(Simulation simulation) {
            this.simulation = simulation;
            journaled = simulation.random().nextBoolean();
            // Logging the definitions takes a slot of its own.
            boot = new SimulatedBoot(simulation, disk, new Limits(simulation.clients() + (journaled ? 1 : 0), 2, 2));
        }

        void run() {
            if (journaled) {
                boot.start();
            }
            Writer first = new Writer(Tactics.DEFAULT);
            // All in one shard and, until it has split twice, in one bucket.
            keys = LongStream.iterate(0, key -> key + 1)
                    .filter(key -> (SimulatedStore.hashOf(first.keyed, key) & 0xFC00_0000_0000_0003L) == 0)
                    .limit(KEYS)
                    .toArray();
            for (int i = 8 + simulation.random().nextInt(8); i > 0; i--) {
                first.keyed.put(first.client, keys[i], LAYOUT.newRow());
            }
            first.client.close();
            simulation.boundSteps(1_000_000);
            simulation.spawnAll(this::work);
            simulation.spawn(actor -> {
                verify();
                verified = true;
            });
            simulation.run();
            verify();
        }

        private void work(Actor actor) {
            SplittableRandom random = actor.random();
            Tactics tactics = new Tactics(0, random.nextInt(3) == 0 ? 0 : 4);
            Writer writer =
                    actor.incarnation() == 0 ? simulation.withoutSteps(() -> new Writer(tactics)) : new Writer(tactics);
            for (int i = 0; i < MAX_OPERATIONS && !verified; i++) {
                actor.measure("write", () -> writer.write(random));
                // The other writers stand still meanwhile, as if they had been killed at that step.
                if (random.nextInt(40) == 0) {
                    simulation.withoutSteps(this::verify);
                }
            }
        }

        private List<String> verify() {
            StoreContents contents = boot.file().readOnlyContents();
            List<String> findings = StructureCheck.findingsIn(contents);
            if (findings.isEmpty() && journaled) {
                findings = new JournalCheck(disk).checkAgainst(contents);
            }
            assertThat(findings).isEmpty();
            return findings;
        }

        private final class Writer {
            final Journal journal;
            final Table table;
            final KeyedTable keyed;
            final RowQueue queue;
            final Register register;
            final DcasArray dcas;
            final BdcasArray bdcas;
            final Client client;

            Writer(Tactics tactics) {
                SimulatedBoot.Opener opener = journaled
                        ? boot.open(tactics)
                        : new SimulatedBoot.Opener(boot.file().open(tactics, StoreOptions.defaults()), null);
                Store store = opener.store();
                journal = opener.journal();
                table = store.table("table", LAYOUT, 3);
                keyed = store.keyedTable("keyed", KeyType.LONG, LAYOUT);
                queue = store.queue("queue", LAYOUT, 2);
                register = store.register("register", LAYOUT);
                dcas = store.dcasArray("dcas", 3);
                bdcas = store.bdcasArray("bdcas", 1, 2);
                client = store.connect();
            }

            void write(SplittableRandom random) {
                Row row = LAYOUT.newRow();
                row.set(LAYOUT.textField("text"), "\u20ac".repeat(random.nextInt(6)) + random.nextInt(10));
                int index = random.nextInt(2);
                switch (random.nextInt(12)) {
                    case 0, 1 -> keyed.put(client, keys[random.nextInt(KEYS)], row);
                    case 2 -> keyed.remove(client, keys[random.nextInt(KEYS)]);
                    case 3 -> queue.offer(client, row);
                    case 4 -> queue.poll(client);
                    case 5 -> register.update(client, value -> value.copyFrom(row));
                    case 6 -> dcas.compareAndSet(client, index, dcas.get(client, index), random.nextLong(), 2, 0, 0);
                    case 7 -> bdcas.compareAndSet(client, 0, bdcas.getLeft(client, 0), random.nextLong(), index, 0, 0);
                    case 8 -> flush(random);
                    default ->
                        client.transact(tx -> {
                            tx.row(table, 2).copyFrom(tx.row(table, 1 - index));
                            tx.row(table, index).copyFrom(row);
                        });
                }
            }

            private void flush(SplittableRandom random) {
                if (journaled && random.nextInt(8) == 0) {
                    journal.checkpoint();
                } else if (journaled) {
                    journal.drain();
                }
            }
        }
    }
}
