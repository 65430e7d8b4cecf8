package io.manyword.benchmarks.index;

/** One change to an order book. A reduction that leaves no shares removes its order. */
record Message(boolean adds, long order, long shares, long price, long side) {
    static final long BUY = 1;
    static final long SELL = -1;

    static Message reduction(long order, long shares) {
        return new Message(false, order, shares, 0, 0);
    }

    Message copy() {
        return new Message(adds, order, shares, price, side);
    }
}
