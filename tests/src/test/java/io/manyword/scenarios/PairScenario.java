package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.PairBatch;
import io.manyword.PairUpdate;
import io.manyword.Row;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;

/** The state is the balances of a table's rows, and then those of a keyed table's keys. */
public final class PairScenario implements Scenario {
    private static final int ROWS = 4;
    private static final long ABSENT = -1;
    private static final long OPENING = 4;
    private static final Layout ACCOUNT = Layout.parse("balance:long, echo:long");
    private static final LongField BALANCE = ACCOUNT.longField("balance");
    private static final LongField ECHO = ACCOUNT.longField("echo");

    private static final PairUpdate MOVE = (payer, payee, amount) -> {
        put(payee, balanceOf(payee) + amount);
        put(payer, balanceOf(payer) - amount);
        return balanceOf(payer) >= 0;
    };

    private record Move(boolean keyed, int from, int to, long amount) implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            int payer = keyed ? ROWS + from : from;
            int payee = keyed ? ROWS + to : to;
            List<Long> next = new ArrayList<>(state);
            next.set(payee, next.get(payee) + amount);
            next.set(payer, next.get(payer) - amount);
            return next.get(payer) >= 0 ? new Outcome<>(next, true) : new Outcome<>(state, false);
        }
    }

    private record Read() implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            return new Outcome<>(state, state);
        }
    }

    private record Clear() implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            List<Long> next = new ArrayList<>(state.subList(0, ROWS));
            next.addAll(Collections.nCopies(ROWS, ABSENT));
            return new Outcome<>(next, true);
        }
    }

    private record Bank(Store store, Table table, KeyedTable keyed) {
        Bank(Store store) {
            this(store, store.table("table", ACCOUNT, ROWS), store.keyedTable("keyed", KeyType.LONG, ACCOUNT));
        }

        boolean make(Client client, Move move, boolean inBatch) {
            if (inBatch) {
                PairBatch batch = new PairBatch().add(move.from, move.to, move.amount);
                return (move.keyed ? client.update(keyed, batch, MOVE) : client.update(table, batch, MOVE)) == 1;
            }
            return move.keyed
                    ? client.update(keyed, move.from, move.to, move.amount, MOVE)
                    : client.update(table, move.from, move.to, move.amount, MOVE);
        }

        List<Long> read(Transaction tx) {
            List<Long> balances = new ArrayList<>();
            for (int i = 0; i < 2 * ROWS; i++) {
                Row row = i < ROWS ? tx.row(table, i) : tx.find(keyed, i - ROWS);
                balances.add(row == null ? ABSENT : balanceOf(row));
            }
            return balances;
        }
    }

    @Override
    public String name() {
        return "pairs";
    }

    @Override
    public String description() {
        return "Updates of rows that are named up front, beside reads, views, an index, a resize and a clear";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(RowBranch.COMMITTED_UP_FRONT, RowBranch.FAILED_UP_FRONT, RowBranch.MISSED_EPOCH);
    }

    @Override
    public int defaultClients() {
        return 2;
    }

    @Override
    public int defaultRuns() {
        return 100;
    }

    @Override
    public void run(Simulation simulation) {
        SimulatedStore file = new SimulatedStore(simulation, new Limits(simulation.clients() + 6, 16, 64));
        RowInternals.hurryThroughContexts(simulation, file.slots());
        Bank first = new Bank(file.open());
        try (Client client = first.store.connect()) {
            client.transact(tx -> {
                for (int i = 0; i < ROWS; i++) {
                    put(tx.row(first.table, i), OPENING);
                    put(tx.upsert(first.keyed, i), OPENING);
                }
            });
        }
        History<List<Long>> history = new History<>(Collections.nCopies(2 * ROWS, OPENING));
        boolean keyed = simulation.random().nextBoolean();
        simulation.boundStepsWithoutProgress(3_000_000);
        simulation.spawnAll(actor -> move(simulation, open(simulation, file), history, actor, keyed));
        simulation.spawn(actor -> disturb(simulation, open(simulation, file), history, actor));
        simulation.run();
        simulation.killAll();

        Bank late = new Bank(file.open());
        try (Client client = late.store.connect()) {
            history.perform(simulation, new Read(), () -> client.compute(late::read));
        }
        history.checkLinearizable();
        assertThat(OrderedInternals.findingsIn(late.store)).isEmpty();
    }

    private static Bank open(Simulation simulation, SimulatedStore file) {
        StoreOptions options = StoreOptions.defaults().idleStrategy(() -> simulation.backOff(300));
        return simulation.withoutSteps(() -> new Bank(file.open(new Tactics(0), options)));
    }

    private static void move(
            Simulation simulation, Bank bank, History<List<Long>> history, Actor actor, boolean keyed) {
        SplittableRandom random = actor.random();
        Client client = bank.store.connect();
        for (int i = actor.incarnation() == 0 ? 16 : 2; i > 0; i--) {
            Move move = new Move(keyed, random.nextInt(ROWS), random.nextInt(ROWS), 1 + random.nextInt(3));
            boolean inBatch = random.nextInt(4) == 0;
            history.perform(simulation, move, () -> actor.measure("move", () -> bank.make(client, move, inBatch)));
        }
    }

    private static void disturb(Simulation simulation, Bank bank, History<List<Long>> history, Actor actor) {
        Client client = bank.store.connect();
        for (int i = actor.incarnation() == 0 ? 3 : 1; i > 0; i--) {
            switch (actor.random().nextInt(8)) {
                case 0 -> bank.store.resize("table", ROWS + 1);
                case 1 -> OrderedInternals.tinyIndex(bank.keyed, "rich", "balance", false);
                case 2 ->
                    history.perform(simulation, new Clear(), () -> {
                        bank.keyed.clear(client);
                        return true;
                    });
                case 3, 4 -> history.perform(simulation, new Read(), () -> client.view(bank::read));
                default -> history.perform(simulation, new Read(), () -> client.compute(bank::read));
            }
        }
    }

    private static void put(Row row, long balance) {
        row.set(BALANCE, balance);
        row.set(ECHO, -balance);
    }

    private static long balanceOf(Row row) {
        assertThat(row.get(ECHO)).as("the echo of a whole row").isEqualTo(-row.get(BALANCE));
        return row.get(BALANCE);
    }
}
