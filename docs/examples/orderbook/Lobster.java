import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The files of LOBSTER, which publishes NASDAQ's order books as a file of messages and a file of states. */
final class Lobster {
    static final int ADD = 1;
    static final int DELETE = 3;

    /** The types after it are hidden executions, auctions and halts, which change no visible order. */
    private static final int EXECUTE = 4;

    private static final int LAST_TYPE = 7;
    private static final long MAX_SHARES = 1_000_000_000;
    private static final long NO_PRICE = 9_999_999_999L;
    private static final Pattern TIME = Pattern.compile("\\d+([.,]\\d+)?");

    /** The order's shares are those that the message adds or takes off. It is null if the book does not change. */
    record Message(long line, int type, Book.Order order) {}

    /** The top of the book. */
    record State(Book.Level ask, Book.Level bid) {
        State {
            ask = ask == null ? new Book.Level(NO_PRICE, 0) : ask;
            bid = bid == null ? new Book.Level(-NO_PRICE, 0) : bid;
        }

        @Override
        public String toString() {
            return ask.price() + "," + ask.shares() + "," + bid.price() + "," + bid.shares();
        }
    }

    private Lobster() {}

    static List<Message> readMessages(Path file) {
        return CsvLine.readAll(file, Lobster::parseMessage);
    }

    /** Only the best level of each line is read. */
    static List<State> readStates(Path file) {
        return CsvLine.readAll(file, line -> {
            line.checkColumns(4, Integer.MAX_VALUE, "ASK,SHARES,BID,SHARES");
            return new State(parseLevel(line, 0), parseLevel(line, 2));
        });
    }

    /** The orders, by id, that are reduced but never added. Each is taken to have had the sum of its reductions. */
    static NavigableMap<Long, Book.Order> earlierOrders(List<Message> messages) {
        Set<Long> added = new HashSet<>();
        NavigableMap<Long, Book.Order> earlier = new TreeMap<>();
        for (Message message : messages) {
            if (message.type() == ADD) {
                added.add(message.order().id());
            } else if (message.order() != null) {
                earlier.merge(
                        message.order().id(),
                        message.order(),
                        (sum, part) -> new Book.Order(
                                sum.id(), sum.account(), sum.side(), sum.price(), sum.shares() + part.shares()));
            }
        }
        earlier.keySet().removeAll(added);
        return earlier;
    }

    private static Message parseMessage(CsvLine line) {
        // Some files name the market maker in a seventh column.
        line.checkColumns(6, 7, "TIME,TYPE,ID,SHARES,PRICE,SIDE");
        if (!TIME.matcher(line.text(0)).matches()) {
            throw line.error("the time in column 1 must be in seconds after midnight, not " + line.quote(0)
                    + ". Correct it, or put # before a heading.");
        }
        int type = (int) line.number(1, "type", ADD, LAST_TYPE);
        if (type > EXECUTE) {
            return new Message(line.number(), type, null);
        }
        long id = line.number(2, "order id", 0, Long.MAX_VALUE);
        long shares = line.number(3, "number of shares", 1, MAX_SHARES);
        long price = line.number(4, "price in ten-thousandths of a dollar", 1, NO_PRICE - 1);
        long side = line.number(5, "side", Book.SELL, Book.BUY);
        if (side == 0) {
            throw line.error("the side in column 6 is 0. Write 1 for a buy and -1 for a sell.");
        }
        return new Message(line.number(), type, new Book.Order(id, 0, side, price, shares));
    }

    private static Book.Level parseLevel(CsvLine line, int column) {
        return new Book.Level(
                line.number(column, "price", -NO_PRICE, NO_PRICE),
                line.number(column + 1, "number of shares", 0, Long.MAX_VALUE));
    }
}
