package io.manyword.sim;

import org.agrona.collections.LongHashSet;

/** A scenario's hints to the schedules about where its races are. They change which schedules are likely, and no more. */
public final class Focus {
    private static final int HURRIED_STEPS_IN_A_ROW = 200;
    private static final int LONG_COPY_WORDS = 64;
    private static final int PARTS_OF_A_LONG_COPY = 4;

    private final LongHashSet keyWords = new LongHashSet();
    private long hurriedStart;
    private long hurriedEnd;
    private int hurriedSteps;
    private boolean mayHurry = true;
    private boolean shortensCopies;

    /** Names a word that the algorithm turns on. Clients are stopped more often around those than among the rest. */
    public void addKeyWord(long offset) {
        keyWords.add(offset);
    }

    /** For a scenario that turns on other words than those which its workload has named. */
    public void forgetKeyWords() {
        keyWords.clear();
    }

    /**
     * Names the block of a lower layer that has scenarios of its own, and whose steps would crowd out all others. All are
     * counted, but only one in 200 can be preempted, or is seen by the trace, a watcher or a client that waits.
     */
    public void hurryThrough(long offset, long bytes) {
        hurriedStart = offset;
        hurriedEnd = offset + bytes;
    }

    /**
     * Makes a copy of more than 64 words take only a few steps, so that a run can afford to fill real buffers. The words
     * between those steps are not counted, and no watcher sees them.
     */
    public void shortenLongCopies() {
        shortensCopies = true;
    }

    /** How far apart the steps of such a copy lie. */
    int strideOfCopy(int words) {
        return shortensCopies && words > LONG_COPY_WORDS ? (words - 1) / PARTS_OF_A_LONG_COPY : 1;
    }

    /** For the modes that promise to try every step. */
    void neverHurry() {
        mayHurry = false;
    }

    boolean hurries(Step step) {
        return mayHurry
                && step.offset() >= hurriedStart
                && step.offset() < hurriedEnd
                && ++hurriedSteps % HURRIED_STEPS_IN_A_ROW != 0;
    }

    public boolean namesWordOf(Step step) {
        return keyWords.contains(step.offset());
    }

    /** Where no key word is named, all words are. */
    boolean isOnKeyWord(Step step) {
        return keyWords.isEmpty() || namesWordOf(step);
    }
}
