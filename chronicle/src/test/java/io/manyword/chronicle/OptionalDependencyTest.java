package io.manyword.chronicle;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Store;
import io.manyword.engine.heap.Heap;
import io.manyword.memory.Region;
import io.manyword.storage.OpenStore;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.core.Jvm;
import net.openhft.posix.PosixAPI;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.Logger;

/** Users' programs in JVMs of their own, without Chronicle and with it. */
class OptionalDependencyTest {
    private static final String WITHOUT_CHRONICLE = """
            package app;

            import io.manyword.*;
            import java.nio.ByteBuffer;

            public class Main {
                record Order(long id, @RecordLayout.Capacity(8) String symbol) {}

                public static void main(String[] arguments) {
                    System.out.println(ClassLoader.getSystemResource("net/openhft/chronicle/bytes/Bytes.class"));
                    RecordLayout<Order> format = RecordLayout.of(Order.class);
                    Row row = format.layout().newRow();
                    format.set(row, new Order(7, "ABC"));
                    ByteBuffer buffer = ByteBuffer.allocate(RowBuffers.size(row.layout()));
                    RowBuffers.get(row, buffer);
                    try (Store store = Store.open(java.nio.file.Path.of(arguments[0]));
                            Client client = store.connect()) {
                        Table table = store.table("orders", format.layout(), 1);
                        client.transact(tx -> RowBuffers.set(tx.row(table, 0), buffer.rewind()));
                        Order order = client.compute(tx -> format.get(tx.row(table, 0)));
                        System.out.println(order);
                    }
                    try {
                        RecordLayout.of(app.hidden.Secret.class);
                    } catch (IllegalArgumentException e) {
                        System.out.println(e.getMessage());
                    }
                }
            }
            """;
    private static final String WITH_CHRONICLE = """
            package app;

            import io.manyword.chronicle.BytesStoreRegion;
            import io.manyword.engine.llsc.*;
            import net.openhft.chronicle.bytes.BytesStore;

            public class Main {
                public static void main(String[] arguments) {
                    long size = RegisterBlock.bytes(4, 2);
                    var region = BytesStoreRegion.of(BytesStore.nativeStoreWithFixedCapacity(size), 0, size);
                    Participant client = new Participant(new RegisterBlock(region, 0, 4, 2), 0);
                    long[] value = new long[2];
                    client.loadLinked(value);
                    value[1]++;
                    System.out.println(client.storeConditional(value, 0));
                }
            }
            """;
    private static final String MANYWORD =
            pathOf(Store.class, OpenStore.class, Heap.class, Region.class, BitUtil.class);

    @TempDir
    Path directory;

    @Test
    void everythingElseWorksWithoutChronicle() throws IOException, InterruptedException {
        String path =
                compile("module app { requires io.manyword; opens app to io.manyword; }", WITHOUT_CHRONICLE, MANYWORD);
        String order = "Order[id=7, symbol=ABC]";
        assertThat(run("-cp", path, "app.Main", "a.mw")).containsExactly("null", order);
        assertThat(run("-p", path, "-m", "app/app.Main", "b.mw"))
                .containsExactly(
                        "null",
                        order,
                        "app.hidden.Secret cannot be a row. It is hidden by module app. Add \"opens app.hidden to"
                                + " io.manyword;\" there, or make it public in an exported package.");
    }

    @Test
    void aModuleReachesTheRegionWithTheDocumentedFlags() throws IOException, InterruptedException {
        String memory = "--add-exports=io.manyword.memory/io.manyword.memory=app";
        String engine = "--add-exports=io.manyword.engine/io.manyword.engine.llsc=app";
        String path = compile(
                "module app { requires io.manyword.chronicle; requires io.manyword.engine; }",
                WITH_CHRONICLE,
                MANYWORD
                        + File.pathSeparator
                        + pathOf(ChronicleRows.class, Bytes.class, Jvm.class, PosixAPI.class, Logger.class),
                memory,
                engine);
        Path flags = Files.writeString(
                directory.resolve("flags"),
                Files.readString(Path.of("jvm.flags")).replace("ALL-UNNAMED", "chronicle.core"));
        assertThat(run("@" + flags, memory, engine, "-p", path, "-m", "app/app.Main"))
                .endsWith("true");
    }

    /** Returns the search path with the program added. */
    private String compile(String module, String main, String path, String... flags) throws IOException {
        String classes = directory.resolve("classes").toString();
        List<String> arguments = new ArrayList<>(List.of(flags));
        arguments.addAll(List.of(
                "-p",
                path + File.pathSeparator + pathOf(Nullable.class),
                "-d",
                classes,
                write("module-info.java", module),
                write("Main.java", main),
                write("Secret.java", "package app.hidden; public record Secret(long id) {}")));
        ToolProvider javac = ToolProvider.findFirst("javac").orElseThrow();
        assertThat(javac.run(System.out, System.err, arguments.toArray(String[]::new)))
                .isZero();
        return path + File.pathSeparator + classes;
    }

    private String write(String name, String source) throws IOException {
        return Files.writeString(directory.resolve(name), source).toString();
    }

    private List<String> run(String... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(arguments));
        command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
        Path output = directory.resolve("output");
        Process process = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            assertThat(process.waitFor(60, TimeUnit.SECONDS)).isTrue();
            assertThat(process.exitValue()).as(Files.readString(output)).isZero();
            return Files.readAllLines(output);
        } finally {
            process.destroyForcibly();
        }
    }

    private static String pathOf(Class<?>... types) {
        return Stream.of(types)
                .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
                .map(location -> Path.of(URI.create(location.toString())).toString())
                .collect(Collectors.joining(File.pathSeparator));
    }
}
