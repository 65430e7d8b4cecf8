package io.manyword.scenarios;

import static io.manyword.scenarios.Program.ONLY_READ;

import io.manyword.scenarios.Program.Access;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The kind of transaction that a client mostly runs. Clients that keep to different kinds meet in different races. */
enum Habit {
    /** Any reads and writes, which may open a row twice. */
    MIXED,
    /** Writes two rows and opens no other, which has a commit of its own. */
    PAIR,
    /** Leaves every other row's version as it is, while it uses the same spare again and again. */
    SINGLE,
    /** Writes its own row after reading some of the others, so only the rows that it read keep it in order. */
    CROSSING,
    /** Reads all rows and writes one. */
    SUMMING,
    /** Writes as many rows as it may. */
    SWEEPING,
    /** Reads all rows, in any order. */
    SCANNING;

    /** @param values how many different values a row can have */
    Program draw(SplittableRandom random, int client, int rows, int values) {
        List<Integer> order = new ArrayList<>(IntStream.range(0, rows).boxed().toList());
        Collections.shuffle(order, new Random(random.nextLong()));
        if (this == CROSSING) {
            Collections.swap(order, 0, order.indexOf(client % rows));
        }
        int most = Math.min(rows, TransactionWorkload.MAX_WRITES);
        int opened =
                switch (this) {
                    case MIXED -> 1 + random.nextInt(TransactionWorkload.MAX_WRITES);
                    case PAIR -> 2;
                    case SINGLE -> 1;
                    case CROSSING -> 2 + random.nextInt(most - 1);
                    case SWEEPING -> most;
                    case SUMMING, SCANNING -> rows;
                };
        List<Access> accesses = new ArrayList<>();
        for (int i = opened - 1; i >= 0; i--) {
            boolean writes =
                    switch (this) {
                        case MIXED -> i == 0 || random.nextBoolean();
                        case PAIR, SINGLE, SWEEPING -> true;
                        case CROSSING, SUMMING -> i == 0;
                        case SCANNING -> false;
                    };
            int row = this == MIXED ? random.nextInt(rows) : order.get(i);
            accesses.add(new Access(row, writes ? random.nextInt(values) : ONLY_READ));
        }
        if (random.nextInt(3) == 0) {
            Collections.shuffle(accesses, new Random(random.nextLong()));
        }
        return new Program(this == SCANNING ? "read-only compute" : "transact", accesses, values);
    }
}
