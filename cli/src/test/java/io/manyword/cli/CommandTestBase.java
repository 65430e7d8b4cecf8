package io.manyword.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** Runs commands in this JVM. In a command line, an @ stands for the temporary directory. */
abstract class CommandTestBase {
    @TempDir
    Path directory;

    record Result(int code, String out, String err) {}

    /** Returns the report, or the errors if the code is not 0. */
    final String run(int code, String line) {
        Result result = run(line);
        assertThat(result.code()).as(result.err()).isEqualTo(code);
        assertThat(result.err()).doesNotContain("Exception");
        return code == 0 ? result.out() : result.err();
    }

    final Result run(String line) {
        return run(line, new ByteArrayOutputStream());
    }

    /** Runs another writer at the moment when the command first prints the cue on standard error. */
    final Result runInterrupted(String line, String cue, Runnable other) {
        return run(line, new ByteArrayOutputStream() {
            private boolean isDone;

            @Override
            public void flush() {
                if (!isDone && toString(UTF_8).contains(cue)) {
                    isDone = true;
                    other.run();
                }
            }
        });
    }

    private Result run(String line, ByteArrayOutputStream err) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        int code = Main.run(out, err, arguments(line));
        return new Result(code, out.toString(UTF_8), err.toString(UTF_8));
    }

    final String[] arguments(String line) {
        return line.replace("@", directory + "/").split(" ");
    }
}
