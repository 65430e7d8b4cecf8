import io.manyword.Row;
import io.manyword.Transaction;

/**
 * Matches orders by price and then by time.
 *
 * <p>One request can touch any number of resting orders, and the queue of events may fill on the way. So a step
 * deals with one resting order and reports one event, and the request stays at the head of its queue until it is finished.
 * No later request can overtake it, and a matcher that is started after a kill goes on in the middle of it.
 */
final class Matcher {
    /** The most shares that an account may be long or short. */
    private static final long POSITION_LIMIT = 10_000;

    private final Market market;
    private final Book book;

    Matcher(Market market) {
        this.market = market;
        book = market.book;
    }

    /** False if there is no request, or no room for an event. */
    boolean step(Transaction tx) {
        Row request = tx.peek(market.requests);
        Row event = request == null ? null : tx.offer(market.events);
        if (event == null) {
            return false;
        }
        market.add(tx, Market.Progress.REPORTED, 1);
        boolean finished =
                switch (request.get(Market.KIND)) {
                    case "order" -> match(tx, remainderOf(tx, request), event);
                    case "cancel" -> cancel(tx, request, event);
                    default -> cancelOldest(tx, request, event);
                };
        if (finished) {
            tx.poll(market.requests);
            market.set(tx, Market.Progress.TRADED, 0);
        }
        return true;
    }

    /** Returns whether the incoming order is finished. */
    private boolean match(Transaction tx, Book.Order incoming, Row event) {
        Book.Order resting = book.best(tx, -incoming.side());
        boolean crosses = resting != null && (incoming.price() - resting.price()) * incoming.side() >= 0;
        long shares = crosses ? Math.min(incoming.shares(), resting.shares()) : 0;
        if (!mayTrade(tx, incoming, shares)) {
            describe(event, "refused", incoming);
            return true;
        }
        if (!crosses) {
            book.add(tx, incoming);
            describe(event, "rested", incoming);
            return true;
        }
        if (resting.account() == incoming.account() || !mayTrade(tx, resting, shares)) {
            book.remove(tx, resting);
            describe(event, "pulled", resting);
            return false;
        }
        book.reduce(tx, resting, shares);
        market.account(tx, incoming.account()).add(Market.POSITION, incoming.side() * shares);
        market.account(tx, resting.account()).add(Market.POSITION, resting.side() * shares);
        market.add(tx, Market.Progress.TRADED, shares);
        describe(event, "traded", incoming);
        event.set(Market.PRICE, resting.price());
        event.set(Market.SHARES, shares);
        event.set(Market.OTHER, resting.id());
        event.set(Market.OTHER_ACCOUNT, resting.account());
        return shares == incoming.shares();
    }

    /** The risk check. It is in the trade's own transaction, so no trade commits after its account was suspended. */
    private boolean mayTrade(Transaction tx, Book.Order order, long shares) {
        Row account = market.account(tx, order.account());
        return account.get(Market.SUSPENDED_AFTER) == 0
                && Math.abs(account.get(Market.POSITION) + order.side() * shares) <= POSITION_LIMIT;
    }

    private boolean cancel(Transaction tx, Row request, Row event) {
        Book.Order order = book.find(tx, request.get(Market.OTHER));
        if (order != null && order.account() == request.get(Market.ACCOUNT)) {
            book.remove(tx, order);
            describe(event, "cancelled", order);
        } else {
            event.copyFrom(request);
            event.set(Market.KIND, "not-found");
        }
        return true;
    }

    /** Returns whether the account had no order left. */
    private boolean cancelOldest(Transaction tx, Row request, Row event) {
        Book.Order order = book.oldestOf(tx, request.get(Market.ACCOUNT));
        if (order != null) {
            book.remove(tx, order);
            describe(event, "cancelled", order);
        } else {
            event.copyFrom(request);
            event.set(Market.KIND, "all-cancelled");
        }
        return order == null;
    }

    private Book.Order remainderOf(Transaction tx, Row request) {
        return new Book.Order(
                request.get(Market.ID),
                request.get(Market.ACCOUNT),
                request.get(Market.SIDE),
                request.get(Market.PRICE),
                request.get(Market.SHARES) - market.get(tx, Market.Progress.TRADED));
    }

    private static void describe(Row event, String kind, Book.Order order) {
        event.set(Market.KIND, kind);
        event.set(Market.ID, order.id());
        event.set(Market.ACCOUNT, order.account());
        event.set(Market.SIDE, order.side());
        event.set(Market.PRICE, order.price());
        event.set(Market.SHARES, order.shares());
    }
}
