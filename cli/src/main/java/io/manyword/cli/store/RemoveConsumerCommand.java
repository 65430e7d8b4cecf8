package io.manyword.cli.store;

import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import io.manyword.cli.console.Output;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Removes one named consumer. */
@Command(
        name = "remove",
        description = "Remove a named consumer, so that the journal is no longer kept for it.",
        footer = "  manyword consumer remove bank.mw audit")
@SuppressWarnings("NullAway.Init") // Set by picocli.
final class RemoveConsumerCommand extends StoreCommand {
    @Parameters(index = "1", paramLabel = "NAME", description = "The consumer's name.")
    private String name;

    @Mixin
    private Output output;

    @Override
    int run() throws IOException {
        output.report(write(store -> {
            if (!store.removeConsumer(name)) {
                throw new BadInputException(
                        path + " has no consumer " + Messages.quote(name) + ". \"manyword consumer list\" shows them.");
            }
            return new Facts().with("removed", name);
        }));
        return 0;
    }
}
