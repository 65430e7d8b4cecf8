import io.manyword.Client;
import io.manyword.ManywordException;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Transaction;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** The command line of a small stock exchange, whose processes share one store. */
public final class Exchange {
    private static final String USAGE = """
            Usage: Exchange gateway STORE REQUESTS
                   Exchange matcher STORE
                   Exchange risk STORE
                   Exchange tape STORE
                   Exchange biller STORE
                   Exchange history STORE
                   Exchange fills STORE
                   Exchange account STORE ACCOUNT
                   Exchange replay MESSAGES [--compare STATES] [--leave-out ID]...""";

    private interface Job {
        void run(Market market, Client client) throws InterruptedException;
    }

    private Exchange() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        System.exit(run(arguments, System.out, System.err));
    }

    /** Returns the exit status. */
    public static int run(String[] arguments, PrintStream out, PrintStream errors)
            throws IOException, InterruptedException {
        try {
            if (arguments.length < 2) {
                throw new BadInput(USAGE);
            }
            if (arguments[0].equals("replay")) {
                return replay(arguments, out) ? 0 : 1;
            }
            runOnStore(arguments, out);
            return 0;
        } catch (BadInput | ManywordException e) {
            errors.println(e.getMessage());
            return 2;
        }
    }

    private static void runOnStore(String[] arguments, PrintStream out) throws InterruptedException {
        String command = arguments[0];
        Path path = Path.of(arguments[1]);
        Job job =
                switch (command) {
                    case "gateway" -> (market, client) -> new Gateway(market, Path.of(arguments[2])).run(client);
                    case "matcher" -> (market, client) -> repeat(market, client, new Matcher(market)::step);
                    case "risk" -> (market, client) -> repeat(market, client, new Risk(market)::step);
                    case "tape" -> (market, client) -> market.fills.runTape();
                    case "biller" -> (market, client) -> market.fills.runBiller();
                    case "fills" -> (market, client) -> market.fills.report(client, out);
                    case "history" -> (market, client) -> Reports.history(market, client, out);
                    case "account" ->
                        (market, client) ->
                                Reports.account(market, client, BadInput.parseNumber(arguments[2], "account"), out);
                    default -> throw new BadInput(USAGE);
                };
        if (arguments.length != (Set.of("gateway", "account").contains(command) ? 3 : 2)) {
            throw new BadInput(USAGE);
        }
        if (Set.of("history", "fills", "account").contains(command) && !Files.exists(path)) {
            throw new BadInput(path + " does not exist. Name the store that the gateway was given.");
        }
        try (Store store = Store.open(path, StoreOptions.defaults().journal(Path.of(path + ".journal")));
                Client client = store.connect()) {
            job.run(new Market(store), client);
        }
    }

    private static void repeat(Market market, Client client, Predicate<Transaction> step) throws InterruptedException {
        while (true) {
            market.take(client, step);
        }
    }

    /** False if the states differ from the exchange's. */
    private static boolean replay(String[] arguments, PrintStream out) throws IOException {
        Set<Long> leftOut = new HashSet<>();
        List<Lobster.State> published = null;
        if (arguments.length % 2 != 0) {
            throw new BadInput(USAGE);
        }
        for (int i = 2; i < arguments.length; i += 2) {
            switch (arguments[i]) {
                case "--leave-out" -> leftOut.add(BadInput.parseNumber(arguments[i + 1], "id to leave out"));
                case "--compare" -> published = Lobster.readStates(Path.of(arguments[i + 1]));
                default -> throw new BadInput(USAGE);
            }
        }
        List<Lobster.State> states = new Replay(Path.of(arguments[1]), leftOut).run();
        if (published != null) {
            return Replay.compare(states, published, out);
        }
        states.forEach(out::println);
        return true;
    }
}
