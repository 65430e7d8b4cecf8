package io.manyword.cli.node;

import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.ExitCode;
import io.manyword.replication.Node;
import io.manyword.replication.NodeOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs a node until a signal stops it. */
@Command(
        name = "node",
        description = "Keep a store in step with its copies on other machines, until stopped.",
        sortOptions = false,
        footer = {
            "  manyword node a/bank.mw --id a --directory a \\",
            "      --peers a=127.0.0.1:7001,b=127.0.0.1:7002,c=127.0.0.1:7003"
        })
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class NodeCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(index = "0", paramLabel = "STORE", description = "The store's file. It is created if need be.")
    private Path store;

    @Option(names = "--id", required = true, paramLabel = "ID", description = "This node's name among its peers.")
    private String id;

    @Option(
            names = "--peers",
            required = true,
            paramLabel = "ID=HOST:PORT,...",
            description = "This node and the others. The first members must all give the same list.")
    private String peers;

    @Option(names = "--directory", required = true, paramLabel = "DIR", description = "Where this node keeps its log.")
    private Path directory;

    @Option(
            names = "--journal",
            paramLabel = "DIR",
            description = "The store's journal (default: the one that it has, or a new one in the node's directory).")
    private @Nullable Path journal;

    @Option(
            names = "--bind",
            paramLabel = "HOST",
            description = "Where to listen (default: this node's host in --peers).")
    private @Nullable String bind;

    @Mixin
    private SecurityOptions security;

    @Option(
            names = "--election-millis",
            paramLabel = "N",
            description = "How long a primary may be silent before another takes over (default: 400).")
    private @Nullable Long electionMillis;

    @Option(names = "--log-mib", paramLabel = "N", description = "About the most that the log keeps (default: 256).")
    private @Nullable Integer logMib;

    @Option(
            names = "--backlog-mib",
            paramLabel = "N",
            description = "The unconfirmed commits beyond which a primary's writers wait (default: 64).")
    private @Nullable Integer backlogMib;

    @Option(
            names = "--audit-minutes",
            paramLabel = "N",
            description = "How often replicas compare all their rows with the primary's; 0 for never (default: 60).")
    private @Nullable Integer auditMinutes;

    @Option(names = "--verbose", description = "Show Ratis's own log too.")
    private boolean verbose;

    @Override
    public Integer call() throws IOException, InterruptedException {
        NodeLog.prepareRatis(verbose);
        NodeLog log = new NodeLog(spec.commandLine().getErr());
        try (log;
                Cleanup cleanup = new Cleanup()) {
            NodeOptions options = options();
            Node node = cleanup.open(() -> Node.start(store, options), Node::close);
            System.getLogger("io.manyword")
                    .log(System.Logger.Level.INFO, "Node " + id + ": is listening, beside " + store + ".");
            node.awaitEnd();
            // Only a signal closes it.
            return cleanup.finish(() -> ExitCode.OK);
        } catch (IllegalArgumentException e) {
            throw new BadInputException(String.valueOf(e.getMessage()));
        }
    }

    private NodeOptions options() {
        NodeOptions options = NodeOptions.of(id, peers, directory).security(security.security());
        options = journal == null ? options : options.journal(journal);
        options = bind == null ? options : options.bindHost(bind);
        options = electionMillis == null ? options : options.electionTimeout(Duration.ofMillis(electionMillis));
        options = logMib == null ? options : options.logBytes(logMib.longValue() << 20);
        options = backlogMib == null ? options : options.maxBacklogBytes(backlogMib.longValue() << 20);
        return auditMinutes == null ? options : options.auditInterval(Duration.ofMinutes(auditMinutes));
    }
}
