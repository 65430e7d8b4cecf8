package io.manyword.engine.rows;

/**
 * How a client commits, and how it behaves under conflict. Clients of one store may differ, and safety depends on none of it.
 *
 * @param patience how many times to look again at an undecided operation before resetting it
 * @param soloAttempts how many attempts of a transaction may commit by the solo path; later ones use the contended
 * @param starvingRows how many rows a transaction's failed attempts open in all before it claims the right of way
 * @param journalsWholeRows false if the journal may get only the changed parts of a wide row, a bucket or a node
 */
public record Tactics(int patience, int soloAttempts, int starvingRows, boolean journalsWholeRows) {
    private static final int STARVING_ROWS = 2048;

    /** A patience of a few microseconds: far longer than a small commit, far shorter than a time slice. */
    public static final Tactics DEFAULT = new Tactics(200, 16);

    public Tactics(int patience, int soloAttempts, int starvingRows) {
        this(patience, soloAttempts, starvingRows, true);
    }

    public Tactics(int patience, int soloAttempts) {
        this(patience, soloAttempts, STARVING_ROWS);
    }

    public Tactics(int patience) {
        this(patience, DEFAULT.soloAttempts());
    }

    public Tactics journaling(boolean wholeRows) {
        return new Tactics(patience, soloAttempts, starvingRows, wholeRows);
    }
}
