package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.ObjectInfo;
import io.manyword.Store;
import io.manyword.cli.console.BadInputException;
import java.io.IOException;
import picocli.CommandLine.Command;

/** Empties one object. */
@Command(
        name = "clear",
        description = "Remove all rows of a keyed table or a queue at once. Programs that use it go on.",
        footer = "  manyword clear bank.mw orders")
public final class ClearCommand extends ObjectCommand {
    @Override
    int run() throws IOException {
        output.report(write(this::clear));
        return 0;
    }

    private Facts clear(Store store) {
        ObjectInfo object = object(store);
        try (Client client = store.connect()) {
            switch (object.kind()) {
                case "keyed table" -> store.keyedTable(name).clear(client);
                case "queue" -> store.queue(name).clear(client);
                default ->
                    throw new BadInputException(name + " is a " + object.kind()
                            + ", and only a keyed table or a queue can be cleared. Drop it and create it again.");
            }
        }
        return new Facts().with("cleared", name);
    }
}
