package io.manyword.engine.rows;

import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A client's attempt on just two rows of one object, both known at the start and both written. It comes between the attempts of
 * {@link Attempt}, and gives up at the first thing that is out of the ordinary.
 */
public final class PairAttempt extends Copies {
    public static final long NO_EPOCH = Committer.NO_EPOCH;

    /** Copying wider rows whole costs so much that an ordinary attempt is as fast. */
    public static final int MAX_WORDS = 64;

    long firstRow;
    long firstPlace;
    long firstVersion;
    long secondRow;
    long secondPlace;
    long secondVersion;
    int words;

    private final Region region;
    private final long[] lastFamiliar;
    private final Hazard hazard;
    private final @Nullable Committer committer;

    public PairAttempt(Attempt attempt) {
        super(new long[2 * MAX_WORDS]);
        region = attempt.region;
        lastFamiliar = attempt.reader().lastFamiliar;
        hazard = attempt.hazard;
        committer = attempt.committer;
    }

    /** The epoch word in which a commit has no journal, view or gate to see to, or {@link #NO_EPOCH} if none is known. */
    public long routineEpoch() {
        return committer == null ? NO_EPOCH : committer.routineEpoch();
    }

    /** Names the rows, which differ and have at most {@link #MAX_WORDS}. Then {@link #tryToRead} follows. */
    public void aim(long first, long placeOfFirst, long second, long placeOfSecond, int wordsOfEach) {
        firstRow = first;
        firstPlace = placeOfFirst;
        secondRow = second;
        secondPlace = placeOfSecond;
        words = wordsOfEach;
    }

    /**
     * Copies the rows to the start of {@link #values}, one after the other, if both heads are familiar. The caller has seen their
     * object alive since the hazard was renewed.
     */
    public boolean tryToRead() {
        // Held in locals, since every field would have to be loaded again after each head.
        Region memory = region;
        long first = firstPlace;
        long second = secondPlace;
        int count = words;
        long firstHead = memory.getVolatileAt(first);
        long secondHead = memory.getVolatileAt(second);
        firstVersion = firstHead;
        secondVersion = secondHead;
        if (!RowReader.isFamiliar(lastFamiliar, firstHead) || !RowReader.isFamiliar(lastFamiliar, secondHead)) {
            return false;
        }
        long[] copies = values;
        memory.readPlainAt(second + RowFormat.HOME, copies, count, count);
        memory.readPlainAt(first + RowFormat.HOME, copies, 0, count);
        VarHandle.acquireFence();
        return memory.getVolatileAt(first) == firstHead
                && memory.getVolatileAt(second) == secondHead
                && hazard.isCurrent();
    }

    /** Publishes both copies, or changes nothing and returns false. There must be a {@link #routineEpoch}. */
    public boolean commit() {
        return committer != null && committer.commit(this);
    }

    /** Between attempts: lets go of the objects that have died. */
    public void renewHazard() {
        hazard.renew();
    }
}
