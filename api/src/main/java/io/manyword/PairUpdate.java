package io.manyword;

/** A change to two rows that are named up front, for {@link Client#update(Table, long, long, long, PairUpdate)}. */
@FunctionalInterface
public interface PairUpdate {
    /**
     * Reads and changes the rows, which are valid only during this call. Like a transaction's function it may run more than
     * once, and must not call its own client.
     *
     * @param argument what the caller passed along, such as an amount
     * @return true to commit, or false to leave both rows as they were
     */
    boolean apply(Row first, Row second, long argument);
}
