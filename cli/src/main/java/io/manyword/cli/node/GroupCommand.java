package io.manyword.cli.node;

import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.ExitCode;
import io.manyword.cli.console.Output;
import io.manyword.replication.Group;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The commands on a group of nodes. */
@Command(
        name = "group",
        description = "Show or change a group of nodes.",
        subcommands = {
            GroupCommand.Status.class,
            GroupCommand.Add.class,
            GroupCommand.Remove.class,
            GroupCommand.HandOver.class,
            GroupCommand.Audit.class,
            GroupCommand.Detach.class
        },
        footer = {
            "  manyword group status --peers 127.0.0.1:7001",
            "  manyword group hand-over b --peers 127.0.0.1:7001"
        })
public final class GroupCommand {
    /** A command that reaches the group through the network. */
    @SuppressWarnings("NullAway.Init") // Set by picocli.
    abstract static class Remote implements Callable<Integer> {
        @Option(
                names = "--peers",
                required = true,
                paramLabel = "HOST:PORT,...",
                description = "One or more members, with or without their ids.")
        private String peers;

        @Mixin
        private SecurityOptions security;

        @Mixin
        private Output output;

        /** Does the work, and returns what to print. */
        abstract MembersReport run(Group group);

        @Override
        public final Integer call() throws IOException {
            NodeLog.prepareRatis(false);
            try {
                MembersReport report = run(Group.at(peers, security.security()));
                output.report(report);
                return report.isHealthy() ? ExitCode.OK : ExitCode.FAILED;
            } catch (IllegalArgumentException e) {
                throw new BadInputException(String.valueOf(e.getMessage()));
            }
        }
    }

    @Command(
            name = "status",
            description = "Show each member's role, term and lag. It fails if there is no primary.",
            footer = "  manyword group status --peers 127.0.0.1:7001,127.0.0.1:7002")
    static final class Status extends Remote {
        @Override
        MembersReport run(Group group) {
            return new MembersReport(group.members(), Map.of(), true);
        }
    }

    @Command(
            name = "add",
            description = "Add a node that has been started, and wait until it has the data.",
            footer = "  manyword group add d=127.0.0.1:7004 --peers 127.0.0.1:7001")
    @SuppressWarnings("NullAway.Init") // Set by picocli.
    static final class Add extends Remote {
        @Parameters(
                index = "0",
                paramLabel = "ID=HOST:PORT",
                description = "The new member, or one that is to get a vote.")
        private String member;

        @Option(names = "--non-voting", description = "It only serves readers, and never becomes the primary.")
        private boolean nonVoting;

        @Override
        MembersReport run(Group group) {
            group.add(member, !nonVoting);
            return MembersReport.after(group);
        }
    }

    @Command(
            name = "remove",
            description = "Remove a member, whether or not it is running.",
            footer = "  manyword group remove c --peers 127.0.0.1:7001")
    @SuppressWarnings("NullAway.Init") // Set by picocli.
    static final class Remove extends Remote {
        @Parameters(index = "0", paramLabel = "ID", description = "The member.")
        private String id;

        @Override
        MembersReport run(Group group) {
            group.remove(id);
            return MembersReport.after(group);
        }
    }

    @Command(
            name = "hand-over",
            description = "Make another member the primary, without undoing any commit.",
            footer = "  manyword group hand-over b --peers 127.0.0.1:7001")
    @SuppressWarnings("NullAway.Init") // Set by picocli.
    static final class HandOver extends Remote {
        @Parameters(index = "0", paramLabel = "ID", description = "The next primary.")
        private String id;

        @Override
        MembersReport run(Group group) {
            group.handOver(id);
            return MembersReport.after(group);
        }
    }

    @Command(
            name = "audit",
            description = "Compare all rows of each replica with the primary's. It fails unless all are the same.",
            footer = "  manyword group audit --peers 127.0.0.1:7001")
    static final class Audit extends Remote {
        @Override
        MembersReport run(Group group) {
            Map<String, Group.Verdict> verdicts = group.audit();
            return new MembersReport(group.members(), verdicts, false);
        }
    }

    @Command(
            name = "detach",
            description = "Take a store whose node is stopped out of its group, so that it can be written.",
            footer = "  manyword group detach c/bank.mw")
    @SuppressWarnings("NullAway.Init") // Set by picocli.
    static final class Detach implements Callable<Integer> {
        @Parameters(index = "0", paramLabel = "STORE", description = "The store's file.")
        private Path store;

        @Spec
        private CommandSpec spec;

        @Override
        public Integer call() throws IOException {
            if (Files.notExists(store)) {
                throw new BadInputException("There is no store at " + store + ". Check the path.");
            }
            boolean wasMember = Cleanup.finishing(() -> io.manyword.replication.Node.detach(store));
            spec.commandLine().getErr().println(store + (wasMember ? " has left its group." : " is in no group."));
            return ExitCode.OK;
        }
    }
}
