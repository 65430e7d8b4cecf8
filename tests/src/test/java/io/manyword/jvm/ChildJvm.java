package io.manyword.jvm;

import io.manyword.memory.Access;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * A JVM that a test starts, talks to by lines (see {@link Parent}), pauses and kills. Closing it kills it, and fails
 * if it wrote anything to its standard error, such as a JVM warning or a stack trace.
 */
public final class ChildJvm implements AutoCloseable {
    private static final List<String> CHEAP = List.of(
            "-XX:TieredStopAtLevel=1",
            "-XX:Tier3InvocationThreshold=1200",
            "-XX:Tier3MinInvocationThreshold=600",
            "-XX:Tier3CompileThreshold=6000",
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:-BytecodeVerificationRemote",
            "-XX:+UseSerialGC",
            "-XX:-UsePerfData",
            "-Xms16m",
            "-Xmx256m",
            "-XX:+DisplayVMOutputToStderr",
            "-Xlog:disable",
            "-Xlog:all=warning:stderr");

    private final Process process;
    private final Signals signals;
    private final Path errors;

    /** An empty element marks the end. */
    private final BlockingQueue<Optional<String>> lines = new LinkedBlockingQueue<>();

    private ChildJvm(List<String> command) throws IOException {
        errors = Files.createTempFile("manyword-child", ".err");
        errors.toFile().deleteOnExit();
        ProcessBuilder builder = new ProcessBuilder(command).redirectError(errors.toFile());
        // The JVM announces each of these on its standard error.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        process = builder.start();
        try {
            signals = new Signals(process);
        } catch (IOException e) {
            process.destroyForcibly();
            throw e;
        }
        Thread reader = new Thread(this::collectLines, "child-" + process.pid());
        reader.setDaemon(true);
        reader.start();
    }

    /** Runs {@code main} with the test class path, on a JVM that gives Manyword that kind of access. */
    public static ChildJvm start(Jdk jdk, Access access, Class<?> main, Object... arguments) {
        List<String> command = java(jdk, access);
        command.add(main.getName());
        Stream.of(arguments).map(String::valueOf).forEach(command::add);
        return start(command);
    }

    /** The command for such a JVM, up to its main class, with more directories on the class path. The list may be added to. */
    public static List<String> java(Jdk jdk, Access access, Path... moreClasses) {
        List<String> command = new ArrayList<>(List.of(jdk.java()));
        command.addAll(options(access));
        command.addAll(ClassArchive.options(jdk, moreClasses));
        return command;
    }

    /** Runs any command. A shell in it must {@code exec} the JVM, or the signals would reach only the shell. */
    public static ChildJvm start(List<String> command) {
        try {
            return new ChildJvm(command);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Options for a JVM that starts cheaply and warns on its standard error. The list may be added to. */
    public static List<String> options(Access access) {
        List<String> options = new ArrayList<>(CHEAP);
        if (access == Access.RAW) {
            options.add("--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED");
        } else {
            options.add("-D" + Access.PROPERTY + "=false");
        }
        return options;
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    public void send(String line) {
        try {
            process.getOutputStream().write((line + "\n").getBytes(StandardCharsets.UTF_8));
            process.getOutputStream().flush();
        } catch (IOException e) {
            throw failure("could not be sent \"" + line + "\" (" + e + ")");
        }
    }

    /** Waits for the next line, and fails if the child ends or stays silent instead. */
    public String readLine() {
        return next().orElseThrow(() -> failure("ended with status " + awaitExit() + " instead of answering"));
    }

    public String ask(String line) {
        send(line);
        return readLine();
    }

    public void expect(String expected) {
        String line = readLine();
        if (!line.equals(expected)) {
            throw failure("said \"" + line + "\" instead of \"" + expected + "\"");
        }
    }

    /** Waits for the child's output to end, as after {@link #kill}, and returns the lines not read so far. */
    public List<String> remainingLines() {
        List<String> rest = new ArrayList<>();
        for (Optional<String> line = next(); line.isPresent(); line = next()) {
            rest.add(line.get());
        }
        return rest;
    }

    /** SIGSTOP. Where {@code /proc} can tell, it returns only once every thread has stopped. */
    public void pause() {
        signals.send("STOP");
        Patience.until(this + " has stopped", () -> !hasRunningThread());
    }

    /** SIGCONT. */
    public void resume() {
        signals.send("CONT");
    }

    /** SIGKILL. Returns once the process is gone and the kernel has released its locks. */
    public void kill() {
        // Process.destroyForcibly would also close the pipe, and lose the last lines.
        process.toHandle().destroyForcibly();
        awaitExit();
    }

    /** Ends the child's input, and fails unless it then exits with status 0 and a silent standard error. */
    public void finish() {
        try {
            process.getOutputStream().close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        int status = awaitExit();
        if (status != 0 || !errorOutput().isEmpty()) {
            throw failure("exited with status " + status);
        }
    }

    /** Returns the exit status. */
    public int awaitExit() {
        try {
            if (!process.waitFor(Patience.LIMIT.toSeconds(), TimeUnit.SECONDS)) {
                throw failure("did not exit within " + Patience.LIMIT.toSeconds() + " s");
            }
            return process.exitValue();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    @Override
    public void close() {
        kill();
        signals.dismiss();
        if (!errorOutput().isEmpty()) {
            throw failure("was not silent");
        }
    }

    @Override
    public String toString() {
        return "Child JVM " + pid();
    }

    private Optional<String> next() {
        try {
            Optional<String> line = lines.poll(Patience.LIMIT.toSeconds(), TimeUnit.SECONDS);
            if (line == null) {
                throw failure("said nothing for " + Patience.LIMIT.toSeconds() + " s");
            }
            if (line.isEmpty()) {
                lines.add(line);
            }
            return line;
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    private void collectLines() {
        try (BufferedReader output = process.inputReader(StandardCharsets.UTF_8)) {
            output.lines().forEach(line -> lines.add(Optional.of(line)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            lines.add(Optional.empty());
        }
    }

    private boolean hasRunningThread() {
        try (Stream<Path> threads = Files.list(Path.of("/proc", Long.toString(pid()), "task"))) {
            return threads.anyMatch(ChildJvm::isRunning);
        } catch (IOException cannotTell) {
            return false;
        }
    }

    private static boolean isRunning(Path thread) {
        try {
            String stat = Files.readString(thread.resolve("stat"));
            return "TtZX".indexOf(stat.charAt(stat.lastIndexOf(')') + 2)) < 0;
        } catch (IOException ended) {
            return false;
        }
    }

    private String errorOutput() {
        try {
            return new String(Files.readAllBytes(errors), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private AssertionError failure(String fact) {
        String output = errorOutput();
        return new AssertionError(this + " " + fact + (output.isEmpty() ? "." : ". Its standard error:\n" + output));
    }
}
