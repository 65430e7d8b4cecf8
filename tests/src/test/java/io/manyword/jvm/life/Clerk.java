package io.manyword.jvm.life;

import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.jvm.Parent;
import java.nio.file.Path;
import java.util.Objects;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Keeps a {@link Ledger} as it is told to, in this JVM or as the main class of another. */
final class Clerk {
    private static final Logger LOG = Logger.getLogger("io.manyword");

    private @Nullable Store store;
    private @Nullable Ledger ledger;

    public static void main(String[] arguments) {
        LOG.setUseParentHandlers(false);
        Clerk clerk = new Clerk();
        // The end of the input is an orderly exit, without a close.
        for (String line = Parent.readLine(); line != null; line = Parent.readLine()) {
            Parent.say(clerk.obey(line));
        }
    }

    Answer obey(String order) {
        StringBuffer warnings = new StringBuffer();
        Handler listener = new Handler() {
            @Override
            public void publish(LogRecord record) {
                warnings.append(record.getMessage());
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        };
        LOG.addHandler(listener);
        try {
            return new Answer(carryOut(order.split(" ", -1)), "", warnings.toString());
        } catch (RuntimeException e) {
            return new Answer(0, e.toString(), warnings.toString());
        } finally {
            LOG.removeHandler(listener);
        }
    }

    private long carryOut(String[] words) {
        switch (words[0]) {
            case "open", "read" -> {
                return open(words);
            }
            case "commit" -> {
                return commit(Integer.parseInt(words[1]));
            }
            case "race" -> {
                for (int i = 0; i < 2; i++) {
                    Thread racer = new Thread(() -> commit(Integer.MAX_VALUE));
                    racer.setDaemon(true);
                    racer.start();
                }
                return commit(20);
            }
            case "sync" -> store().sync();
            case "snapshot" -> store().snapshot(Path.of(words[1]));
            case "close" -> store().close();
            default -> throw new IllegalArgumentException(words[0]);
        }
        return 0;
    }

    private long open(String[] words) {
        StoreOptions options = StoreOptions.defaults().checkpointBytes(1 << 20).readOnly(words[0].equals("read"));
        Store opened = Store.open(Path.of(words[1]), words.length > 2 ? options.journal(Path.of(words[2])) : options);
        store = opened;
        ledger = Ledger.in(opened);
        return ledger.commits(opened);
    }

    private long commit(int commits) {
        long last = 0;
        for (int i = 0; i < commits; i++) {
            last = Objects.requireNonNull(ledger).commit(store());
        }
        return last;
    }

    private Store store() {
        return Objects.requireNonNull(store);
    }
}
