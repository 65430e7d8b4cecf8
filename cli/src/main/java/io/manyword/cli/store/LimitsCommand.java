package io.manyword.cli.store;

import io.manyword.Store;
import io.manyword.StoreStatus;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Output;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Shows the limits on transactions, or raises them. */
@Command(
        name = "limits",
        description = "Show the limits on transactions, or raise them while the store is in use.",
        footer = {"  manyword limits bank.mw --max-written-rows 5000", "  manyword limits bank.mw --highest"})
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class LimitsCommand extends StoreCommand {
    private static final String WRITTEN = "--max-written-rows";
    private static final String READ = "--max-read-rows";

    @Option(names = WRITTEN, paramLabel = "N", description = "Let a transaction write this many rows, up to 250000.")
    private @Nullable Integer writtenRows;

    @Option(names = READ, paramLabel = "N", description = "Let it read this many more, up to 1500000.")
    private @Nullable Integer readRows;

    @Option(names = "--highest", description = "Raise both as far as they go, which is what a new store has.")
    private boolean highest;

    @Mixin
    private Output output;

    @Override
    int run() throws IOException {
        boolean hasNumber = writtenRows != null || readRows != null;
        if (highest && hasNumber) {
            throw new BadInputException("--highest sets both limits. Leave it out, or leave out the numbers.");
        }
        StoreStatus status = highest || hasNumber ? write(this::raise) : look();
        output.report(new Facts()
                .with("clientSlots", status.clientSlots())
                .with("maxWrittenRows", status.maxWrittenRows())
                .with("maxReadRows", status.maxReadRows()));
        return 0;
    }

    private StoreStatus look() {
        try (Store store = openToRead()) {
            return store.status();
        }
    }

    private StoreStatus raise(Store store) {
        if (highest) {
            store.raiseLimits();
        } else {
            StoreStatus before = store.status();
            store.raiseLimits(
                    notLower(WRITTEN, writtenRows, before.maxWrittenRows()),
                    notLower(READ, readRows, before.maxReadRows()));
        }
        return store.status();
    }

    private int notLower(String option, @Nullable Integer asked, int present) {
        if (asked != null && asked < present) {
            throw new BadInputException(option + " is " + present + " in " + path + ", and cannot be lowered to "
                    + asked + " in place. Give at least " + present
                    + ", or make a copy with lower limits with Store.restore.");
        }
        return asked == null ? present : asked;
    }
}
