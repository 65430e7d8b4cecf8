package io.manyword.benchmarks.transfer;

import io.manyword.Rehearsal;
import java.time.Duration;
import java.util.function.Function;

/** Manyword's call for warming up, as a program that makes transfers would use it. */
public final class RehearsedTransfers {
    /** So few that transfers conflict. */
    public static final int ACCOUNTS = 64;

    private static final Duration TIME = Duration.ofSeconds(5);

    private RehearsedTransfers() {}

    /** Each of its threads repeats what the function gives for a teller. */
    public static void rehearse(Function<Teller, Runnable> transfers) throws InterruptedException {
        Rehearsal.run(
                TIME,
                store -> transfers.apply(
                        ManywordBank.tellerOf(store, store.table("accounts", ManywordBank.ACCOUNT, ACCOUNTS))));
    }
}
