package io.manyword.cli;

/** Runs each argument as a command line, all in one JVM, and prints each line with its exit code. */
final class Script {
    private Script() {}

    public static void main(String[] lines) {
        for (String line : lines) {
            int code = Main.run(System.out, System.out, line.split(" "));
            System.out.println("exit " + code + ": " + line);
        }
    }
}
