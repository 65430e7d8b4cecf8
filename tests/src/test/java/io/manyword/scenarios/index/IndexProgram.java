package io.manyword.scenarios.index;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Scan;
import io.manyword.Transaction;
import io.manyword.history.Operation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A transaction on an indexed table as data. The model's state is each key's price, or {@link #ABSENT}. */
record IndexProgram(List<Call> calls) implements Operation<List<Long>> {
    static final Layout LAYOUT = Layout.parse("price:long, other:long");
    static final LongField PRICE = LAYOUT.longField("price");
    static final long ABSENT = Long.MIN_VALUE;

    /** A key's first price is its number times this. */
    static final int SPACING = 8;

    static final int MAX_CALLS = 3;
    static final int MAX_STEPS = 4;

    private static final LongField OTHER = LAYOUT.longField("other");

    enum Verb {
        FIND,
        PUT,
        /** Changes a field that no index has. */
        TOUCH,
        REMOVE,
        /** This and the later ones scan, and do that with each row. */
        LIST,
        READ,
        SWEEP,
        MOVE;

        boolean scans() {
            return compareTo(LIST) >= 0;
        }
    }

    /** A scan goes from {@code price} for {@code width}, downwards if that is negative, and takes at most so many steps. */
    record Call(Verb verb, int key, long price, int width, int steps) {
        long low() {
            return price + Math.min(0, width);
        }

        long high() {
            return price + Math.max(0, width);
        }

        @Override
        public String toString() {
            return verb.scans()
                    ? verb + " " + steps + " of " + price + ".." + (price + width)
                    : verb + " " + key + " " + price;
        }
    }

    /** An attempt's function, which sees a state and changes none. */
    record Attempted(IndexProgram program) implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            return new Outcome<>(state, program.applyTo(state).result());
        }
    }

    /** A commit that a unique index refused. It returns whether that was right. */
    record Refused(IndexProgram program) implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            List<Long> prices = program.applyTo(state).state().stream()
                    .filter(price -> price != ABSENT)
                    .toList();
            return new Outcome<>(state, prices.stream().distinct().count() < prices.size());
        }
    }

    /** Its keys are from {@code first} up to, but not including, {@code end}, and its prices near theirs. */
    static IndexProgram drawn(SplittableRandom random, List<Verb> verbs, int first, int end) {
        List<Call> calls = new ArrayList<>();
        for (int i = 1 + random.nextInt(MAX_CALLS); i > 0; i--) {
            calls.add(new Call(
                    verbs.get(random.nextInt(verbs.size())),
                    random.nextInt(first, end),
                    random.nextInt(first * SPACING, end * SPACING),
                    random.nextInt(-5 * SPACING, 5 * SPACING),
                    1 + random.nextInt(MAX_STEPS)));
        }
        return new IndexProgram(calls);
    }

    /** A put or a removal. There are few prices, so that a put often keeps its row's, or meets another's. */
    static IndexProgram ofOneKey(SplittableRandom random, int first, int end) {
        int key = random.nextInt(first, end);
        long price = (long) SPACING * (random.nextBoolean() ? key : random.nextInt(first, end));
        return new IndexProgram(List.of(new Call(random.nextBoolean() ? Verb.PUT : Verb.REMOVE, key, price, 0, 0)));
    }

    static IndexProgram listAll(int keys) {
        return new IndexProgram(List.of(new Call(Verb.READ, 0, -1_000_000, 2_000_000, keys + 1)));
    }

    @Override
    public Outcome<List<Long>> applyTo(List<Long> state) {
        List<Long> after = new ArrayList<>(state);
        List<Long> results = new ArrayList<>();
        for (Call call : calls) {
            switch (call.verb()) {
                case FIND, TOUCH -> results.add(after.get(call.key()));
                case PUT -> after.set(call.key(), call.price());
                case REMOVE -> results.add(after.set(call.key(), ABSENT) == ABSENT ? 0L : 1L);
                default -> scanModel(call, after, results);
            }
        }
        return new Outcome<>(after, results);
    }

    List<Long> runIn(Transaction tx, KeyedTable table, Supplier<Index> index) {
        List<Long> results = new ArrayList<>();
        for (Call call : calls) {
            switch (call.verb()) {
                case FIND, TOUCH -> {
                    Row row = tx.find(table, call.key());
                    results.add(row == null ? ABSENT : row.get(PRICE));
                    if (row != null && call.verb() == Verb.TOUCH) {
                        row.add(OTHER, 1);
                    }
                }
                case PUT -> tx.upsert(table, call.key()).set(PRICE, call.price());
                case REMOVE -> results.add(tx.remove(table, call.key()) ? 1L : 0L);
                default -> scan(call, tx.scan(index.get()).from(call.low()).to(call.high()), results);
            }
        }
        return results;
    }

    /** For a program {@link #ofOneKey}. */
    List<Long> runAlone(Client client, KeyedTable table) {
        Call call = calls.get(0);
        if (call.verb() == Verb.REMOVE) {
            return List.of(table.remove(client, call.key()) ? 1L : 0L);
        }
        Row row = LAYOUT.newRow();
        row.set(PRICE, call.price());
        table.put(client, call.key(), row);
        return List.of();
    }

    @Override
    public String toString() {
        return calls.toString();
    }

    private static void scan(Call call, Scan forwards, List<Long> results) {
        Scan scan = call.width() < 0 ? forwards.reversed() : forwards;
        for (int step = 0; step < call.steps() && scan.next(); step++) {
            results.add(scan.longKey());
            switch (call.verb()) {
                case READ -> results.add(scan.row().get(PRICE));
                case SWEEP -> scan.remove();
                case MOVE -> scan.row().add(PRICE, call.width() / 2);
                default -> {}
            }
        }
    }

    /** No key comes twice, and only the rows that have come are changed, so the keys are those that it starts with. */
    private static void scanModel(Call call, List<Long> prices, List<Long> results) {
        Comparator<Integer> order =
                Comparator.comparing((Integer key) -> prices.get(key)).thenComparing(key -> key);
        List<Integer> keys = IntStream.range(0, prices.size())
                .filter(key -> prices.get(key) >= call.low() && prices.get(key) <= call.high())
                .boxed()
                .sorted(call.width() < 0 ? order.reversed() : order)
                .limit(call.steps())
                .toList();
        for (int key : keys) {
            results.add((long) key);
            switch (call.verb()) {
                case READ -> results.add(prices.get(key));
                case SWEEP -> prices.set(key, ABSENT);
                case MOVE -> prices.set(key, prices.get(key) + call.width() / 2);
                default -> {}
            }
        }
    }
}
