package io.manyword.cli.store;

import io.manyword.Change;
import io.manyword.ChangeFeed;
import io.manyword.FeedMark;
import io.manyword.FeedOptions;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints every commit from the change feed, or one row whenever a look finds it changed. */
@Command(
        name = "watch",
        description = "Print the change feed of a store with a journal, or a row whenever it has changed.",
        footer = {
            "  manyword watch bank.mw",
            "  manyword watch bank.mw orders --from 0 --json",
            "  manyword watch bank.mw --before-durable",
            "  manyword watch bank.mw orders 7"
        })
public final class WatchCommand extends RepeatingCommand {
    /** How many commits a look prints beyond the durable ones. */
    private static final int EARLY_COMMITS_IN_A_LOOK = 10_000;

    @Parameters(index = "1", arity = "0..1", paramLabel = "NAME", description = "Only this object.")
    private @Nullable String name;

    @Parameters(
            index = "2",
            arity = "0..1",
            paramLabel = "KEY",
            description = "Only the row with this key or number. It needs no journal.")
    private @Nullable String key;

    @Option(
            names = "--from",
            paramLabel = "POSITION",
            description = "Start the feed after the commit that was printed with this position or mark. Default: now.")
    private @Nullable String from;

    @Option(
            names = "--before-durable",
            description =
                    "Print each commit at once, with a mark in place of its position. A power cut may take it back.")
    private boolean early;

    private String shown = "";

    @Override
    int run() throws IOException {
        try (Store store = openToRead()) {
            if (name != null && key != null) {
                watchRow(store, name, key);
            } else {
                watchFeed(store);
            }
        }
        return 0;
    }

    private void watchRow(Store store, String object, String rowKey) throws IOException {
        if (from != null || early) {
            throw new BadInputException((early ? "--before-durable" : "--from")
                    + " is for the change feed. Leave out either it or the key.");
        }
        repeat(false, () -> {
            Row row = GetCommand.read(store, object, rowKey);
            Facts facts = row == null ? new Facts().with("absent", true) : GetCommand.describe(row);
            if (!facts.toString().equals(shown)) {
                shown = facts.toString();
                output.report(facts);
            }
        });
    }

    private void watchFeed(Store store) throws IOException {
        if (!store.hasJournal()) {
            throw new BadInputException(path + " has no journal, which the change feed needs. Start one in an empty"
                    + " directory with \"manyword recover --journal\", or watch one row by giving NAME and KEY.");
        }
        if (name != null
                && store.objects().stream().noneMatch(object -> object.name().equals(name))) {
            throw new BadInputException(
                    path + " has no object " + Messages.quote(name) + ". The info command lists them.");
        }
        try (ChangeFeed feed = store.changes(options())) {
            output.progress("Watching from " + (early ? "mark " + feed.mark() : "position " + feed.position()));
            IdleStrategy idle = new BackoffIdleStrategy();
            Rest rest = early ? millis -> feed.await(Duration.ofMillis(millis), idle) : Thread::sleep;
            repeat(false, rest, () -> print(store.journalPosition(), feed));
        }
    }

    private FeedOptions options() {
        FeedOptions options = early ? FeedOptions.defaults().beforeDurable() : FeedOptions.defaults();
        options = name == null ? options : options.only(name);
        if (from == null) {
            return options;
        }
        if (from.contains(":")) {
            return options.from(FeedMark.parse(from));
        }
        try {
            return options.from(Long.parseLong(from));
        } catch (NumberFormatException e) {
            throw new BadInputException(
                    "--from takes a position or a mark that watch has printed, not " + Messages.quote(from) + ".");
        }
    }

    /** The end is fixed beforehand, so that a look ends even if writers are faster than the output. */
    private void print(long durable, ChangeFeed feed) throws IOException {
        int beyond = early ? EARLY_COMMITS_IN_A_LOOK : 0;
        while ((feed.position() < durable || beyond-- > 0) && !output.isBroken()) {
            List<Change> changes = feed.poll();
            if (changes.isEmpty()) {
                return;
            }
            output.report(new CommitReport(feed.position(), early ? feed.mark() : null, changes));
        }
    }
}
