package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.ref.Reference;
import java.net.URISyntaxException;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** A process that maps a file read-only until it is closed. That is all that a reader of the first release shows of itself. */
final class MappingProcess implements AutoCloseable {
    private final Process process;

    MappingProcess(Path file) throws IOException, URISyntaxException {
        Path classes = Path.of(
                Child.class.getProtectionDomain().getCodeSource().getLocation().toURI());
        process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xint",
                        "-Xlog:disable",
                        "-cp",
                        classes.toString(),
                        Child.class.getName(),
                        file.toString())
                .start();
        assertThat(process.getInputStream().read()).isNotNegative();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    /** It needs only the JDK. */
    static final class Child {
        private Child() {}

        public static void main(String[] arguments) throws IOException {
            try (FileChannel file = FileChannel.open(Path.of(arguments[0]))) {
                MappedByteBuffer mapping = file.map(FileChannel.MapMode.READ_ONLY, 0, file.size());
                System.out.println("mapped");
                System.in.readAllBytes();
                Reference.reachabilityFence(mapping);
            }
        }
    }
}
