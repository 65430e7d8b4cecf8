package io.manyword.jvm.keyed;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.memory.Access;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CacheExampleTest {
    private static final String SOURCE = "../docs/examples/cache/DocumentCache.java";
    private static final String CLASS_PATH = System.getProperty("java.class.path");
    private static final int CAP = 500_000;
    private static final int PUTS = 200;

    @SuppressWarnings("ArrayRecordComponent")
    private record Document(long expires, byte[] body) {}

    @TempDir
    Path directory;

    @Test
    void twoJvmsShareTheCacheAndAKillLeavesItsCountExact() throws IOException {
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-cp", CLASS_PATH, "-d", directory.toString(), SOURCE))
                .isZero();
        List<Path> files = List.of(document(50), document(7_000), document(200_000));
        Path copy = directory.resolve("copy");
        String size;
        try (ChildJvm one = start();
                ChildJvm other = start()) {
            assertThat(one.ask("put late 9000 " + files.get(2))).isEqualTo("stored");
            assertThat(one.ask("put early 3000 " + files.get(2))).isEqualTo("stored");
            assertThat(other.ask("get early " + copy)).isEqualTo("200000 bytes");
            assertThat(copy).hasSameBinaryContentAs(files.get(2));

            assertThat(other.ask("put expired -60 " + files.get(0))).isEqualTo("stored");
            assertThat(one.ask("get expired " + copy)).isEqualTo("absent");
            assertThat(other.ask("put third 6000 " + files.get(2))).isEqualTo("stored");
            assertThat(one.ask("get early " + copy)).isEqualTo("absent");
            assertThat(one.ask("size")).isEqualTo("2 stored, 400000 bytes");
            assertThat(one.ask("put huge 60 " + document(CAP + 1))).contains("exceeds the cap");

            for (int i = 0; i < PUTS; i++) {
                one.send("put " + i % 23 + " 600 " + files.get(i % 3));
                other.send("put " + i % 19 + " 600 " + files.get((i + 1) % 3));
                if (i == PUTS / 2) {
                    one.expect("stored");
                }
            }
            one.kill();
            for (int i = 0; i < PUTS; i++) {
                other.expect("stored");
            }
            size = other.ask("size");
            other.finish();
        }
        Path path = directory.resolve("cache.mw");
        try (Store store = Store.open(path)) {
            Map<String, Document> documents = store.map("documents", String.class, Document.class);
            long bytes = 0;
            for (Document document : documents.values()) {
                assertThat(directory.resolve("document" + document.body.length)).hasBinaryContent(document.body);
                bytes += document.body.length;
            }
            assertThat(bytes).isBetween(1L, (long) CAP);
            assertThat(size).isEqualTo(documents.size() + " stored, " + bytes + " bytes");
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    private Path document(int length) throws IOException {
        byte[] bytes = new byte[length];
        new SplittableRandom(length).nextBytes(bytes);
        return Files.write(directory.resolve("document" + length), bytes);
    }

    private ChildJvm start() {
        List<String> command =
                new ArrayList<>(List.of(Jdk.current().home().resolve("bin/java").toString()));
        command.addAll(ChildJvm.options(Access.VAR_HANDLE));
        command.addAll(List.of(
                "-cp",
                directory + File.pathSeparator + CLASS_PATH,
                "DocumentCache",
                directory.resolve("cache.mw").toString(),
                Integer.toString(CAP)));
        return ChildJvm.start(command);
    }
}
