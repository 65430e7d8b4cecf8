package io.manyword.contracts;

import com.tngtech.archunit.core.domain.JavaClass;
import io.manyword.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A part of the product that users' programs and scripts depend on. */
enum Surface {
    API,
    CHRONICLE,
    CLI;

    /** Records the product that is on the class path. Run it in this module's folder, and only for a release. */
    public static void main(String[] arguments) throws IOException {
        for (Surface surface : values()) {
            Files.write(surface.recording(), surface.facts());
        }
    }

    Path recording() {
        return Path.of("src/test/resources/released", name().toLowerCase(Locale.ROOT) + ".txt");
    }

    List<String> facts() {
        Stream<String> facts =
                switch (this) {
                    case API -> signaturesIn("io.manyword");
                    case CHRONICLE -> signaturesIn("io.manyword.chronicle");
                    case CLI -> Commands.of(Main.class).stream();
                };
        return facts.sorted().toList();
    }

    private static Stream<String> signaturesIn(String packageName) {
        return Product.classesOf(packageName).stream()
                .map(JavaClass::reflect)
                .flatMap(type -> Signatures.of(type).stream().map(fact -> type.getName() + ": " + fact));
    }
}
