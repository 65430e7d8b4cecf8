package io.manyword.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * Runs simulator commands in a child JVM on the newest JDK, where they are many times faster. It takes seconds to warm up, so
 * all tests in this JVM share it.
 */
public final class SimulatorProcess {
    private static final String END = "exit status ";

    private static SimulatorProcess shared;

    private final Process process;
    private final BufferedReader replies;
    private final PrintWriter commands;

    private SimulatorProcess() throws IOException {
        process = new ProcessBuilder(Launcher.command(SimulatorProcess.class, List.of()))
                .redirectErrorStream(true)
                .start();
        replies = process.inputReader(StandardCharsets.UTF_8);
        commands = new PrintWriter(process.outputWriter(StandardCharsets.UTF_8), true);
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> process.destroyForcibly().onExit().join()));
    }

    public static void main(String[] arguments) {
        List<Scenario> scenarios = Scenarios.all();
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
                .lines()
                .forEach(line ->
                        System.out.println(END + Simulate.run(scenarios, List.of(line.split(" ")), System.out)));
    }

    /** Fails unless {@code tests/simulate} with these arguments would exit with zero. Returns what it printed. */
    public static synchronized String passes(String arguments) throws IOException {
        if (shared == null || !shared.process.isAlive()) {
            shared = new SimulatorProcess();
        }
        return shared.run(arguments);
    }

    private String run(String arguments) throws IOException {
        commands.println(arguments);
        StringBuilder printed = new StringBuilder();
        String line = replies.readLine();
        for (; line != null && !line.startsWith(END); line = replies.readLine()) {
            printed.append(line).append('\n');
        }
        assertThat(line).withFailMessage("%s", printed).isEqualTo(END + 0);
        return printed.toString();
    }
}
