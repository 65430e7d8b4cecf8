package io.manyword.sim;

import org.agrona.collections.LongHashSet;

/** A scenario's hints to the schedules about where its races are. They change which schedules are likely, and no more. */
public final class Focus {
    private static final int HURRIED_STEPS_IN_A_ROW = 200;

    private final LongHashSet keyWords = new LongHashSet();
    private long hurriedStart;
    private long hurriedEnd;
    private int hurriedSteps;
    private boolean mayHurry = true;

    /** Names a word that the algorithm turns on. Clients are stopped more often around those than among the rest. */
    public void addKeyWord(long offset) {
        keyWords.add(offset);
    }

    /**
     * Names the block of a lower layer that has scenarios of its own, and whose steps would crowd out all others. All are
     * counted, but only one in 200 can be preempted, or is seen by the trace, a watcher or a client that waits.
     */
    public void hurryThrough(long offset, long bytes) {
        hurriedStart = offset;
        hurriedEnd = offset + bytes;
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

    /** Where no key word is named, all words are. */
    boolean isOnKeyWord(Step step) {
        return keyWords.isEmpty() || keyWords.contains(step.offset());
    }
}
