import io.manyword.Row;
import io.manyword.Transaction;

/** Records the matcher's events, settles trades, and suspends an account that owes too much. */
final class Risk {
    /** In cents. */
    private static final long CREDIT_LIMIT = 50_000_000;

    private final Market market;

    Risk(Market market) {
        this.market = market;
    }

    /** Taking the event and acting on it are one transaction, so each event counts once. False if there is none. */
    boolean step(Transaction tx) {
        Row event = tx.poll(market.events);
        if (event == null) {
            return false;
        }
        tx.upsert(market.history, market.add(tx, Market.Progress.RECORDED, 1)).copyFrom(event);
        if (event.get(Market.KIND).equals("traded")) {
            long cost = event.get(Market.SIDE) * event.get(Market.SHARES) * event.get(Market.PRICE);
            pay(tx, event.get(Market.ACCOUNT), -cost);
            pay(tx, event.get(Market.OTHER_ACCOUNT), cost);
        }
        return true;
    }

    private void pay(Transaction tx, long payee, long cents) {
        Row account = market.account(tx, payee);
        if (account.add(Market.CASH, cents) < -CREDIT_LIMIT && account.get(Market.SUSPENDED_AFTER) == 0) {
            account.set(Market.SUSPENDED_AFTER, market.get(tx, Market.Progress.REPORTED));
        }
    }
}
