package io.manyword.cli.demo;

import io.manyword.Store;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.ExitCode;
import io.manyword.cli.console.Messages;
import io.manyword.cli.console.Output;
import io.manyword.cli.console.OutputFile;
import io.manyword.cli.delimited.DelimitedFile;
import io.manyword.cli.delimited.ReadingOptions;
import io.manyword.cli.delimited.SpreadsheetWriter;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code manyword demo}. */
@Command(
        name = "demo",
        description = {
            "Move money between accounts in worker JVMs, kill and pause them as they run, and audit the result.",
            "The payments are random, or come from a CSV file. Every party starts at zero.%n"
        },
        customSynopsis = {
            "manyword demo [--seconds=N] [--workers=N] [--nodes=N] [--json]",
            "       manyword demo --input=FILE --from=COLUMN --to=COLUMN --amount=COLUMN",
            "                     [--repeat=N] [--balances=OUT.csv] [OPTION...]"
        },
        sortOptions = false,
        footer = {
            "  manyword demo",
            "  manyword demo --nodes 3",
            "  manyword demo --input orders.csv --from payer --to payee --amount total \\",
            "      --repeat 1000 --balances out.csv"
        })
public final class DemoCommand implements Callable<Integer> {
    private static final List<String> OPTIONS_WITHOUT_INPUT = List.of("--seconds", "--workers", "--nodes", "--json");

    @Spec
    @SuppressWarnings("NullAway.Init") // Set by picocli.
    private CommandSpec spec;

    @Option(names = "--seconds", paramLabel = "N", description = "How long to make random payments (default: 6).")
    private int seconds = 6;

    @Option(names = "--workers", paramLabel = "N", description = "How many worker JVMs, from 2 to 32 (default: 4).")
    private int workers = 4;

    @Option(
            names = "--nodes",
            paramLabel = "N",
            description = "Replicate the store on 3 to 7 local nodes, and kill the primary's node and workers.")
    private @Nullable Integer nodes;

    @Option(names = "--input", paramLabel = "FILE", description = "A CSV file with a header and a payment in each row.")
    private @Nullable Path input;

    @Option(names = "--from", paramLabel = "COLUMN", description = "The column that names the payer.")
    private @Nullable String from;

    @Option(names = "--to", paramLabel = "COLUMN", description = "The column that names the payee.")
    private @Nullable String to;

    @Option(names = "--amount", paramLabel = "COLUMN", description = "The column with the amount.")
    private @Nullable String amount;

    @Option(names = "--repeat", paramLabel = "N", description = "How often to apply each payment (default: 1).")
    private long repeat = 1;

    @Option(names = "--balances", paramLabel = "OUT.csv", description = "Write each party's final balance here.")
    private @Nullable Path balances;

    @Mixin
    private ReadingOptions reading = new ReadingOptions();

    @Mixin
    private Output output = new Output();

    @Override
    public Integer call() throws IOException {
        checkOptions();
        try (Cleanup cleanup = new Cleanup()) {
            DemoReport report = input == null ? runRandom(cleanup) : runFile(input, cleanup);
            return report.audit().passed() ? ExitCode.OK : ExitCode.FAILED;
        }
    }

    private void checkOptions() {
        checkRange("--seconds", seconds, 1, 86_400);
        checkRange("--workers", workers, 2, 32);
        if (nodes != null) {
            checkRange("--nodes", nodes, 3, 7);
        }
        checkRange("--repeat", repeat, 1, 1_000_000_000);
        for (OptionSpec given : spec.commandLine().getParseResult().matchedOptions()) {
            String name = given.longestName();
            if (input == null && !OPTIONS_WITHOUT_INPUT.contains(name)) {
                throw new BadInputException(name + " applies to a file of payments. Name the file with --input.");
            }
            if (input != null && name.equals("--seconds")) {
                throw new BadInputException("--seconds applies to random payments. With --input, use --repeat.");
            }
        }
    }

    private DemoReport runRandom(Cleanup cleanup) throws IOException {
        Payments payments = new RandomPayments(ThreadLocalRandom.current().nextLong());
        return run(payments, new TimedPace(payments.count(), Duration.ofSeconds(seconds)), cleanup);
    }

    private DemoReport runFile(Path path, Cleanup cleanup) throws IOException {
        if (from == null || to == null || amount == null) {
            throw new BadInputException("--input needs --from, --to and --amount, each with the name of a column.");
        }
        DelimitedFile file = DelimitedFile.open(path, List.of(from, to, amount), reading);
        OutputFile target = balances == null ? null : OutputFile.checked(balances, path, cleanup);
        output.progress("Reading " + path + " (" + file.describe() + ")");
        Payments payments = new FilePayments(file, file.column(from), file.column(to), file.column(amount), repeat);
        LookAlikes.among(payments.parties()).ifPresent(output::progress);

        DemoReport report = run(payments, new CountedPace(payments.count() * repeat), cleanup);
        if (target != null && report.audit().passed()) {
            target.write(out -> writeBalances(report.audit(), out), cleanup);
            output.progress("Wrote the balances to " + balances);
        } else if (target != null) {
            output.progress(balances + " was not written, because the audit failed.");
        }
        return report;
    }

    private DemoReport run(Payments payments, Pace pace, Cleanup cleanup) throws IOException {
        Scratch scratch = cleanup.open(Scratch::create);
        if (nodes != null) {
            return runOnNodes(nodes, scratch, payments, pace, cleanup);
        }
        try (Store store = cleanup.finish(() -> Store.open(scratch.store()))) {
            Ledger ledger = Ledger.create(store, payments, workers);
            output.progress("Starting " + workers + " worker JVMs on "
                    + Messages.count(payments.parties().size(), "account"));
            Crew crew = new Crew(scratch, ledger, cleanup);
            payments.forEach(ledger::record);

            Ticker ticker = new Ticker(output::progress);
            Ordeal ordeal = new Ordeal(ledger, crew, pace, ticker, cleanup);
            List<Fault> faults = ordeal.run();
            double elapsed = ticker.seconds();

            long repeats = input == null ? ordeal.released() / payments.count() : repeat;
            Audit audit = Audit.of(ledger, payments, repeats);
            DemoReport report = new DemoReport(ledger.applied(), repeats, workers, elapsed, faults, audit);
            output.report(report);
            return report;
        }
    }

    private DemoReport runOnNodes(int count, Scratch scratch, Payments payments, Pace pace, Cleanup cleanup)
            throws IOException {
        output.progress("Starting " + count + " node JVMs, and " + workers + " worker JVMs on "
                + Messages.count(payments.parties().size(), "account"));
        Nodes group = new Nodes(scratch, count, cleanup);
        GroupOrdeal.prepare(group, payments, workers);
        Ticker ticker = new Ticker(output::progress);
        GroupOrdeal ordeal = new GroupOrdeal(scratch, group, pace, ticker, cleanup, output::progress);
        long applied = ordeal.run();
        double elapsed = ticker.seconds();
        long repeats = input == null ? applied / payments.count() : repeat;
        DemoReport report = new DemoReport(
                applied, repeats, workers, elapsed, ordeal.faults, ordeal.auditEveryStore(payments, repeats));
        output.report(new GroupReport(count, ordeal.failovers, report));
        return report;
    }

    private static void writeBalances(Audit audit, Writer out) throws IOException {
        SpreadsheetWriter csv = new SpreadsheetWriter(out);
        csv.text("name").text("balance").endRow();
        for (Audit.Balance balance : audit.balances()) {
            csv.text(balance.name()).number(balance.amount()).endRow();
        }
    }

    private static void checkRange(String option, long value, long min, long max) {
        if (value < min || value > max) {
            throw new BadInputException(
                    option + " must be from " + min + " to " + Messages.number(max) + ", but is " + value + ".");
        }
    }
}
