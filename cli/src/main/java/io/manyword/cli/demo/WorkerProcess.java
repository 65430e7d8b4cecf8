package io.manyword.cli.demo;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The parent's handle on a {@link Worker}. Its seat is its first lane; no two workers have the same serial number. */
record WorkerProcess(int seat, long serial, Process process) implements Closeable {
    static WorkerProcess start(Scratch scratch, int seat, long serial) throws IOException {
        Process process = java(
                        Worker.class,
                        scratch.directory().toString(),
                        Integer.toString(seat),
                        Long.toString(serial),
                        Long.toString(ProcessHandle.current().pid()))
                .redirectOutput(scratch.log(seat).toFile())
                .start();
        return new WorkerProcess(seat, serial, process);
    }

    /** Another JVM like this one, with its errors in its output. */
    static ProcessBuilder java(Class<?> main, String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED",
                // A killed JVM would leave its file of performance counters behind.
                "-XX:-UsePerfData",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command).redirectErrorStream(true);
    }

    /** Sends SIGKILL and waits for the death. */
    @Override
    public void close() {
        // Process.destroyForcibly would also close the pipe, which a worker takes for the death of its parent.
        process.toHandle().destroyForcibly();
        process.onExit().join();
    }
}
