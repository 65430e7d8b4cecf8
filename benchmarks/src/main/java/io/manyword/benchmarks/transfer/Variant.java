package io.manyword.benchmarks.transfer;

import java.util.Locale;
import java.util.stream.IntStream;

/** How a bank finds its accounts, and what a transfer outlives. */
public enum Variant {
    /** By number, in memory. The only variant that every contender has. */
    PLAIN,
    /** The same, through the call that names its rows up front. A peer does as in {@link #PLAIN}. */
    UP_FRONT,
    LONG_KEYS,
    /** A peer does as in {@link #LONG_KEYS}. */
    LONG_KEYS_UP_FRONT,
    TEXT_KEYS,
    /** With a journal, but no transfer waits for it. */
    JOURNALED,
    /** Each transfer is synced before it returns. */
    DURABLE;

    /** Made beforehand, so that no transfer pays for its keys. */
    static String[] textKeys(int accounts) {
        return IntStream.range(0, accounts)
                .mapToObj(account -> String.format(Locale.ROOT, "account-%08d", account))
                .toArray(String[]::new);
    }
}
