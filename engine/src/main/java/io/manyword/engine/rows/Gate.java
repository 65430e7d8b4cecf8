package io.manyword.engine.rows;

/**
 * Decides whether a client may commit. A commit asks after it has read the epoch, and demands that epoch once it has all
 * its rows. So whoever closes a gate and then cuts off the operations under way knows that nothing more gets through.
 */
@FunctionalInterface
public interface Gate {
    Gate OPEN = () -> true;

    /**
     * Returns if the commit may go ahead, and otherwise throws.
     *
     * @return true if the answer holds until the epoch changes
     */
    boolean pass();
}
