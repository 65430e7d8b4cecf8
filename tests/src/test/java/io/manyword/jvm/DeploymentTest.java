package io.manyword.jvm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.manyword.Store;
import io.manyword.engine.heap.Heap;
import io.manyword.memory.Access;
import io.manyword.memory.Region;
import io.manyword.storage.OpenStore;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A user's program runs with only Manyword and Agrona, with no JVM option, and prints nothing but its result. */
class DeploymentTest {
    private static final String JDKS = "io.manyword.jvm.Jdk#currentAndNewest";
    private static final String MODULE = "module app { requires io.manyword; }";
    private static final String MAIN = """
            package app;

            import io.manyword.*;

            public class Main {
                public static void main(String[] arguments) {
                    Layout layout = Layout.parse("count:long");
                    try (Store store = Store.open(java.nio.file.Path.of(arguments[0]));
                            Client client = store.connect()) {
                        Table table = store.table("counter", layout, 100_000);
                        client.transact(tx -> tx.row(table, 99_999).add(layout.longField("count"), 42));
                        System.out.println(client.get(table, 99_999, layout.longField("count")));
                    }
                }
            }
            """;

    private static List<Path> parts;
    private static Path fatJar;

    @TempDir
    Path directory;

    @BeforeAll
    static void buildTheProgram(@TempDir Path build) throws IOException {
        parts = new ArrayList<>(Stream.of(Store.class, OpenStore.class, Heap.class, Region.class, BitUtil.class)
                .map(DeploymentTest::locationOf)
                .toList());
        Path classes = build.resolve("classes");
        int status = ToolProvider.findFirst("javac")
                .orElseThrow()
                .run(
                        System.out,
                        System.err,
                        "--release=17",
                        "--module-path=" + searchPath() + File.pathSeparator + locationOf(Nullable.class),
                        "-d",
                        classes.toString(),
                        Files.writeString(build.resolve("module-info.java"), MODULE)
                                .toString(),
                        Files.writeString(build.resolve("Main.java"), MAIN).toString());
        assertThat(status).as("javac's exit status").isZero();
        parts.add(classes);
        fatJar = build.resolve("app.jar");
        writeFatJar();
    }

    @ParameterizedTest
    @MethodSource(JDKS)
    void onTheClassPath(Jdk jdk) {
        checkRuns(jdk, "-cp", searchPath(), "app.Main");
    }

    @ParameterizedTest
    @MethodSource(JDKS)
    void onTheModulePath(Jdk jdk) {
        checkRuns(jdk, "-p", searchPath(), "-m", "app/app.Main");
    }

    @ParameterizedTest
    @MethodSource(JDKS)
    void onTheModulePathWithRawAccess(Jdk jdk) {
        checkRuns(
                jdk,
                Access.RAW,
                "--add-opens=java.base/jdk.internal.misc=org.agrona",
                "-p",
                searchPath(),
                "-m",
                "app/app.Main");
    }

    @ParameterizedTest
    @MethodSource(JDKS)
    void asAFatJar(Jdk jdk) {
        checkRuns(jdk, "-jar", fatJar.toString());
    }

    @Test
    void onARuntimeWithoutUnsafe() {
        checkRuns(Jdk.current(), Access.VAR_HANDLE, "--limit-modules=java.se", "-cp", searchPath(), "app.Main");
    }

    @Test
    void whereUnsafeIsAllowedByName() {
        Jdk jdk = Jdk.newest();
        assumeTrue(jdk.version() >= 23, "the option is new in Java 23");
        checkRuns(jdk, Access.RAW, "--sun-misc-unsafe-memory-access=allow", "-jar", fatJar.toString());
    }

    private void checkRuns(Jdk jdk, String... arguments) {
        checkRuns(jdk, jdk.version() < 24 ? Access.RAW : Access.VAR_HANDLE, arguments);
    }

    private void checkRuns(Jdk jdk, Access expected, String... arguments) {
        Path loaded = directory.resolve("classes.log");
        List<String> command = new ArrayList<>(List.of(arguments));
        command.add(0, "-Xlog:class+init:file=" + loaded);
        command.add(0, jdk.home().resolve("bin/java").toString());
        command.add(directory.resolve("store.mw").toString());
        try (ChildJvm program = ChildJvm.start(command)) {
            program.finish();
            assertThat(program.remainingLines()).containsExactly("42");
        }
        assertThat(contentOf(loaded.toFile()).contains("Initializing 'io/manyword/memory/RawMemory'"))
                .as("raw access")
                .isEqualTo(expected == Access.RAW);
    }

    private static String searchPath() {
        return parts.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
    }

    private static Path locationOf(Class<?> type) {
        return Path.of(URI.create(
                type.getProtectionDomain().getCodeSource().getLocation().toString()));
    }

    private static void writeFatJar() throws IOException {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes().put(Attributes.Name.MAIN_CLASS, "app.Main");
        try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(fatJar), manifest)) {
            jar.setLevel(Deflater.NO_COMPRESSION);
            for (Path part : parts) {
                try (FileSystem archive = Files.isDirectory(part) ? null : FileSystems.newFileSystem(part)) {
                    addClasses(archive == null ? part : archive.getPath("/"), jar);
                }
            }
        }
    }

    private static void addClasses(Path root, JarOutputStream jar) throws IOException {
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : files.toList()) {
                String name = root.relativize(file).toString();
                if (name.endsWith(".class") && !name.endsWith("module-info.class")) {
                    jar.putNextEntry(new JarEntry(name));
                    Files.copy(file, jar);
                }
            }
        }
    }
}
