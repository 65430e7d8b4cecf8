package io.manyword.benchmarks.tpcc;

/**
 * What terminals have done since the load.
 *
 * @param transactions of all five kinds, with the new orders that were rolled back
 * @param orders new orders that committed
 */
record Tally(long transactions, long orders, long payments) {
    static final Tally NONE = new Tally(0, 0, 0);

    static Tally parse(String line) {
        String[] words = line.split(" ", -1);
        return new Tally(Long.parseLong(words[0]), Long.parseLong(words[1]), Long.parseLong(words[2]));
    }

    String toLine() {
        return transactions + " " + orders + " " + payments;
    }

    Tally plus(Tally other) {
        return new Tally(transactions + other.transactions, orders + other.orders, payments + other.payments);
    }
}
