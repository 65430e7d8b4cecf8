package io.manyword.jvm;

import io.manyword.Client;
import io.manyword.CommitStyle;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.memory.Access;
import io.manyword.memory.MappedRegion;
import java.nio.file.Path;

/**
 * Runs one lane of the {@link Soak}: a fixed, endless series of transfers, which it takes up where the lane's last
 * worker died. It acknowledges each commit in a file apart from the store.
 */
final class SoakWorker {
    static final int ROWS = 8;
    static final Layout ACCOUNT = Layout.parse("balance:long, lane0:long, lane1:long, lane2:long, lane3:long");
    static final LongField BALANCE = ACCOUNT.longField("balance");

    record Transfer(int from, int to, long amount) {
        static Transfer of(int lane, long number) {
            long bits = (number * Soak.LANES + lane + 1) * 0x9E3779B97F4A7C15L;
            bits = (bits ^ (bits >>> 32)) * 0xBF58476D1CE4E5B9L >>> 33;
            int from = (int) (bits % ROWS);
            return new Transfer(from, (int) ((from + 1 + bits / ROWS % (ROWS - 1)) % ROWS), 1 + (bits >>> 20));
        }
    }

    private SoakWorker() {}

    public static void main(String[] arguments) {
        Path path = Path.of(arguments[0]);
        // This loads most classes, and takes over nothing.
        try (Store look = Store.open(path, StoreOptions.defaults().readOnly(true));
                Client reader = look.connect()) {
            committed(reader, look.table("accounts"), 0);
        }
        Parent.say("waiting");
        int lane = Integer.parseInt(Parent.readLine());
        CommitStyle style = CommitStyle.values()[lane % CommitStyle.values().length];
        LongField count = countOf(lane);
        try (Store store = Store.open(path, style.options());
                Client client = store.connect();
                MappedRegion receipts = MappedRegion.open(Path.of(arguments[1]), false, false, Access.fastest())) {
            Table accounts = store.table("accounts");
            long done = committed(client, accounts, lane);
            receipts.setVolatile(receiptOffset(lane), done);
            Parent.say("running");
            while (true) {
                Transfer transfer = Transfer.of(lane, done);
                client.transact(tx -> {
                    Row from = tx.row(accounts, transfer.from());
                    from.add(BALANCE, -transfer.amount());
                    from.add(count, 1);
                    tx.row(accounts, transfer.to()).add(BALANCE, transfer.amount());
                });
                receipts.setRelease(receiptOffset(lane), ++done);
            }
        }
    }

    /** How many of the lane's transfers the store holds. The lane must be standing still. */
    static long committed(Client client, Table accounts, int lane) {
        long sum = 0;
        for (int row = 0; row < ROWS; row++) {
            sum += client.get(accounts, row, countOf(lane));
        }
        return sum;
    }

    static long receiptOffset(int lane) {
        return lane * 128L;
    }

    private static LongField countOf(int lane) {
        return ACCOUNT.longField("lane" + lane);
    }
}
