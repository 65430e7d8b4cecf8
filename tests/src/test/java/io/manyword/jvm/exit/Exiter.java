package io.manyword.jvm.exit;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.jvm.Parent;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A program that counts in a store and ends in some way. It says each count that a commit returned. */
final class Exiter {
    static final Layout LAYOUT = Layout.parse("count:long");
    static final LongField COUNT = LAYOUT.longField("count");
    static final int BATCH = 100;

    enum Plan {
        CALLS_EXIT,
        ENDS_MAIN,
        WORKS_UNTIL_SIGNALLED,
        WORKS_IN_A_DAEMON,
        EXITS_INSIDE_A_FUNCTION,
        COMMITS_IN_HOOK,
        OPENS_IN_HOOK,
        CLOSES_IN_HOOK,
        CLOSES_INSIDE_A_FUNCTION
    }

    enum Option {
        NONE,
        JOURNAL,
        CLOSE_ON_EXIT,
        BOTH
    }

    private final Store store;
    private final Table table;
    private final Client client;

    private Exiter(Path directory, Option option) {
        store = Store.open(pathIn(directory), options(directory, option));
        table = store.table("counter", LAYOUT, 1);
        client = store.connect();
    }

    static Path pathIn(Path directory) {
        return directory.resolve("store.mw");
    }

    static StoreOptions options(Path directory, Option option) {
        StoreOptions options = StoreOptions.defaults()
                .clientSlots(4)
                .closeOnExit(option == Option.CLOSE_ON_EXIT || option == Option.BOTH);
        return option == Option.JOURNAL || option == Option.BOTH
                ? options.journal(directory.resolve("journal"))
                : options;
    }

    public static void main(String[] arguments) throws InterruptedException {
        Path directory = Path.of(arguments[0]);
        Option option = Option.valueOf(arguments[1]);
        Plan plan = Plan.valueOf(arguments[2]);
        if (plan == Plan.OPENS_IN_HOOK) {
            onExit(() -> new Exiter(directory, option).countBatch());
        } else {
            new Exiter(directory, option).follow(plan);
        }
    }

    private void follow(Plan plan) throws InterruptedException {
        countBatch();
        switch (plan) {
            case CALLS_EXIT -> System.exit(0);
            case WORKS_UNTIL_SIGNALLED -> countUntilClosed();
            case WORKS_IN_A_DAEMON -> countInDaemon();
            case EXITS_INSIDE_A_FUNCTION ->
                client.transact(tx -> {
                    tx.row(table, 0).add(COUNT, 1);
                    System.exit(0);
                });
            case COMMITS_IN_HOOK ->
                onExit(() -> {
                    countBatch();
                    outwaitTheStoresHook();
                    countBatch();
                });
            case CLOSES_IN_HOOK -> {
                onExit(store::close);
                countUntilClosed();
            }
            case CLOSES_INSIDE_A_FUNCTION -> untilClosed(() -> client.transact(tx -> store.close()));
            default -> {}
        }
    }

    private void count() {
        Parent.say(client.computeLong(tx -> tx.row(table, 0).add(COUNT, 1)));
    }

    private void countBatch() {
        for (int i = 0; i < BATCH; i++) {
            count();
        }
    }

    private void countUntilClosed() {
        untilClosed(this::count);
    }

    /** Returns when the daemon is under way. A hook keeps the JVM alive beyond the store's own. */
    private void countInDaemon() throws InterruptedException {
        onExit(Exiter::outwaitTheStoresHook);
        CountDownLatch counting = new CountDownLatch(BATCH);
        Thread daemon = new Thread(() -> untilClosed(() -> {
            count();
            counting.countDown();
        }));
        daemon.setDaemon(true);
        daemon.start();
        counting.await();
    }

    private static void untilClosed(Runnable step) {
        try {
            while (true) {
                step.run();
            }
        } catch (IllegalStateException e) {
            if (!e.getMessage().contains("is closed")) {
                throw e;
            }
        }
    }

    private static void outwaitTheStoresHook() {
        do {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(30));
        } while (Thread.getAllStackTraces().keySet().stream()
                .anyMatch(thread -> thread.getName().startsWith("manyword-exit")));
    }

    private static void onExit(Runnable work) {
        Runtime.getRuntime().addShutdownHook(new Thread(work));
    }
}
