package io.manyword.engine.owned;

import io.manyword.engine.krmw.BLocalRmw;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/** The holder of one seat. A call that leaves the seat engaged was cut short, and must be its last. */
public final class Updater {
    private final Region region;
    private final long engagedFlag;
    private final BLocalRmw rmw;
    private final WordRows rows;
    private final Runnable afterWaiting;
    private final Runnable work = this::work;

    /** A copy, since the function could change its caller's array. */
    private final long[] indexes;

    private final long[] before;

    /** By length, made on first use. */
    private final long[] @Nullable [] valueArrays;

    private long[] values = {};
    private @Nullable BiConsumer<long[], @Nullable Object> function;
    private @Nullable Object argument;

    /** Still set if the work threw, in which case this seat owns its words. */
    private boolean working;

    /** @param afterWaiting runs just before each function */
    public Updater(Ownership ownership, int seat, IdleStrategy waiting, Runnable afterWaiting, WordRows rows) {
        this.rows = rows;
        this.afterWaiting = afterWaiting;
        region = ownership.region;
        engagedFlag = ownership.engagedFlag(seat);
        rmw = ownership.participant(seat, waiting);
        indexes = new long[ownership.shape.maxItems()];
        before = new long[indexes.length];
        valueArrays = new long[indexes.length + 1][];
    }

    /**
     * Runs the function once on the values of these words, and stores what it leaves there. If it throws, nothing is
     * stored and the words are released. The caller has checked that the indexes are distinct and within the limits.
     */
    @SuppressWarnings("unchecked") // The function is called only with this argument.
    public <A extends @Nullable Object> void update(long[] chosen, BiConsumer<long[], A> function, A argument) {
        values = valueArray(chosen.length);
        System.arraycopy(chosen, 0, indexes, 0, chosen.length);
        this.function = (BiConsumer<long[], @Nullable Object>) function;
        this.argument = argument;
        region.setRelease(engagedFlag, 1);
        // A client that is killed after any later store must be found engaged.
        VarHandle.storeStoreFence();
        try {
            rmw.whileOwning(indexes, values.length, work);
            disengage();
        } finally {
            this.function = null;
            this.argument = null;
            if (working) {
                working = false;
                rows.settle();
                rmw.release();
                disengage();
            }
        }
    }

    private void work() {
        working = true;
        afterWaiting.run();
        rows.getOwned(indexes, values);
        System.arraycopy(values, 0, before, 0, values.length);
        Objects.requireNonNull(function).accept(values, argument);
        rows.setOwned(indexes, before, values);
        working = false;
    }

    private void disengage() {
        region.setRelease(engagedFlag, 0);
    }

    private long[] valueArray(int length) {
        long[] array = valueArrays[length];
        if (array == null) {
            array = new long[length];
            valueArrays[length] = array;
        }
        return array;
    }
}
