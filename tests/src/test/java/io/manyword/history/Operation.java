package io.manyword.history;

/** An operation of a sequential model whose states are immutable values. Its {@code toString} appears in failures. */
public interface Operation<S> {
    /** The state after an operation, and what it returns. Results are compared with {@code equals}. */
    record Outcome<S>(S state, Object result) {}

    Outcome<S> applyTo(S state);

    /** True only if it changes no state at all. The checker then has far fewer orders to try. */
    default boolean onlyReads() {
        return false;
    }

    /** The name under which the simulator counts its cost. */
    default String name() {
        return getClass().getSimpleName();
    }
}
