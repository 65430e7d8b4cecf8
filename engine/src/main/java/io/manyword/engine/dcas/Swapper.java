package io.manyword.engine.dcas;

/** One client's access to an array of words that start as zeros and never recur. */
sealed interface Swapper permits Bdcas, Dcas {
    /** Takes a constant number of steps, and writes nothing. */
    long read(long index);

    /** Replaces both words if both are as expected. Lock-free, and never fails spuriously. */
    boolean swap(long first, long oldFirst, long newFirst, long second, long oldSecond, long newSecond);

    /** Ends whatever the slot's last client began, and returns its last task. */
    Task recover();

    /** Throws if a word and the tasks on it do not fit together. It writes nothing, and others may be swapping. */
    void check();
}
