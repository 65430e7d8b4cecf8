package io.manyword.jvm.users;

import static io.manyword.jvm.users.Machine.order;
import static io.manyword.jvm.users.MountsTest.inNamespace;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.jvm.Patience;
import io.manyword.memory.FileIdentity;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whether a file is taken for whole by processes that see other mounts than its last writer did. */
@SuppressWarnings("NullAway.Init") // JUnit fills the field.
class ContainersTest {
    private static final int BOOT_START = 200;

    enum Proc {
        WHOLE("true"),
        RESTRICTED("mount -t proc -o subset=pid proc /proc"),
        ABSENT("mount -t tmpfs none /proc");

        private final String mount;

        Proc(String mount) {
            this.mount = mount;
        }
    }

    @TempDir
    Path home;

    @ParameterizedTest(name = "service: {0}, tool: {1}")
    @CsvSource({"RESTRICTED, WHOLE", "WHOLE, ABSENT", "ABSENT, RESTRICTED"})
    void aHiddenBootIdIsNoCrashAndHidesNoReboot(Proc ofService, Proc ofTool) throws IOException {
        Path store = home.resolve("s.mw");
        try (ChildJvm service = inNamespace(ofService.mount);
                ChildJvm tool = inNamespace(ofTool.mount)) {
            order(service, "open " + store + " " + home + "/journal");
            service.ask("add 1");
            FileIdentity file = FileIdentity.of(store);
            order(tool, "accept " + store, "open " + store, "snapshot " + home + "/backup", "close");
            assertThat(service.ask("add 1")).isEqualTo("2");

            service.kill();
            order(tool, "read " + store, "close");
            moveBootBy(store, -60);
            // Two who both see the kernel's id go by that alone.
            assertThat(tool.ask("read " + store)).contains(ofTool == Proc.WHOLE ? "ok" : "when its machine went down");
            moveBootBy(store, 60);

            order(tool, "open " + store);
            assertThat(tool.ask("add 1")).isEqualTo("3");
            order(tool, "close");
            assertThat(FileIdentity.of(store)).isEqualTo(file);
        }
        Store.restore(store, home.resolve("only a clean store can be restored"), StoreOptions.defaults());
    }

    /** As when a container is killed and started again. */
    @Test
    void anotherDeviceNumberIsNoCrash() throws IOException {
        Machine.shell("cd " + home + "; mkdir lower upper work merged other");
        String order = "open " + home + "/merged/s.mw";
        String noteDevice = "; stat -c %d merged > ";
        try (ChildJvm first = inNamespace(overlay() + noteDevice + "first")) {
            order(first, order);
            first.ask("add 5");
        }
        String takeItsNumber = "cd " + home + "; for i in $(seq 32); do mount -t tmpfs none other; done; ";
        try (ChildJvm second = inNamespace(takeItsNumber + overlay() + noteDevice + "second")) {
            order(second, order);
            assertThat(second.ask("add 1")).isEqualTo("6");
            order(second, "close");
        }

        assumeFalse(Files.readString(home.resolve("second")).equals(Files.readString(home.resolve("first"))));
        Store.restore(home.resolve("upper/s.mw"), home.resolve("restored"), StoreOptions.defaults());
    }

    @Test
    void aReaderOfAnOverlaysLowerFileFollowsOrThrows(@TempDir Path shared) throws IOException {
        String asStranger = "setpriv --reuid=61003 --regid=61003 --clear-groups";
        Machine.assumeWorks(asStranger + " test -x " + Jdk.current().home() + "/bin/java -a -x " + home.getParent());
        Machine.assumeWorks("nsenter -m -t $$ true");
        Machine.shell("cd " + home + "; mkdir lower upper work merged");
        Path merged = home.resolve("merged");
        try (ChildJvm writer = inNamespace(overlay())) {
            order(writer, "open " + home + "/lower/a.mw");
            writer.ask("add 1");
            order(writer, "close");
            Machine.shell("cd " + home + "; cp lower/a.mw lower/b.mw; chmod -R a+rX .");
            String inside = "cd /; exec nsenter -m -t " + writer.pid();
            try (ChildJvm mayWrite = Machine.operator(inside);
                    ChildJvm mayNot = Machine.operator(
                            inside + " " + asStranger, Jdk.current(), Machine.publishClasses(shared))) {
                order(mayWrite, "read " + merged + "/a.mw");
                order(mayNot, "read " + merged + "/b.mw");
                for (String name : new String[] {"a.mw", "b.mw"}) {
                    order(writer, "open " + merged.resolve(name));
                    writer.ask("add 1");
                    order(writer, "close");
                }

                assertThat(mayWrite.ask("add 0")).isEqualTo("2");
                Patience.until("the reader notices", () -> !mayNot.ask("add 0").equals("1"));
                assertThat(mayNot.ask("add 0")).contains("InvalidStoreException", "overlay", "Open it again");
                order(mayNot, "read " + merged + "/b.mw");
                assertThat(mayNot.ask("add 0")).isEqualTo("2");
            }
        }
    }

    private String overlay() {
        return "cd " + home + "; mount -t overlay -o lowerdir=lower,upperdir=upper,workdir=work overlay merged";
    }

    private static void moveBootBy(Path store, int seconds) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(store.toFile(), "rw")) {
            file.seek(BOOT_START);
            long millis = Long.reverseBytes(file.readLong());
            file.seek(BOOT_START);
            file.writeLong(Long.reverseBytes(millis + 1000L * seconds));
        }
    }
}
