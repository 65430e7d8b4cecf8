package io.manyword.cli.store;

import picocli.CommandLine.Command;

/** The commands on named consumers. */
@Command(
        name = "consumer",
        description = "List or remove the named consumers of the change feed.",
        subcommands = {ListConsumersCommand.class, RemoveConsumerCommand.class},
        footer = {"  manyword consumer list bank.mw", "  manyword consumer remove bank.mw audit"})
public final class ConsumerCommand {}
