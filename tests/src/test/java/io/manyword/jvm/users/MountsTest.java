package io.manyword.jvm.users;

import static io.manyword.jvm.users.Machine.order;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each child has mounts of its own. */
@SuppressWarnings("NullAway.Init") // JUnit fills the field.
class MountsTest {
    private static final String NO_TABLE_OF_MOUNTS =
            "mount -t tmpfs none /proc; mkdir -p /proc/sys/kernel/random; echo 1 > /proc/sys/kernel/random/boot_id";

    @TempDir
    Path home;

    @ParameterizedTest
    @ValueSource(strings = {"mount -t proc -o subset=pid proc /proc", NO_TABLE_OF_MOUNTS})
    void aFullDiskIsMeasuredWithoutProcMounts(String hiding) throws IOException {
        try (ChildJvm user = inNamespace("mount -t tmpfs -o size=3m none " + home + "; " + hiding)) {
            order(user, "open " + home + "/s.mw");
            assertThat(user.ask("table 1000")).matches("StoreFullException.*the disk is full.* and \\d+ are free.*");
            assertThat(user.ask("snapshot " + home + "/backup"))
                    .matches("StoreFullException.*No space left.* and \\d+ are free. Free some space.*");
            order(user, "table 10", "close");
        }
    }

    @Test
    void aReadOnlyMountIsNamedAndCanBeRead() throws IOException {
        try (ChildJvm writer = Machine.operator("exec")) {
            order(writer, "open " + home + "/s.mw", "close");
        }
        try (ChildJvm user = inNamespace("mount --bind " + home + " " + home + "; mount -o remount,bind,ro " + home)) {
            assertThat(user.ask("open " + home + "/s.mw")).contains("mounted read-only", "open the store read-only");
            assertThat(user.ask("open " + home + "/new.mw"))
                    .contains(home + " is on a file system that is mounted read-only");
            order(user, "read " + home + "/s.mw", "close");
        }
    }

    /** With a second name, a file cannot keep its inode's number when it is copied up. */
    @Test
    void aStoreInAnOverlaysLowerLayerOpensAtTheFirstAttempt() throws IOException {
        Machine.shell("cd " + home + "; mkdir lower top merged");
        try (ChildJvm writer = Machine.operator("exec")) {
            order(writer, "open " + home + "/lower/s.mw");
            writer.ask("add 1");
            order(writer, "close");
        }
        Machine.shell("cd " + home + "/lower; ln s.mw ../second; rm s.mw.lock");
        try (ChildJvm user = inNamespace("cd " + home + "; mount -t tmpfs none top; mkdir top/upper top/work;"
                + " mount -t overlay -o lowerdir=lower,upperdir=top/upper,workdir=top/work overlay merged")) {
            order(user, "open " + home + "/merged/s.mw");
            assertThat(user.ask("add 1")).isEqualTo("2");
            order(user, "close");
        }
    }

    static ChildJvm inNamespace(String mounts) throws IOException {
        Machine.assumeWorks("unshare -m sh -ec '" + mounts + "'");
        // Without /proc the launcher does not find its libraries.
        return Machine.operator("export LD_LIBRARY_PATH=" + Jdk.current().home() + "/lib; exec unshare -m sh -ec '"
                + mounts + "; exec \"$@\"' -");
    }
}
