package io.manyword.sim;

import io.manyword.sim.Step.Kind;
import java.util.SplittableRandom;

/** What one actor has done lately, from which schedules and fault plans tell a {@link Moment}. */
final class Footprints {
    /** The last write to a word: who made it, and in which of its operations. */
    record Author(Actor actor, long operation) {
        boolean isStillAtWork() {
            return actor.footprints.operations == operation && !actor.isDone();
        }
    }

    private static final int KEPT_READS = 32;
    private static final long LONG_AGO = Integer.MIN_VALUE;

    Step last;
    boolean lastReadWasShared;
    long stepsAtMeeting = LONG_AGO;
    long stepsAtRareBranch = LONG_AGO;
    long operations;
    boolean triedCas;
    boolean triedCasInOperation;

    private final long[] reads = new long[KEPT_READS];
    private int readCount;

    /** @param author of the word's value before the step, or null */
    void add(Actor actor, Step step, Author author) {
        last = step;
        triedCasInOperation |= step.kind() == Kind.CAS;
        triedCas |= triedCasInOperation;
        boolean foreign = author != null && author.actor() != actor && step.kind() != Kind.WRITE;
        lastReadWasShared = foreign && step.kind() == Kind.READ;
        if (foreign && author.isStillAtWork()) {
            stepsAtMeeting = actor.steps;
        }
        if (step.kind() == Kind.READ) {
            reads[readCount++ % KEPT_READS] = step.offset();
        }
    }

    void endOperation() {
        operations++;
        readCount = 0;
        triedCasInOperation = false;
    }

    /** How many reads ago the present operation last read the word, or zero if that is not among the kept ones. */
    int readsSince(long offset) {
        for (int ago = 1; ago <= Math.min(readCount, KEPT_READS); ago++) {
            if (reads[(readCount - ago) % KEPT_READS] == offset) {
                return ago;
            }
        }
        return 0;
    }

    /** One of the last few words that the present operation read, or {@code otherwise} if it has read none. */
    long someRecentRead(SplittableRandom random, long otherwise) {
        return readCount == 0
                ? otherwise
                : reads[(readCount - 1 - random.nextInt(Math.min(readCount, 6))) % KEPT_READS];
    }
}
