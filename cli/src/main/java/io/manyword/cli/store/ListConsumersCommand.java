package io.manyword.cli.store;

import io.manyword.ConsumerInfo;
import io.manyword.Store;
import io.manyword.cli.console.Output;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Lists named consumers. */
@Command(
        name = "list",
        description = "List the named consumers, with their position and lag.",
        footer = "  manyword consumer list bank.mw")
@SuppressWarnings("NullAway.Init") // Set by picocli.
final class ListConsumersCommand extends StoreCommand {
    @Mixin
    private Output output;

    static List<Facts> describeAll(Store store) {
        return store.consumers().stream().map(ListConsumersCommand::describe).toList();
    }

    @Override
    int run() throws IOException {
        try (Store store = openToRead()) {
            output.report(new Facts().with("consumers", describeAll(store)));
        }
        return 0;
    }

    private static Facts describe(ConsumerInfo consumer) {
        Facts facts = new Facts().with("name", consumer.name()).with("position", consumer.position());
        return (consumer.isLost() ? facts.with("lost", true) : facts.with("lagBytes", consumer.lagBytes()))
                .with("keepBytes", consumer.keepBytes())
                .with("only", String.join(", ", consumer.objects()));
    }
}
