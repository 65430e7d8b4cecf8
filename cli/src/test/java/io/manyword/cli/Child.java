package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A command that a test has started, with its output in files. */
record Child(Process process, Path outFile, Path errFile) implements AutoCloseable {
    /** Options for a JVM that lives briefly. */
    static final List<String> QUICK = List.of(
            "-XX:TieredStopAtLevel=1",
            "-XX:CompileThresholdScaling=5",
            "-XX:+UseSerialGC",
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:-BytecodeVerificationRemote");

    private static final long PATIENCE_SECONDS = 120;

    static Child start(Path directory, Map<String, String> environment, List<String> command) throws IOException {
        Path out = Files.createTempFile(directory, "out", ".txt");
        Path err = Files.createTempFile(directory, "err", ".txt");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().putAll(environment);
        return new Child(builder.start(), out, err);
    }

    /** The command for a JVM that starts quickly and leaves no file of its own. */
    static List<String> java(String... arguments) {
        String java = System.getProperty("java.home") + "/bin/java";
        return Stream.of(List.of(java, "-XX:-UsePerfData"), QUICK, List.of(arguments))
                .flatMap(List::stream)
                .toList();
    }

    static void await(String what, Callable<Boolean> condition) throws Exception {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
        while (!condition.call()) {
            assertThat(deadline - System.nanoTime()).as("time left for " + what).isPositive();
            Thread.sleep(10);
        }
    }

    void assertExit(int code) throws Exception {
        await("the command to end", () -> !process.isAlive());
        assertThat(process.exitValue()).as(out() + err()).isEqualTo(code);
    }

    String out() throws IOException {
        return Files.readString(outFile);
    }

    String err() throws IOException {
        return Files.readString(errFile);
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly();
    }
}
