package io.manyword.jvm.users;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.jvm.Parent;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.logging.LogManager;
import org.jspecify.annotations.Nullable;

/** A child that does to stores what its parent says, and answers with the result or the exception. */
final class Operator {
    private static final Layout LAYOUT = Layout.parse("count:long, filler:bytes(4000)");
    private static final LongField COUNT = LAYOUT.longField("count");
    private static final int ROWS = 500;

    private @Nullable Store store;
    private volatile boolean busy;
    private CompletableFuture<Long> commitsWhileBusy = CompletableFuture.completedFuture(0L);

    public static void main(String[] arguments) {
        // The failures that tests bring about are logged too, and a child must be silent.
        LogManager.getLogManager().reset();
        Operator operator = new Operator();
        for (String line = Parent.readLine(); line != null; line = Parent.readLine()) {
            try {
                Parent.say(operator.obey(line.split(" ", -1)));
            } catch (RuntimeException e) {
                Parent.say(e.getClass().getSimpleName() + ": " + e.getMessage());
            }
        }
    }

    private Object obey(String[] words) {
        switch (words[0]) {
            case "open" -> store = Store.open(Path.of(words[1]), options(words));
            case "read" ->
                store = Store.open(Path.of(words[1]), StoreOptions.defaults().readOnly(true));
            case "close" -> store().close();
            case "snapshot" -> store().snapshot(Path.of(words[1]));
            case "restore" -> Store.restore(Path.of(words[1]), Path.of(words[2]), StoreOptions.defaults());
            case "accept" -> Store.accept(Path.of(words[1]));
            case "table" -> store().table("large", LAYOUT, Long.parseLong(words[1]));
            case "sync" -> store().sync();
            case "busy" -> {
                busy = true;
                commitsWhileBusy = CompletableFuture.supplyAsync(this::commitWhileBusy);
            }
            case "rest" -> {
                busy = false;
                return commitsWhileBusy.join();
            }
            case "add" -> {
                return add(Integer.parseInt(words[1]));
            }
            default -> throw new IllegalArgumentException(words[0]);
        }
        return "ok";
    }

    /** A hundred commits fill more than one segment. Returns the count of all commits. */
    private long add(int commits) {
        try (Client client = store().connect()) {
            Table table = store().table("table", LAYOUT, ROWS);
            for (int i = 0; i < commits; i++) {
                increment(client, table, 0);
            }
            return client.get(table, 0, COUNT);
        }
    }

    private long commitWhileBusy() {
        try (Client client = store().connect()) {
            Table table = store().table("table", LAYOUT, ROWS);
            long commits = 0;
            do {
                increment(client, table, 1 + commits++ % (ROWS - 1));
            } while (busy);
            return commits;
        }
    }

    private static void increment(Client client, Table table, long row) {
        client.transact(tx -> tx.row(table, row).add(COUNT, 1));
    }

    private Store store() {
        return Objects.requireNonNull(store);
    }

    private static StoreOptions options(String[] words) {
        StoreOptions options = StoreOptions.defaults().checkpointBytes(1 << 20);
        return words.length > 2 ? options.journal(Path.of(words[2])) : options;
    }
}
