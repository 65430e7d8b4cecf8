package io.manyword.cli.store;

import io.manyword.ObjectInfo;
import io.manyword.Store;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import io.manyword.cli.console.Output;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** A command on one named object of a store. */
@SuppressWarnings("NullAway.Init") // Set by picocli.
abstract class ObjectCommand extends StoreCommand {
    @Parameters(index = "1", paramLabel = "NAME", description = "The object's name.")
    String name;

    @Mixin
    Output output;

    final ObjectInfo object(Store store) {
        return store.objects().stream()
                .filter(object -> object.name().equals(name))
                .findFirst()
                .orElseThrow(this::noSuchObject);
    }

    final BadInputException noSuchObject() {
        return new BadInputException(
                path + " has no object " + Messages.quote(name) + ". The info command lists them.");
    }

    static boolean isTable(Store store, String name) {
        return store.objects().stream()
                .anyMatch(object -> object.name().equals(name) && object.kind().equals("table"));
    }

    static long index(Store store, String name, String text) {
        long index = (Long) Values.parse("long", text);
        long size = store.table(name).size();
        if (index < 0 || index >= size) {
            throw new BadInputException(
                    "The rows of " + name + " are 0 to " + (size - 1) + ", so there is no row " + index + ".");
        }
        return index;
    }
}
