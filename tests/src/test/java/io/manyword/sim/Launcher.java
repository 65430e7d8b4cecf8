package io.manyword.sim;

import io.manyword.jvm.Jdk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Starts the simulator on the newest installed JDK, where it can switch between clients without threads. */
public final class Launcher {
    /**
     * Left to itself, the optimizing compiler takes half of the CPU time, since it inlines the scheduler into every access
     * of every scenario. The young generation is small enough to stay in the processor's cache.
     */
    private static final List<String> THRIFTY = List.of(
            "-XX:+IgnoreUnrecognizedVMOptions",
            "-XX:+UseSerialGC",
            "-XX:+UseTransparentHugePages",
            "-Xmn16m",
            "-Xmx1g",
            "-Xlog:pagesize=off",
            "-XX:CompileCommand=quiet",
            "-XX:CompileCommand=dontinline," + SimulatedRegion.class.getName() + "::perform",
            "-XX:FreqInlineSize=60",
            "-XX:MaxInlineLevel=5",
            "-XX:InlineSmallCode=600",
            "-XX:Tier4InvocationThreshold=30000",
            "-XX:Tier4MinInvocationThreshold=4000",
            "-XX:Tier4CompileThreshold=60000",
            "-XX:Tier4BackEdgeThreshold=200000");

    private Launcher() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Process simulator = new ProcessBuilder(command(Simulate.class, List.of(arguments)))
                .inheritIO()
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(simulator::destroy));
        System.exit(simulator.waitFor());
    }

    /** The command that runs a main class which simulates. */
    public static List<String> command(Class<?> main, List<String> arguments) {
        Jdk jdk = Jdk.newest();
        List<String> options = new ArrayList<>(THRIFTY);
        if (jdk.version() >= ContinuationFiber.FIRST_JDK) {
            options.addAll(ContinuationFiber.JVM_OPTIONS);
        }
        return jdk.command(options, main, arguments);
    }
}
