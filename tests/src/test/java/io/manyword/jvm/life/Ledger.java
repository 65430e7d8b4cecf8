package io.manyword.jvm.life;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Store;
import io.manyword.Table;

/** Data that is a function of the number of commits, and spans enough pages for a torn file to show. */
record Ledger(Table rows, KeyedTable recent) {
    private static final Layout WIDE = Layout.parse("sum:long, filler:bytes(1500)");
    private static final Layout NARROW = Layout.parse("commit:long");
    private static final LongField SUM = WIDE.longField("sum");
    private static final LongField COMMIT = NARROW.longField("commit");
    private static final int ROWS = 32;
    private static final int RECENT = 20;

    static Ledger in(Store store) {
        KeyedTable recent = store.keyedTable("recent", KeyType.LONG, NARROW);
        return new Ledger(store.table("rows", WIDE, ROWS), recent);
    }

    /** Returns the new number of commits. */
    long commit(Store store) {
        return store.compute(tx -> {
            long number = tx.row(rows, 0).get(SUM) + 1;
            tx.row(rows, 0).set(SUM, number);
            tx.row(rows, rowOf(number)).add(SUM, number);
            tx.upsert(recent, number).set(COMMIT, number);
            tx.remove(recent, number - RECENT);
            return number;
        });
    }

    /** Fails unless the store holds exactly its first so many commits. */
    long commits(Store store) {
        try (Client client = store.connect()) {
            long[] sums = new long[ROWS];
            long commits = client.get(rows, 0, SUM);
            for (long number = 1; number <= commits; number++) {
                sums[rowOf(number)] += number;
            }
            boolean whole = recent.size(client) == Math.min(commits, RECENT);
            for (int row = 1; row < ROWS; row++) {
                whole &= client.get(rows, row, SUM) == sums[row];
            }
            for (long number = Math.max(1, commits - RECENT + 1); number <= commits; number++) {
                whole &= recent.get(client, number, COMMIT, 0) == number;
            }
            if (!whole) {
                throw new AssertionError(store + " opened torn, at commit " + commits);
            }
            return commits;
        }
    }

    private static int rowOf(long number) {
        return 1 + (int) (number * 7 % (ROWS - 1));
    }
}
