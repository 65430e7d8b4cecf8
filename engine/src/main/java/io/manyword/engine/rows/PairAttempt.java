package io.manyword.engine.rows;

import io.manyword.memory.Region;

/** A client's attempt on private copies of just two rows of one object, both known at the start and both written. */
public final class PairAttempt extends PairCommit {
    /** Copying wider rows whole costs so much that an ordinary attempt is as fast. */
    public static final int MAX_WORDS = 64;

    /** Where the second row's copy starts in {@link #values}. The first is at zero. */
    public static final int SECOND = MAX_WORDS;

    public final long[] values = new long[2 * MAX_WORDS];

    private int words;
    private long targetOfZero;

    /** @param attempt of a client that has a slot */
    public PairAttempt(Attempt attempt) {
        super(attempt, RowBranch.COMMITTED_UP_FRONT, RowBranch.FAILED_UP_FRONT);
    }

    /** The rows have so many words from now on, and at most {@link #MAX_WORDS}. */
    public void expect(int wordsOfEach) {
        forgetPreparation();
        targetOfZero = targetOf(0, wordsOfEach);
        words = wordsOfEach;
    }

    /**
     * Copies two different rows, if both are committed and at home. The attempt is admitted and prepared, and the caller has seen their object
     * alive since the hazard was renewed.
     */
    public boolean tryToRead(Region memory, long firstRow, long first, long secondRow, long second) {
        firstPlace = first;
        secondPlace = second;
        describeTargets(memory, targetOfZero + targetOf(firstRow, 0), targetOfZero + targetOf(secondRow, 0));
        long firstHead = memory.getVolatileAt(first);
        long secondHead = memory.getVolatileAt(second);
        if (!isCommitted(firstHead) || !isCommitted(secondHead)) {
            return false;
        }
        describeVersions(memory, firstHead, secondHead);
        memory.readPlainAt(second + RowFormat.HOME, values, SECOND, words);
        memory.writePlainAt(secondSpare, values, SECOND, words);
        memory.readPlainAt(first + RowFormat.HOME, values, 0, words);
        memory.writePlainAt(firstSpare, values, 0, words);
        return areUnchanged(memory, first, firstHead, second, secondHead);
    }

    public boolean prepare() {
        return prepare(words, words);
    }

    /** Publishes both copies, or changes nothing and returns false. */
    public boolean commit() {
        return commit(region);
    }

    @Override
    protected void writeHomes(Region memory) {
        memory.writePlainAt(secondPlace + RowFormat.HOME, values, SECOND, words);
        memory.writePlainAt(firstPlace + RowFormat.HOME, values, 0, words);
    }
}
