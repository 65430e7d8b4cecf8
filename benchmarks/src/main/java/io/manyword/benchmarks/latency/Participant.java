package io.manyword.benchmarks.latency;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.Dice;
import io.manyword.benchmarks.transfer.Audit;
import io.manyword.benchmarks.transfer.Bank;
import io.manyword.benchmarks.transfer.RehearsedTransfers;
import io.manyword.benchmarks.transfer.Teller;
import java.io.IOException;
import java.nio.file.Path;
import org.HdrHistogram.Histogram;

/** The program of a measured JVM that works on accounts. */
public final class Participant implements Player {
    /** Sets answers apart from what the JVM or a library prints. */
    /** Followed by the number of transfers made, or by {@link #UNKNOWN}. */
    static final String AUDIT = "audit ";

    static final long UNKNOWN = -1;

    private static final int ACCOUNTS = 1024;
    private static final int SLOTS = 64;

    private final Role role;
    private final Teller teller;
    private final Dice dice;
    private final int accounts;
    private long transfers;
    private long seen;

    private Participant(Role role, Teller teller, int accounts, long seed) {
        this.accounts = accounts;
        this.role = role;
        this.teller = teller;
        dice = new Dice(seed);
    }

    /** Takes a contender, a file, a role and a seed. */
    public static void main(String[] arguments) throws IOException, InterruptedException {
        Role role = Role.valueOf(arguments[2]);
        if (role == Role.REHEARSED_TRANSFERRER) {
            RehearsedTransfers.rehearse(
                    teller -> new Participant(role, teller, RehearsedTransfers.ACCOUNTS, System.nanoTime())::transfer);
        }
        try (Bank bank = Bank.open(Contender.valueOf(arguments[0]), Path.of(arguments[1]), ACCOUNTS, SLOTS)) {
            new Participant(role, bank.newTeller(), ACCOUNTS, Long.parseLong(arguments[3])).answerAll();
        }
    }

    @Override
    public void audit(long made) {
        if (made == UNKNOWN) {
            Audit.checkBalances(teller, ACCOUNTS);
        } else {
            Audit.check(teller, ACCOUNTS, 2 * made);
        }
    }

    @Override
    public long play(Timetable timetable, Histogram latencies) {
        switch (role) {
            case TRANSFERRER, REHEARSED_TRANSFERRER, PUBLISHER -> timetable.follow(this::transfer, latencies);
            case WATCHER -> watch(timetable, latencies);
            case NEIGHBOUR -> transferUntil(timetable.end());
        }
        return transfers;
    }

    private void transfer() {
        int from = role == Role.PUBLISHER ? 0 : dice.below(accounts);
        teller.transfer(from, role == Role.PUBLISHER ? 1 : dice.belowExcept(accounts, from), 1);
        transfers++;
    }

    private void transferUntil(long end) {
        while (System.nanoTime() - end < 0) {
            for (int i = 0; i < 64; i++) {
                transfer();
            }
        }
    }

    /** The count of updates says which transfers are new, and the timetable when each was due. */
    private void watch(Timetable timetable, Histogram latencies) {
        long first = seen;
        while (seen < first + timetable.operations()) {
            long updates = teller.updates(0);
            long now = System.nanoTime();
            for (; seen < updates; seen++) {
                latencies.recordValue(now - timetable.due(seen - first));
            }
            Thread.onSpinWait();
        }
    }
}
