package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.cli.node.NodeLog;
import io.manyword.replication.Node;
import io.manyword.replication.NodeOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class NodeCommandsTest extends CommandTestBase {
    @Test
    void groupAndStoreShowTheirRole() {
        NodeLog.prepareRatis(false);
        String address = "127.0.0.1:" + freePort();
        run(0, "create @bank.mw accounts --layout balance:long --key-type long");
        assertThat(run(0, "info @bank.mw")).doesNotContain("replication");
        Node node = Node.start(
                directory.resolve("bank.mw"), NodeOptions.of("a", "a=" + address, directory.resolve("node")));
        try (node) {
            awaitOutput(0, "group hand-over a --peers " + address, "");
            awaitOutput(0, "group status --json --peers a=" + address, "\"id\":\"a\".*\"role\":\"primary\"");
            awaitOutput(0, "info @bank.mw", "role: primary; term: [1-9]\\d*; primary: a=" + address);
            awaitOutput(
                    0,
                    "top @bank.mw --count 1 --millis 1 --json",
                    "\"replication\":\\{\"role\":\"primary\",\"term\":[1-9]");
            awaitOutput(2, "group remove z --peers " + address, "has no member z");
            assertThat(run(1, "group detach @bank.mw")).contains("Stop that one first");
        }
        assertThat(run(1, "put @bank.mw accounts 1 balance=5"))
                .contains("Its node is not running", "manyword group detach");
        run(0, "group detach @bank.mw");
        run(0, "put @bank.mw accounts 1 balance=5");
    }

    @Test
    void wrongOptionsCreateNothing() {
        String node = "node @bank.mw --directory @node --id a --peers ";
        assertThat(run(2, node + "b=127.0.0.1:1")).contains("do not include this node");
        assertThat(run(2, node + "a=127.0.0.1")).contains("Write HOST:PORT");
        assertThat(run(2, node + "a=127.0.0.1:1,b=127.0.0.1:1")).contains("Give each its own");
        assertThat(run(2, node + "a=127.0.0.1:1 --tls-key @a.key")).contains("TLS needs all of");
        assertThat(run(2, node + "a=127.0.0.1:1 --election-millis 1")).contains("from 50 ms");
        assertThat(run(1, node + "a=127.0.0.1:1 --tls-certificate @a.pem --tls-key @a.key --tls-trust @ca.pem"))
                .contains("Cannot read");
        assertThat(directory).isEmptyDirectory();
    }

    /** A node on a busy machine may answer too late, or step down and be elected again, so the command is repeated. */
    private void awaitOutput(int code, String line, String regex) {
        Pattern wanted = Pattern.compile(regex, Pattern.DOTALL);
        long start = System.nanoTime();
        Result result = run(line);
        while (result.code() != code
                || !wanted.matcher(code == 0 ? result.out() : result.err()).find()) {
            if (System.nanoTime() - start > TimeUnit.MINUTES.toNanos(2)) {
                throw new AssertionError(line + " never gave " + regex + ", but " + result);
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
            result = run(line);
        }
    }

    /** Below the ports that the kernel hands to outgoing connections, so that none of those takes it meanwhile. */
    private static int freePort() {
        for (int port = 10_000 + ThreadLocalRandom.current().nextInt(9_000); ; port++) {
            try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return probe.getLocalPort();
            } catch (IOException taken) {
                continue;
            }
        }
    }
}
