import io.manyword.Client;
import io.manyword.Store;
import io.manyword.Transaction;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.stream.Stream;

/** Applies a LOBSTER message file to a {@link Book}. The exchange has done the matching, so each message names its order. */
final class Replay {
    private final Path file;
    private final List<Lobster.Message> messages;

    Replay(Path file, Set<Long> leftOut) {
        this.file = file;
        messages = Lobster.readMessages(file);
        Set<Long> unseen = new HashSet<>(leftOut);
        messages.stream()
                .filter(message -> message.order() != null)
                .forEach(message -> unseen.remove(message.order().id()));
        if (!unseen.isEmpty()) {
            throw new BadInput(file + " has no order " + unseen.iterator().next() + " to leave out. Check the id.");
        }
        messages.removeIf(message ->
                message.order() != null && leftOut.contains(message.order().id()));
    }

    /** The states of the top of the book, without consecutive repeats. The store is a temporary one. */
    List<Lobster.State> run() throws IOException {
        Path directory = Files.createTempDirectory("orderbook");
        try (Store store = Store.open(directory.resolve("replay.mw"));
                Client client = store.connect()) {
            return run(new Book(store), client);
        } finally {
            try (Stream<Path> files = Files.walk(directory)) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(path -> path.toFile().delete());
            }
        }
    }

    /** Prints the result, and returns whether the states are those in the exchange's file. */
    static boolean compare(List<Lobster.State> replayed, List<Lobster.State> published, PrintStream out) {
        List<Lobster.State> expected = new ArrayList<>();
        published.forEach(state -> addIfNew(expected, state));
        int equal = 0;
        while (equal < Math.min(replayed.size(), expected.size())
                && replayed.get(equal).equals(expected.get(equal))) {
            equal++;
        }
        if (replayed.equals(expected)) {
            out.println("All " + equal + " states of the top of the book are equal.");
            return true;
        }
        out.println("The first " + equal + " of the exchange's " + expected.size() + " states are equal."
                + " Then the replay has " + show(replayed, equal) + " and the exchange has " + show(expected, equal)
                + ".");
        return false;
    }

    private List<Lobster.State> run(Book book, Client client) {
        NavigableMap<Long, Book.Order> earlier = Lobster.earlierOrders(messages);
        List<Lobster.State> states = new ArrayList<>();
        for (Lobster.Message message : messages) {
            if (message.order() != null) {
                // Ids rise with time, so an earlier order was there by the first add with a greater id.
                long id = message.order().id();
                Map<Long, Book.Order> due =
                        message.type() == Lobster.ADD ? earlier.headMap(id) : earlier.subMap(id, true, id, true);
                due.values().forEach(order -> client.transact(book::add, order));
                due.clear();
                client.transact(tx -> apply(tx, book, message));
            }
            addIfNew(states, new Lobster.State(book.top(client, Book.SELL), book.top(client, Book.BUY)));
        }
        return states;
    }

    private void apply(Transaction tx, Book book, Lobster.Message message) {
        Book.Order named = message.order();
        Book.Order resting = book.find(tx, named.id());
        if (message.type() == Lobster.ADD) {
            if (resting != null) {
                throw misfit(message, "is already in the book");
            }
            book.add(tx, named);
        } else if (resting == null) {
            throw misfit(message, "is not in the book");
        } else if (resting.side() != named.side() || resting.price() != named.price()) {
            throw misfit(message, "has side " + resting.side() + " and price " + resting.price() + " in the book");
        } else if (resting.shares() < named.shares()) {
            throw misfit(message, "has only " + resting.shares() + " shares left");
        } else {
            book.reduce(tx, resting, message.type() == Lobster.DELETE ? resting.shares() : named.shares());
        }
    }

    private BadInput misfit(Lobster.Message message, String fact) {
        long id = message.order().id();
        return new BadInput(file + ", line " + message.line() + ": order " + id + " " + fact
                + ". Check that the lines are in their original order, or add --leave-out " + id + ".");
    }

    private static void addIfNew(List<Lobster.State> states, Lobster.State state) {
        if (states.isEmpty() || !states.get(states.size() - 1).equals(state)) {
            states.add(state);
        }
    }

    private static String show(List<Lobster.State> states, int index) {
        return index < states.size() ? states.get(index).toString() : "no more";
    }
}
