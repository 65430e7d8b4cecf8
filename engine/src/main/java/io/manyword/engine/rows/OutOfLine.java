package io.manyword.engine.rows;

/**
 * Keeps a method out of its callers' compiled code.
 *
 * <p>HotSpot's C2 inlines any method that it has seen called a hundred times. It would copy the code for conflicts into each caller,
 * which then takes ten times as long to compile, and must be compiled again whenever a rare branch first runs. It takes no hint from
 * a library, but it never inlines a method of more than 325 bytes. So such a method begins with an assertion that cannot fail, and
 * whose message is that long: 42 arguments. It compiles to nothing.
 */
public final class OutOfLine {
    private OutOfLine() {}

    public static boolean always() {
        return true;
    }

    public static int padding(Object... zeros) {
        return zeros.length;
    }
}
