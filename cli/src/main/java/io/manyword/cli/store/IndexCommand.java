package io.manyword.cli.store;

import picocli.CommandLine.Command;

/** The commands on indexes. */
@Command(
        name = "index",
        description = "Create, list or drop the ordered indexes of keyed tables.",
        subcommands = {CreateIndexCommand.class, ListIndexesCommand.class, DropIndexCommand.class},
        footer = {
            "  manyword index create book.mw orders by_price 'side, price desc'",
            "  manyword index list book.mw",
            "  manyword index drop book.mw orders by_price"
        })
public final class IndexCommand {}
