package io.manyword.replication;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A private network: a namespace for each host, and one for the bridge between them. Each lasts as long as a process that
 * ends with this JVM, and none touches the machine's own network.
 */
final class Namespaces implements AutoCloseable {
    /** No interface has this address, so what is sent to it vanishes without an error. */
    private static final String NOWHERE = "02:00:00:00:00:99";

    private final List<String> hosts;
    private final Process hub = newNamespace();
    private final Map<String, Process> holders = new HashMap<>();

    Namespaces(List<String> hosts) {
        this.hosts = hosts;
        ip(hub, "link add hub type bridge");
        ip(hub, "link set hub up");
        for (String host : hosts) {
            Process holder = newNamespace();
            holders.put(host, holder);
            ip(hub, "link add to-" + host + " type veth peer name wire netns " + holder.pid());
            ip(hub, "link set to-" + host + " master hub up");
            ip(holder, "link set wire address " + hardwareAddress(host) + " up");
            ip(holder, "address add " + address(host) + "/24 dev wire");
            ip(holder, "link set lo up");
        }
    }

    /** Runs a command to its end, and fails unless it succeeds. */
    static void run(List<String> command) {
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            if (process.onExit().join().exitValue() != 0) {
                throw new IllegalStateException(String.join(" ", command) + " failed: " + output);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    String address(String host) {
        return "192.0.2." + (hosts.indexOf(host) + 1);
    }

    /** What to put before a command that is to run on that host. */
    List<String> enter(String host) {
        return enter(holders.get(host));
    }

    /** Loses every packet in that one direction, or stops doing so. */
    void lose(String from, String to, boolean lost) {
        ip(
                holders.get(from),
                "neighbor replace " + address(to) + " lladdr " + (lost ? NOWHERE : hardwareAddress(to))
                        + " dev wire nud permanent");
    }

    @Override
    public void close() {
        holders.values().forEach(Process::destroyForcibly);
        hub.destroyForcibly();
    }

    private String hardwareAddress(String host) {
        return "02:00:00:00:00:0" + (hosts.indexOf(host) + 1);
    }

    private static List<String> enter(Process holder) {
        return List.of("nsenter", "--net", "--target", Long.toString(holder.pid()));
    }

    private static void ip(Process holder, String arguments) {
        run(Stream.concat(enter(holder).stream(), Arrays.stream(("ip " + arguments).split(" ")))
                .toList());
    }

    /** Returns only once the process is inside it, since until then its id leads to the machine's own network. */
    private static Process newNamespace() {
        try {
            Process holder = new ProcessBuilder("unshare", "--net", "sh", "-c", "echo inside && exec cat")
                    .redirectErrorStream(true)
                    .start();
            String answer = holder.inputReader().readLine();
            if (!"inside".equals(answer)) {
                throw new IllegalStateException("Cannot make a network namespace: " + answer + ". Run this as root.");
            }
            return holder;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
