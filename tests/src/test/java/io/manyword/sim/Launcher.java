package io.manyword.sim;

import io.manyword.jvm.Jdk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Starts the simulator on the newest installed JDK, where it can switch between clients without threads. */
public final class Launcher {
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
        List<String> options = new ArrayList<>(List.of("-XX:+UseSerialGC", "-Xmx1g"));
        if (jdk.version() >= ContinuationFiber.FIRST_JDK) {
            options.addAll(ContinuationFiber.JVM_OPTIONS);
        }
        return jdk.command(options, main, arguments);
    }
}
