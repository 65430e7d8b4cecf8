package io.manyword.jvm.persistence;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.jvm.Parent;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** A child that never rests once it has been sent a line: {@code STORE transfer}, {@code STORE durable} or {@code STORE snapshot}. */
public final class BusyBank {
    static final Layout ACCOUNT = Layout.parse("balance:long, updates:long");
    static final LongField BALANCE = ACCOUNT.longField("balance");
    static final LongField UPDATES = ACCOUNT.longField("updates");
    static final int ROWS = 1_000;

    private BusyBank() {}

    public static void main(String[] arguments) {
        Path path = Path.of(arguments[0]);
        Store store = Store.open(path);
        Client client = store.connect();
        Table accounts = accounts(store);
        SplittableRandom random = new SplittableRandom();
        Consumer<Transaction> transfer = tx -> {
            for (long amount : new long[] {-7, 7}) {
                Row row = tx.row(accounts, random.nextInt(ROWS));
                row.add(BALANCE, amount);
                row.add(UPDATES, 1);
            }
        };
        Parent.say("ready");
        Parent.readLine();
        Parent.say("running");
        for (long round = 0; ; round++) {
            switch (arguments[1]) {
                case "durable" -> client.transactDurably(transfer);
                case "snapshot" -> store.snapshot(path.resolveSibling("taken-" + round));
                default -> client.transact(transfer);
            }
        }
    }

    static Table accounts(Store store) {
        return store.table("accounts", ACCOUNT, ROWS);
    }

    /** Not atomic, so exact only at rest. */
    static long total(Store store, LongField field) {
        Table accounts = accounts(store);
        try (Client client = store.connect()) {
            return LongStream.range(0, ROWS)
                    .map(row -> client.get(accounts, row, field))
                    .sum();
        }
    }
}
