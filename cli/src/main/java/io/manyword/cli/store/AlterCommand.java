package io.manyword.cli.store;

import io.manyword.AlterOptions;
import io.manyword.Layout;
import io.manyword.ObjectInfo;
import io.manyword.Store;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.FailureException;
import io.manyword.cli.console.Messages;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Changes an object's layout, size or name while its users go on. */
@Command(
        name = "alter",
        description = "Change an object's fields, size or name. Programs that use it go on, old ones too.",
        footer = {
            "  manyword alter bank.mw orders --add 'venue:text' --default venue=XNAS",
            "  manyword alter bank.mw orders --change 'price:decimal(4)' --dry-run",
            "  manyword alter bank.mw orders --rename qty=shares --remove note",
            "  manyword alter bank.mw accounts --size 2000",
            "  manyword alter bank.mw orders --name orders_2026"
        })
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class AlterCommand extends ObjectCommand {
    private static final long PROGRESS_NANOS = TimeUnit.SECONDS.toNanos(1);

    @Mixin
    private LayoutChanges changes;

    @Option(names = "--size", paramLabel = "N", description = "Enlarge a table or a queue to N rows.")
    private @Nullable Long size;

    @Option(names = "--name", paramLabel = "NEW", description = "Rename the object.")
    private @Nullable String newName;

    @Option(names = "--dry-run", description = "Check the change and every row, and change nothing.")
    private boolean dryRun;

    @Override
    int run() throws IOException {
        if (!changes.areGiven() && size == null && newName == null) {
            throw new BadInputException("Say what to change, as with --add, --layout, --size or --name.");
        }
        Facts report;
        // A signal closes the store, which gives the alter up.
        try (Cleanup cleanup = new Cleanup()) {
            report = alter(cleanup.open(() -> dryRun ? openToRead() : openToWrite(), Store::close));
        } catch (IllegalStateException keptBeingAbandoned) {
            throw new FailureException(String.valueOf(keptBeingAbandoned.getMessage()));
        }
        output.report(report);
        return 0;
    }

    private Facts alter(Store store) {
        AlterOptions options = AlterOptions.defaults().dryRun(dryRun);
        if (newName != null) {
            // First what can be refused without reading a row.
            boolean renames = store.rename(name, newName, options.dryRun(true));
            name = renames ? name : newName;
        }
        ObjectInfo object = object(store);
        Layout layout = object.layout();
        boolean changed = false;
        if (size != null && changes.areGiven()) {
            checkSize(store, size);
        }
        if (changes.areGiven()) {
            if (layout == null) {
                throw new BadInputException(
                        name + " is a " + object.kind() + ", which has no fields. Use only --name.");
            }
            Layout wanted = changes.applyTo(layout);
            changes.absentIn(layout)
                    .forEach(field -> output.progress("There is no field " + Messages.quote(field) + " to remove."));
            changed = store.alter(name, wanted, changes.addTo(options, wanted).onProgress(progress("Altering")));
            if (!changed && !wanted.equals(layout)) {
                output.progress(
                        name + " was altered to this layout before, and further since. To go back, add --revert.");
            }
            layout = changed ? wanted : layout;
        }
        boolean resized = size != null && store.resize(name, size, options.onProgress(progress("Resizing")));
        boolean renamed = newName != null && store.rename(name, newName, options);
        Facts facts = new Facts().with("name", newName == null ? name : newName);
        if (layout != null) {
            facts = facts.with("layout", layout);
        }
        if (size != null) {
            facts = facts.with("size", resized ? size : Long.valueOf(object.shape()));
        }
        return facts.with(dryRun ? "wouldChange" : "changed", changed || resized || renamed);
    }

    /** So that a wrong size does not leave half of the command done. */
    private void checkSize(Store store, long rows) {
        store.resize(name, rows, AlterOptions.defaults().dryRun(true));
    }

    /** Short work stays silent. */
    private DoubleConsumer progress(String work) {
        long[] lastNanos = {System.nanoTime()};
        return share -> {
            if (System.nanoTime() - lastNanos[0] >= PROGRESS_NANOS) {
                lastNanos[0] = System.nanoTime();
                output.progress((dryRun ? "Checking" : work) + " " + name + ": " + (int) (100 * share) + "%");
            }
        };
    }
}
