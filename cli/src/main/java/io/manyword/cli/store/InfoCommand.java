package io.manyword.cli.store;

import io.manyword.ObjectInfo;
import io.manyword.Store;
import io.manyword.StoreStatus;
import io.manyword.cli.console.Output;
import java.io.IOException;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Reports what a store holds and who uses it. */
@Command(
        name = "info",
        description = "Show a store's objects, indexes, consumers, space and clients.",
        footer = "  manyword info bank.mw")
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class InfoCommand extends StoreCommand {
    @Mixin
    private Output output;

    @Override
    int run() throws IOException {
        try (Store store = openToRead()) {
            StoreStatus status = store.status();
            Facts replication = Replication.describe(store);
            Facts facts = new Facts()
                    .with("format", status.formatVersion())
                    .with("fileBytes", status.fileBytes())
                    .with("usedBytes", status.usedBytes())
                    .with("freeBytes", status.freeBytes())
                    .with("viewBytes", status.viewBytes())
                    .with("openViews", status.openViews())
                    .with("clean", status.isClean())
                    .with("journal", Objects.toString(status.journal(), ""))
                    .with("clientSlots", status.clientSlots())
                    .with("maxWrittenRows", status.maxWrittenRows())
                    .with("maxReadRows", status.maxReadRows())
                    .with("objectsLeft", status.objectsLeft())
                    .with(
                            "objects",
                            store.objects().stream().map(InfoCommand::describe).toList())
                    .with("indexes", Indexes.describeAll(store))
                    .with("consumers", ListConsumersCommand.describeAll(store))
                    .with(
                            "clients",
                            Activity.of(store).clients().stream()
                                    .map(Activity.Holder::describe)
                                    .toList());
            output.report(replication == null ? facts : facts.with("replication", replication));
        }
        return 0;
    }

    private static Facts describe(ObjectInfo object) {
        Facts facts = new Facts()
                .with("name", object.name())
                .with("kind", object.kind())
                .with("shape", object.shape())
                .with("layout", Objects.toString(object.layout(), ""));
        object.rows().ifPresent(rows -> facts.with(object.kind().equals("queue") ? "depth" : "rows", rows));
        return facts.with("bytes", object.bytes())
                .with("usedBytes", object.usedBytes())
                .with("freeBytes", object.freeBytes());
    }
}
