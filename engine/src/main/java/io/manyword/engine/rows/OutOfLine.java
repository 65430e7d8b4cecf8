package io.manyword.engine.rows;

import java.util.List;

/**
 * Calls a step in such a way that the JIT compiles it apart from the caller. Keep each step in a constant, so that no conflict has to
 * link it.
 *
 * <p>HotSpot's C2 inlines any method that it has seen called a hundred times, the code for conflicts included. A transaction would then
 * take ten times as long to compile, and be compiled again whenever one more rare branch first runs. C2 takes no hint from a library,
 * but it never inlines a method of more than 325 bytes. So every step passes through one method that is padded to that length.
 */
public final class OutOfLine {
    public interface Step<T, A, R> {
        R take(T target, A argument, long number);
    }

    public interface Action<T> extends Step<T, T, T> {
        void run(T target, long number);

        @Override
        default T take(T target, T same, long number) {
            run(target, number);
            return target;
        }
    }

    public interface Test<T> extends Step<T, T, Boolean> {
        boolean test(T target, long number);

        @Override
        default Boolean take(T target, T same, long number) {
            return test(target, number);
        }
    }

    private OutOfLine() {}

    public static <T> void run(Action<T> step, T target, long number) {
        take(step, target, target, number);
    }

    public static <T> boolean test(Test<T> step, T target, long number) {
        return take(step, target, target, number);
    }

    /** All steps share this call, so that C2 inlines at most the commonest here. */
    public static <T, A, R> R take(Step<T, A, R> step, T target, A argument, long number) {
        // The message is the padding.
        assert step != null
                : List.of(
                        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
                        0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
        return step.take(target, argument, number);
    }
}
