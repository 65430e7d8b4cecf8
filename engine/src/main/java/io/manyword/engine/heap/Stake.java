package io.manyword.engine.heap;

/** One thread's hold on one of the {@link Stakes}. Closing it, or taking it from the dead, leaves the heap in order. */
final class Stake implements AutoCloseable {
    final Stakes table;
    final int number;

    private final Heap heap;
    private final StakeLocks locks;

    private Stake(Heap heap, Stakes table, StakeLocks locks, int number) {
        this.heap = heap;
        this.table = table;
        this.locks = locks;
        this.number = number;
    }

    static Stake take(Heap heap, Stakes table, StakeLocks locks) {
        Stake stake = new Stake(heap, table, locks, table.claim(locks));
        try {
            if (!table.isClear(stake.number)) {
                stake.tidy();
            }
            return stake;
        } catch (RuntimeException | Error e) {
            locks.release(stake.number);
            throw e;
        }
    }

    /** Clears the stakes of the dead. */
    static void reapAll(Heap heap, Stakes table, StakeLocks locks) {
        for (int number = 0, used = table.used(); number < used; number++) {
            if (!table.isClear(number)) {
                reap(heap, table, locks, number);
            }
        }
    }

    /** A live thread's stake that touches those offsets, or {@link Stakes#NONE}. */
    int liveRival(long from, long to) {
        int rival = table.rivalOf(number, from, to);
        while (rival != Stakes.NONE && reap(heap, table, locks, rival)) {
            rival = table.rivalOf(number, from, to);
        }
        return rival;
    }

    /** Empties the stake. A change that was cut short is undone, and counted so that nobody trusts an older survey. */
    void tidy() {
        if (table.isChanging(number)) {
            heap.region.reached(Heap.Branch.TIDIED_CHANGE);
            long cell = table.cell(number);
            if (cell != 0) {
                heap.freeUnlessLinked(table.from(number), cell);
            }
            heap.countChange();
        }
        table.clear(number);
    }

    @Override
    public void close() {
        try {
            tidy();
        } finally {
            locks.release(number);
        }
    }

    private static boolean reap(Heap heap, Stakes table, StakeLocks locks, int number) {
        if (!locks.tryToClaim(number)) {
            return false;
        }
        new Stake(heap, table, locks, number).close();
        return true;
    }
}
