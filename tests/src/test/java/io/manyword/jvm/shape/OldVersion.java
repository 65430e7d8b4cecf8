package io.manyword.jvm.shape;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.Row;
import io.manyword.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.SplittableRandom;

/** A program that knows only the first layout. It moves money until it gets a line of input, and then prints its commits. */
final class OldVersion {
    static final int ACCOUNTS = 5_000;
    static final Layout ACCOUNT = Layout.parse("balance:decimal(2), moves:int");

    private OldVersion() {}

    public static void main(String[] arguments) throws IOException {
        try (Store store = Store.open(Path.of(arguments[0]));
                Client client = store.connect()) {
            KeyedTable accounts = store.keyedTable("accounts", KeyType.LONG, ACCOUNT);
            SplittableRandom random = new SplittableRandom();
            long commits = 0;
            System.out.println("running");
            do {
                long from = random.nextLong(ACCOUNTS);
                long to = random.nextLong(ACCOUNTS);
                client.transact(tx -> {
                    move(tx.upsert(accounts, from), -1);
                    move(tx.upsert(accounts, to), 1);
                });
                commits++;
            } while (System.in.available() == 0);
            System.out.println(commits);
        }
    }

    private static void move(Row account, long cents) {
        account.addUnscaled(ACCOUNT.decimalField("balance"), cents);
        account.add(ACCOUNT.intField("moves"), 1);
    }
}
