package io.manyword.jvm;

import java.io.IOException;

/** Finds out what this machine lets a test do. */
final class Commands {
    private Commands() {}

    /** False too if the program is missing. */
    static boolean succeeds(String... command) {
        try {
            return new ProcessBuilder(command)
                            .redirectErrorStream(true)
                            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException missing) {
            return false;
        }
    }
}
