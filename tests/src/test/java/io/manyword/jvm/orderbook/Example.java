package io.manyword.jvm.orderbook;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.memory.Access;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** The order book of the documentation, compiled once for all its tests. */
final class Example {
    static final Path SOURCES = Path.of("../docs/examples/orderbook");

    private static final String CLASS_PATH = System.getProperty("java.class.path");
    private static final Path CLASSES = compile();

    record Result(int status, List<String> output, String errors) {}

    private Example() {}

    static ChildJvm start(Object... arguments) {
        List<String> command = ChildJvm.java(Jdk.current(), Access.VAR_HANDLE, CLASSES);
        command.add("Exchange");
        Stream.of(arguments).map(String::valueOf).forEach(command::add);
        return ChildJvm.start(command);
    }

    /** Runs a command in this JVM, which is much quicker. */
    static Result run(Object... arguments) {
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {CLASSES.toUri().toURL()}, Example.class.getClassLoader())) {
            Object status = loader.loadClass("Exchange")
                    .getMethod("run", String[].class, PrintStream.class, PrintStream.class)
                    .invoke(
                            null,
                            Stream.of(arguments).map(String::valueOf).toArray(String[]::new),
                            new PrintStream(output, true, StandardCharsets.UTF_8),
                            new PrintStream(errors, true, StandardCharsets.UTF_8));
            return new Result(
                    (Integer) status,
                    output.toString(StandardCharsets.UTF_8).lines().toList(),
                    errors.toString(StandardCharsets.UTF_8));
        } catch (IOException | ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    static List<String> outputOf(Object... arguments) {
        Result result = run(arguments);
        assertThat(result.errors()).isEmpty();
        assertThat(result.status()).isZero();
        return result.output();
    }

    static String refusalOf(Object... arguments) {
        Result result = run(arguments);
        assertThat(result.output()).isEmpty();
        assertThat(result.status()).isEqualTo(2);
        return result.errors();
    }

    private static Path compile() {
        try (Stream<Path> files = Files.list(SOURCES)) {
            Path classes = Files.createDirectories(Path.of("target/orderbook"));
            String[] arguments = Stream.concat(
                            Stream.of("-proc:none", "-cp", CLASS_PATH, "-d", classes.toString()),
                            files.map(Path::toString).filter(name -> name.endsWith(".java")))
                    .toArray(String[]::new);
            assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments))
                    .isZero();
            return classes;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
