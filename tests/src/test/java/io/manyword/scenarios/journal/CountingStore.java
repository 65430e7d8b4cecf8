package io.manyword.scenarios.journal;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Simulation;
import io.manyword.storage.journal.Journal;

/** One boot of a store that counts its commits, with its journal on a simulated disk. */
final class CountingStore {
    static final Layout LAYOUT = Layout.parse("count:long, filler:bytes(40)");
    static final LongField COUNT = LAYOUT.longField("count");
    static final Limits LIMITS = new Limits(2, 1, 1);

    final Simulation machine = Simulation.scripted(1);
    final Store store;
    final Journal journal;
    private final Table table;
    private final Client client;

    CountingStore(SimulatedDisk disk) {
        this(disk, LIMITS);
    }

    CountingStore(SimulatedDisk disk, Limits limits) {
        SimulatedBoot boot = new SimulatedBoot(machine, disk, limits);
        boot.start();
        SimulatedBoot.Opener opener = boot.open(Tactics.DEFAULT);
        store = opener.store();
        journal = opener.journal();
        table = store.table("table", LAYOUT, 1);
        client = store.connect();
    }

    CountingStore addDurably(int times) {
        for (int i = 0; i < times; i++) {
            add();
            store.sync();
        }
        return this;
    }

    void add() {
        client.transact(tx -> tx.row(table, 0).add(COUNT, 1));
    }

    long count() {
        return client.get(table, 0, COUNT);
    }
}
