package io.manyword.cli.store;

import java.io.IOException;
import picocli.CommandLine.Command;

/** Removes one object. */
@Command(name = "drop", description = "Remove an object with all its rows.", footer = "  manyword drop bank.mw orders")
public final class DropCommand extends ObjectCommand {
    @Override
    int run() throws IOException {
        if (!write(store -> store.drop(name))) {
            throw noSuchObject();
        }
        output.report(new Facts().with("dropped", name));
        return 0;
    }
}
