package io.manyword.benchmarks.latency;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A process that is given lines. It is killed on closing, or when its time is up. */
public final class Child implements AutoCloseable {
    /** What the process puts before each answer, to set it apart from other output. */
    public static final String ANSWER = "answer ";

    private final Process process;
    private final long limitSeconds;
    private final PrintStream input;
    private final BufferedReader output;

    public Child(List<String> command, long limitSeconds) throws IOException {
        this.limitSeconds = limitSeconds;
        process = new ProcessBuilder(command).redirectErrorStream(true).start();
        input = new PrintStream(process.getOutputStream(), true, StandardCharsets.UTF_8);
        output = process.inputReader(StandardCharsets.UTF_8);
        // Through the handle, which leaves its output open to be read to the end.
        CompletableFuture.delayedExecutor(limitSeconds, TimeUnit.SECONDS).execute(process.toHandle()::destroyForcibly);
    }

    long id() {
        return process.pid();
    }

    public void tell(String line) {
        input.println(line);
    }

    public String awaitAnswer() throws IOException {
        StringBuilder other = new StringBuilder();
        for (String line = output.readLine(); line != null; line = output.readLine()) {
            if (line.startsWith(ANSWER)) {
                return line.substring(ANSWER.length());
            }
            other.append('\n').append(line);
        }
        throw new IOException("Process " + id() + " ended without an answer. It failed, or was stopped after "
                + limitSeconds + " s; in latency-*, then try a lower --rate." + other);
    }

    /** Ends its input, and waits until it has exited. */
    public void finish() {
        input.close();
        process.onExit().join();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
