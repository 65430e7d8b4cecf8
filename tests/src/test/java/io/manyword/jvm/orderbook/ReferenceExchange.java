package io.manyword.jvm.orderbook;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.LongUnaryOperator;

/** The example's rules, in one thread and on the heap. It words its results as the example's reports do. */
final class ReferenceExchange {
    private static final long POSITION_LIMIT = 10_000;
    private static final long CREDIT_LIMIT = 50_000_000;

    private static final class Order {
        final long id;
        final long account;
        final int side;
        final long price;
        long shares;

        Order(long id, String[] request) {
            this.id = id;
            side = request[0].equals("buy") ? 1 : -1;
            account = Long.parseLong(request[1]);
            shares = Long.parseLong(request[2]);
            price = Long.parseLong(request[3]);
        }

        String terms(long someShares, long somePrice) {
            return (side > 0 ? "buy " : "sell ") + someShares + " at " + somePrice;
        }
    }

    final List<String> history = new ArrayList<>();
    final Map<Long, Long> positions = new HashMap<>();
    final Map<Long, Long> cash = new HashMap<>();

    /** For each account that passed its credit limit, the number of the event that first took it there. */
    final Map<Long, Long> overdrawnAt = new HashMap<>();

    private final Comparator<Order> priority =
            Comparator.<Order>comparingLong(order -> -order.side * order.price).thenComparingLong(order -> order.id);
    private final NavigableSet<Order> bids = new TreeSet<>(priority);
    private final NavigableSet<Order> asks = new TreeSet<>(priority);
    private final Map<Long, Order> resting = new TreeMap<>();
    private final LongUnaryOperator suspendedAfter;

    /** @param suspendedAfter how far the matcher had come when an account was suspended, which only timing decides */
    ReferenceExchange(List<String> requests, LongUnaryOperator suspendedAfter) {
        this.suspendedAfter = suspendedAfter;
        for (int line = 1; line <= requests.size(); line++) {
            String[] request = requests.get(line - 1).split(",", -1);
            long account = Long.parseLong(request[1]);
            switch (request[0]) {
                case "cancel" -> cancel(line, account, Long.parseLong(request[2]));
                case "cancel-all" -> {
                    ordersOf(account).forEach(order -> withdraw("cancelled", order));
                    history.add("all-cancelled " + line + " of account " + account);
                }
                default -> submit(new Order(line, request));
            }
        }
    }

    int restingCount() {
        return resting.size();
    }

    List<Long> accountsWithOrders() {
        return resting.values().stream().map(order -> order.account).distinct().toList();
    }

    List<String> orderLines(long account) {
        return ordersOf(account).stream()
                .map(order -> "order " + order.id + ": " + order.terms(order.shares, order.price))
                .toList();
    }

    private List<Order> ordersOf(long account) {
        return resting.values().stream()
                .filter(order -> order.account == account)
                .toList();
    }

    private void cancel(long line, long account, long id) {
        Order order = resting.get(id);
        if (order == null || order.account != account) {
            history.add("not-found " + line + " of account " + account + ": order " + id);
        } else {
            withdraw("cancelled", order);
        }
    }

    private void submit(Order incoming) {
        NavigableSet<Order> opposite = incoming.side > 0 ? asks : bids;
        while (incoming.shares > 0) {
            Order best = opposite.isEmpty() ? null : opposite.first();
            if (best == null || (incoming.side > 0 ? best.price > incoming.price : best.price < incoming.price)) {
                boolean allowed = mayTrade(incoming, 0);
                report(allowed ? "rested" : "refused", incoming);
                if (allowed) {
                    (incoming.side > 0 ? bids : asks).add(incoming);
                    resting.put(incoming.id, incoming);
                }
                return;
            }
            long shares = Math.min(incoming.shares, best.shares);
            if (!mayTrade(incoming, shares)) {
                report("refused", incoming);
                return;
            }
            if (best.account == incoming.account || !mayTrade(best, shares)) {
                withdraw("pulled", best);
            } else {
                history.add("traded " + incoming.id + " of account " + incoming.account + ": "
                        + incoming.terms(shares, best.price) + " with " + best.id);
                fill(incoming, shares, best.price);
                fill(best, shares, best.price);
            }
        }
    }

    private boolean mayTrade(Order order, long shares) {
        long suspension = suspendedAfter.applyAsLong(order.account);
        return (suspension == 0 || history.size() < suspension)
                && Math.abs(positions.getOrDefault(order.account, 0L) + order.side * shares) <= POSITION_LIMIT;
    }

    private void fill(Order order, long shares, long price) {
        positions.merge(order.account, order.side * shares, Long::sum);
        if (cash.merge(order.account, -order.side * shares * price, Long::sum) < -CREDIT_LIMIT) {
            overdrawnAt.putIfAbsent(order.account, (long) history.size());
        }
        order.shares -= shares;
        if (order.shares == 0) {
            remove(order);
        }
    }

    private void withdraw(String kind, Order order) {
        remove(order);
        report(kind, order);
    }

    private void remove(Order order) {
        (order.side > 0 ? bids : asks).remove(order);
        resting.remove(order.id);
    }

    private void report(String kind, Order order) {
        history.add(
                kind + " " + order.id + " of account " + order.account + ": " + order.terms(order.shares, order.price));
    }
}
