import io.manyword.Client;
import io.manyword.Row;
import io.manyword.Transaction;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Sends a file's requests to the matcher, each exactly once. A request's id is the number of its line. */
final class Gateway {
    private static final long MAX_SHARES = 1_000_000_000;
    private static final long MAX_PRICE = 1_000_000_000;

    private record Request(String kind, long id, long account, long side, long shares, long price, long other) {}

    private final Market market;
    private final Path file;
    private final List<Request> requests;

    /** Of the first 0, 1, 2, ... requests. */
    private final long[] fingerprints;

    /** Reads the whole file first, so that nothing is sent from one that has a bad line. */
    Gateway(Market market, Path file) {
        this.market = market;
        this.file = file;
        requests = CsvLine.readAll(file, Gateway::parse);
        fingerprints = new long[requests.size() + 1];
        for (int i = 0; i < requests.size(); i++) {
            Request next = requests.get(i);
            List<Object> parts = List.of(
                    next.kind(), next.id(), next.account(), next.side(), next.shares(), next.price(), next.other());
            fingerprints[i + 1] = fingerprints[i] * 1_000_003 + parts.toString().hashCode();
        }
    }

    void run(Client client) throws InterruptedException {
        while (client.computeLong(this::sent) < requests.size()) {
            market.take(client, this::sendNext);
        }
    }

    private boolean sendNext(Transaction tx) {
        int sent = sent(tx);
        if (sent == requests.size()) {
            return true; // Another gateway was quicker.
        }
        Row row = tx.offer(market.requests);
        if (row == null) {
            return false;
        }
        Request request = requests.get(sent);
        row.set(Market.KIND, request.kind());
        row.set(Market.ID, request.id());
        row.set(Market.ACCOUNT, request.account());
        row.set(Market.SIDE, request.side());
        row.set(Market.SHARES, request.shares());
        row.set(Market.PRICE, request.price());
        row.set(Market.OTHER, request.other());
        market.set(tx, Market.Progress.SENT, sent + 1);
        market.set(tx, Market.Progress.FINGERPRINT, fingerprints[sent + 1]);
        return true;
    }

    private int sent(Transaction tx) {
        int sent = Math.toIntExact(market.get(tx, Market.Progress.SENT));
        if (sent > requests.size() || fingerprints[sent] != market.get(tx, Market.Progress.FINGERPRINT)) {
            throw new BadInput(file + " does not start with the " + sent + " requests that this store has had."
                    + " Add new requests at the end of the file that they came from, or use a new store.");
        }
        return sent;
    }

    private static Request parse(CsvLine line) {
        String kind = line.text(0).toLowerCase(Locale.ROOT);
        return switch (kind) {
            case "buy", "sell" -> {
                line.checkColumns(4, 4, kind + ",ACCOUNT,SHARES,PRICE");
                long shares = line.number(2, "number of shares", 1, MAX_SHARES);
                long price = line.number(3, "price in cents", 1, MAX_PRICE);
                long side = kind.equals("buy") ? Book.BUY : Book.SELL;
                yield new Request("order", line.number(), accountOf(line), side, shares, price, 0);
            }
            case "cancel" -> {
                line.checkColumns(3, 3, "cancel,ACCOUNT,ID");
                long other = line.number(2, "order id", 1, Long.MAX_VALUE);
                yield new Request(kind, line.number(), accountOf(line), 0, 0, 0, other);
            }
            case "cancel-all" -> {
                line.checkColumns(2, 2, "cancel-all,ACCOUNT");
                yield new Request(kind, line.number(), accountOf(line), 0, 0, 0, 0);
            }
            default ->
                throw line.error("a request starts with buy, sell, cancel or cancel-all, not " + line.quote(0)
                        + ". Correct the line, or remove it.");
        };
    }

    private static long accountOf(CsvLine line) {
        return line.number(1, "account", 1, Long.MAX_VALUE);
    }
}
