package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MonitoringTest {
    @TempDir
    Path directory;

    @Test
    void countersAreInJmxWhileTheStoreIsOpen() throws JMException {
        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        ObjectName pattern = new ObjectName("io.manyword:type=Store,*");
        try (Store store = Store.open(
                directory.resolve("store.mw"), StoreOptions.defaults().jmx(true))) {
            Table table = store.table("table", StoreFixture.ACCOUNT, 1);
            store.transact(tx -> StoreFixture.increment(tx, table, 0, 1));
            ObjectName name = server.queryNames(pattern, null).iterator().next();
            assertThat(server.getAttribute(name, "Commits")).isEqualTo(1L);
            assertThat(store.status().heldSlots())
                    .singleElement()
                    .matches(slot -> slot.processId() == ProcessHandle.current().pid());
        }
        assertThat(server.queryNames(pattern, null)).isEmpty();
    }

    @Test
    void slowEventsReachFlightRecorder() throws IOException {
        Path path = directory.resolve("store.mw");
        StoreOptions options = StoreOptions.defaults().journal(directory.resolve("journal"));
        try (Recording recording = new Recording()) {
            recording.start();
            try (Store store = Store.open(path, options)) {
                store.table("large", StoreFixture.ACCOUNT, 100_000);
                store.durability.journal("a test").checkpoint();
                // A slot as a client of an earlier boot leaves it.
                store.region().setVolatile(1024 + 32 * 1024, Long.MIN_VALUE);
                store.connect();
            }
            Files.delete(path);
            Store.open(path, options).close();
            recording.dump(directory.resolve("events.jfr"));
        }
        assertThat(RecordingFile.readAllEvents(directory.resolve("events.jfr")))
                .extracting(event -> event.getEventType().getName())
                .contains(
                        "io.manyword.Growth", "io.manyword.TakeOver", "io.manyword.Checkpoint", "io.manyword.Recovery");
    }
}
