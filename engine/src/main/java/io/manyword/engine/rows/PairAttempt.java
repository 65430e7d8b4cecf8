package io.manyword.engine.rows;

import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A client's attempt on just two rows of one object, both known at the start and both written. It comes between the attempts of
 * {@link Attempt}, whose row set it borrows, and gives up at the first thing that is out of the ordinary.
 */
public final class PairAttempt {
    public static final long NO_EPOCH = Committer.NO_EPOCH;

    private final Region region;
    private final RowSet set;
    private final OpenRow first;
    private final OpenRow second;
    private final long[] lastFamiliar;
    private final Hazard hazard;
    private final @Nullable Committer committer;

    public PairAttempt(Attempt attempt) {
        region = attempt.region;
        set = attempt.rows();
        first = set.first;
        second = first.next;
        lastFamiliar = attempt.reader().lastFamiliar;
        hazard = attempt.hazard;
        committer = attempt.committer;
    }

    /** The epoch word in which a commit has no journal, view or gate to see to, or {@link #NO_EPOCH} if none is known. */
    public long routineEpoch() {
        return committer == null ? NO_EPOCH : committer.routineEpoch();
    }

    /**
     * Copies two rows to the start of {@link RowSet#values}, one after the other, if they differ and both heads are familiar.
     * The caller has seen their object alive since the hazard was renewed.
     */
    public boolean tryToOpen(long firstRow, long firstPlace, long secondRow, long secondPlace, int words) {
        // Held in locals, since every field would have to be loaded again after each head.
        Region memory = region;
        long[] known = lastFamiliar;
        long[] values = set.values;
        if (firstRow == secondRow || 2 * words > values.length) {
            return false;
        }
        long firstHead = memory.getVolatileAt(firstPlace);
        long secondHead = memory.getVolatileAt(secondPlace);
        if (!RowReader.isFamiliar(known, firstHead) || !RowReader.isFamiliar(known, secondHead)) {
            return false;
        }
        memory.readPlainAt(firstPlace + RowFormat.HOME, values, 0, words);
        memory.readPlainAt(secondPlace + RowFormat.HOME, values, words, words);
        first.aimWritten(firstRow, firstPlace, words, 0, firstHead);
        second.aimWritten(secondRow, secondPlace, words, words, secondHead);
        VarHandle.acquireFence();
        return memory.getVolatileAt(firstPlace) == firstHead
                && memory.getVolatileAt(secondPlace) == secondHead
                && hazard.isCurrent();
    }

    /** Publishes both copies, or changes nothing and returns false. */
    public boolean commit() {
        set.size = 2;
        set.writtenCount = 2;
        set.metUnfamiliar = false;
        return committer != null && committer.commitPair();
    }

    /** Between attempts: lets go of the objects that have died. */
    public void renewHazard() {
        hazard.renew();
    }
}
