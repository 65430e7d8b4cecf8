package io.manyword.storage.clients;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.jvm.Parent;
import io.manyword.memory.Access;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class ExitHookTest {
    static final class HungDisk {
        public static void main(String[] arguments) {
            System.setErr(System.out);
            Parent.say(
                    new ExitHook("hung.mw", new Semaphore(0)::acquireUninterruptibly, Duration.ofMillis(50)).isLate());
        }
    }

    /** The exit begins while a store is being opened. */
    static final class SlowOpener {
        public static void main(String[] arguments) {
            CompletableFuture<Boolean> exiting = new CompletableFuture<>();
            Runtime.getRuntime().addShutdownHook(new Thread(() -> exiting.complete(true)));
            CloseOnExit.open(
                    "slow.mw",
                    () -> {
                        new Thread(() -> System.exit(0)).start();
                        exiting.join();
                        return new Lifetime("slow.mw", () -> Parent.say("closed"));
                    },
                    lifetime -> lifetime);
        }
    }

    @Test
    void workThatHangsIsGivenUpWithAWarning() {
        try (ChildJvm child = ChildJvm.start(Jdk.current(), Access.RAW, HungDisk.class)) {
            child.expect("false");
            assertThat(child.readLine()).contains("hung.mw", "exits without waiting");
            child.finish();
        }
    }

    @Test
    void aStoreThatIsBeingOpenedIsClosedToo() {
        try (ChildJvm child = ChildJvm.start(Jdk.current(), Access.RAW, SlowOpener.class)) {
            child.expect("closed");
            child.finish();
        }
    }
}
