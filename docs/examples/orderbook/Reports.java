import io.manyword.Client;
import io.manyword.Row;
import java.io.PrintStream;

/** Prints what is in the store, while the other processes go on. */
final class Reports {
    private Reports() {}

    /** Waits until the requests that were sent have been dealt with. */
    static void history(Market market, Client client, PrintStream out) throws InterruptedException {
        market.take(client, tx -> tx.peek(market.requests) == null && tx.peek(market.events) == null);
        long count = client.computeLong(tx -> market.get(tx, Market.Progress.RECORDED));
        for (long number = 1; number <= count; number++) {
            out.println(describe(market.history.get(client, number)));
        }
    }

    static void account(Market market, Client client, long account, PrintStream out) {
        Row balance = market.accounts.get(client, account);
        if (balance == null) {
            throw new BadInput("The matcher has seen no order of account " + account + ". Check the number.");
        }
        out.println("position " + balance.get(Market.POSITION) + ", cash " + balance.get(Market.CASH)
                + (balance.get(Market.SUSPENDED_AFTER) == 0 ? "" : ", suspended"));
        for (Book.Order order : market.book.allOf(client, account)) {
            out.println("order " + order.id() + ": " + terms(order.side(), order.shares(), order.price()));
        }
    }

    private static String describe(Row event) {
        String kind = event.get(Market.KIND);
        String start = kind + " " + event.get(Market.ID) + " of account " + event.get(Market.ACCOUNT);
        String terms = terms(event.get(Market.SIDE), event.get(Market.SHARES), event.get(Market.PRICE));
        return switch (kind) {
            case "all-cancelled" -> start;
            case "not-found" -> start + ": order " + event.get(Market.OTHER);
            case "traded" -> start + ": " + terms + " with " + event.get(Market.OTHER);
            default -> start + ": " + terms;
        };
    }

    private static String terms(long side, long shares, long price) {
        return (side == Book.BUY ? "buy " : "sell ") + shares + " at " + price;
    }
}
