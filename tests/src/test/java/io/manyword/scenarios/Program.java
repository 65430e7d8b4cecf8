package io.manyword.scenarios;

import io.manyword.history.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToLongFunction;

/**
 * A transaction as data, so that the store and the model run the same thing. It reads rows in order and writes some,
 * each with a value that depends on everything read so far. Values are below {@code values}.
 */
record Program(String name, List<Access> accesses, int values) implements Operation<List<Long>> {
    /** Reads a row, and writes it unless {@code addend} is {@link #ONLY_READ}. */
    record Access(int row, int addend) {
        @Override
        public String toString() {
            return addend == ONLY_READ ? "r" + row : "w" + row + "+" + addend;
        }
    }

    /** Stores a row's value. */
    interface Writer {
        void write(int row, long value);
    }

    static final int ONLY_READ = -1;

    /** So few that they recur all the time. */
    static final int FEW_VALUES = 3;

    Program(String name, List<Access> accesses) {
        this(name, accesses, FEW_VALUES);
    }

    static Program reading(String name, List<Integer> rows) {
        return new Program(
                name, rows.stream().map(row -> new Access(row, ONLY_READ)).toList());
    }

    /** Half of those that write also leave a row unwritten, which is where write skew would show. */
    static Program drawn(SplittableRandom random, int rows, int maxAccesses, boolean mayWrite) {
        List<Access> accesses = new ArrayList<>();
        boolean writesAll = random.nextBoolean();
        for (int i = 1 + random.nextInt(maxAccesses); i > 0; i--) {
            boolean writes = mayWrite && (writesAll || i == 1 || random.nextInt(3) == 0);
            accesses.add(new Access(random.nextInt(rows), writes ? random.nextInt(FEW_VALUES) : ONLY_READ));
        }
        return new Program(mayWrite ? "transact" : "read-only compute", accesses);
    }

    /** Returns the values that it read. */
    List<Long> run(IntToLongFunction reader, Writer writer) {
        List<Long> seen = new ArrayList<>();
        long sum = 0;
        for (Access access : accesses) {
            long value = reader.applyAsLong(access.row());
            seen.add(value);
            sum += value;
            if (access.addend() != ONLY_READ) {
                writer.write(access.row(), (sum + access.addend()) % values);
            }
        }
        return seen;
    }

    @Override
    public Outcome<List<Long>> applyTo(List<Long> state) {
        List<Long> after = new ArrayList<>(state);
        return new Outcome<>(after, run(after::get, after::set));
    }

    @Override
    public boolean onlyReads() {
        for (Access access : accesses) {
            if (access.addend() != ONLY_READ) {
                return false;
            }
        }
        return true;
    }

    @Override
    public String toString() {
        return accesses.toString();
    }
}
