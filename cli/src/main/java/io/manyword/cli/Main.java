package io.manyword.cli;

import io.manyword.ManywordException;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.ExitCode;
import io.manyword.cli.console.FailureException;
import io.manyword.cli.console.LibraryMessages;
import io.manyword.cli.console.Terminal;
import io.manyword.cli.console.Warnings;
import io.manyword.cli.demo.DemoCommand;
import io.manyword.cli.node.GroupCommand;
import io.manyword.cli.node.NodeCommand;
import io.manyword.cli.store.AlterCommand;
import io.manyword.cli.store.ClearCommand;
import io.manyword.cli.store.ConsumerCommand;
import io.manyword.cli.store.CreateCommand;
import io.manyword.cli.store.DropCommand;
import io.manyword.cli.store.ExportCommand;
import io.manyword.cli.store.GetCommand;
import io.manyword.cli.store.ImportCommand;
import io.manyword.cli.store.IndexCommand;
import io.manyword.cli.store.InfoCommand;
import io.manyword.cli.store.LimitsCommand;
import io.manyword.cli.store.PutCommand;
import io.manyword.cli.store.RecoverCommand;
import io.manyword.cli.store.RemoveCommand;
import io.manyword.cli.store.RestoreCommand;
import io.manyword.cli.store.ScanCommand;
import io.manyword.cli.store.SnapshotCommand;
import io.manyword.cli.store.TopCommand;
import io.manyword.cli.store.VerifyCommand;
import io.manyword.cli.store.WatchCommand;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs a subcommand, and turns whatever goes wrong into a message and an exit code. */
@Command(
        subcommands = {
            DemoCommand.class,
            ImportCommand.class,
            ExportCommand.class,
            ScanCommand.class,
            InfoCommand.class,
            TopCommand.class,
            WatchCommand.class,
            GetCommand.class,
            PutCommand.class,
            RemoveCommand.class,
            CreateCommand.class,
            AlterCommand.class,
            ClearCommand.class,
            DropCommand.class,
            IndexCommand.class,
            ConsumerCommand.class,
            LimitsCommand.class,
            VerifyCommand.class,
            SnapshotCommand.class,
            RestoreCommand.class,
            RecoverCommand.class,
            NodeCommand.class,
            GroupCommand.class,
            AutoComplete.GenerateCompletion.class
        })
public final class Main extends Root {
    private Main() {}

    public static void main(String[] arguments) {
        System.exit(run(new FileOutputStream(FileDescriptor.out), new FileOutputStream(FileDescriptor.err), arguments));
    }

    static int run(OutputStream standardOutput, OutputStream standardError, String... arguments) {
        PrintWriter out = Terminal.writer(standardOutput);
        PrintWriter err = Terminal.writer(standardError);
        CommandLine command = commandFor(arguments)
                .setOut(out)
                .setErr(err)
                .setColorScheme(Help.defaultColorScheme(Help.Ansi.OFF))
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((mistake, given) -> explainUsage(mistake, err))
                .setExecutionExceptionHandler((failure, failed, parsed) -> explain(failure, err));
        if (arguments.length == 0) {
            command.usage(err);
            return ExitCode.BAD_INPUT;
        }
        // Made beforehand, since the heap may still be full when it is needed.
        byte[] outOfMemory = "manyword: Out of memory. Give Java more, as in JDK_JAVA_OPTIONS=-Xmx2g.\n"
                .getBytes(StandardCharsets.US_ASCII);
        PrintStream rawError = new PrintStream(standardError, true, StandardCharsets.US_ASCII);
        Warnings warnings = Warnings.showOn(err);
        try (warnings) {
            int code = command.execute(arguments);
            return out.checkError() ? complain(err, "Cannot write to standard output.", ExitCode.FAILED) : code;
        } catch (OutOfMemoryError e) {
            rawError.write(outOfMemory, 0, outOfMemory.length);
            return ExitCode.FAILED;
        }
    }

    /** Reading every subcommand's options takes longer than most commands do, so it reads only the one that is named. */
    private static CommandLine commandFor(String... arguments) {
        return Arrays.stream(Main.class.getAnnotation(Command.class).subcommands())
                .filter(type -> arguments.length > 0
                        && type.getAnnotation(Command.class).name().equals(arguments[0]))
                .filter(type -> type != AutoComplete.GenerateCompletion.class)
                .findFirst()
                .map(type -> new CommandLine(new Root()).addSubcommand(type))
                .orElseGet(() -> new CommandLine(new Main()));
    }

    private static int explainUsage(ParameterException mistake, PrintWriter err) {
        complain(err, String.valueOf(mistake.getMessage()).replaceFirst("^Error: ", ""), ExitCode.BAD_INPUT);
        UnmatchedArgumentException.printSuggestions(mistake, err);
        err.println("See '" + mistake.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
        return ExitCode.BAD_INPUT;
    }

    private static int explain(Exception failure, PrintWriter err) {
        String message = LibraryMessages.forCommandLine(String.valueOf(failure.getMessage()));
        if (failure instanceof BadInputException) {
            return complain(err, message, ExitCode.BAD_INPUT);
        }
        if (failure instanceof FailureException
                || failure instanceof ManywordException
                || failure instanceof IOException
                || failure instanceof UncheckedIOException) {
            return complain(err, message, ExitCode.FAILED);
        }
        err.println("manyword: This is a bug in Manyword. Please report it with these lines:");
        failure.printStackTrace(err);
        return ExitCode.FAILED;
    }

    private static int complain(PrintWriter err, String message, int code) {
        err.println("manyword: " + Terminal.oneLine(message));
        return code;
    }
}
