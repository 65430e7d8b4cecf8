package io.manyword.benchmarks.index;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.Dice;
import io.manyword.benchmarks.Initializer;
import io.manyword.benchmarks.Scratch;
import java.io.IOException;
import org.agrona.CloseHelper;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** A table whose ids rise and whose indexed ranks are random. */
@State(Scope.Benchmark)
public class IndexBenchmark {
    private static final int SCANNED_ROWS = 100;
    private static final int RANKS = 1 << 30;
    private static final int DRAWN_AT_ONCE = 64;

    @Param("MANYWORD")
    public Contender contender = Contender.MANYWORD;

    @Param("1000000")
    public int rows;

    @Param(Scratch.TMPFS)
    public String directory = Scratch.TMPFS;

    private final Dice dice = new Dice(1);
    private Scratch scratch;
    private IndexedRows table;
    private long[] ids;
    private long nextId;
    private final int[] drawn = new int[DRAWN_AT_ONCE];
    private int unusedDraws;

    /** The place in {@link #ids} of the row that was just removed, or -1. */
    private int vacant = -1;

    @Setup
    @Initializer
    public void open() throws IOException {
        scratch = new Scratch(directory);
        table = IndexedRows.open(contender, scratch.file());
        ids = new long[rows];
        for (int place = 0; place < rows; place++) {
            insertAt(place);
        }
    }

    @Benchmark
    public long scan() {
        return table.sum(dice.below(RANKS), SCANNED_ROWS);
    }

    /** Removes a random row, or inserts one in its stead. */
    @Benchmark
    public void insertOrRemove() {
        if (vacant < 0) {
            vacant = drawPlace();
            table.remove(ids[vacant]);
        } else {
            insertAt(vacant);
            vacant = -1;
        }
    }

    /** Every amount is 1, and every row that was inserted or removed went through the index. */
    @TearDown
    public void auditAndClose() {
        try {
            if (vacant >= 0) {
                insertOrRemove();
            }
            for (int place = Math.min(rows, SCANNED_ROWS); place < rows; place++) {
                table.remove(ids[place]);
            }
            long left = table.sum(0, 2 * SCANNED_ROWS);
            if (left != Math.min(rows, SCANNED_ROWS)) {
                throw new IllegalStateException("The index leads to " + left + " rows, not to those that are left");
            }
        } finally {
            CloseHelper.closeAll(table, scratch);
        }
    }

    /** Reads the ids of many places at once. Otherwise each removal would be timed with a cache miss of the benchmark's own. */
    private int drawPlace() {
        for (boolean refill = unusedDraws == 0; refill && unusedDraws < DRAWN_AT_ONCE; unusedDraws++) {
            drawn[unusedDraws] = dice.below(rows);
            if (ids[drawn[unusedDraws]] == 0) {
                throw new IllegalStateException("A place has no row");
            }
        }
        return drawn[--unusedDraws];
    }

    private void insertAt(int place) {
        ids[place] = ++nextId;
        table.insert(ids[place], dice.below(RANKS), 1);
    }
}
