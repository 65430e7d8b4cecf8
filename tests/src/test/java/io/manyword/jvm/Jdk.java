package io.manyword.jvm;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** An installed JDK. */
public record Jdk(Path home, int version) {
    private static final Pattern VERSION = Pattern.compile("JAVA_VERSION=\"(\\d+)");

    public static Jdk current() {
        return new Jdk(
                Path.of(System.getProperty("java.home")), Runtime.version().feature());
    }

    /** The newest among the running JDK and those installed beside it. */
    public static Jdk newest() {
        try (Stream<Path> homes = Files.list(current().home().getParent())) {
            return homes.filter(home -> Files.isExecutable(home.resolve("bin/java")))
                    .map(home -> new Jdk(home, versionOf(home)))
                    .filter(jdk -> jdk.version() > current().version())
                    .max(Comparator.comparingInt(Jdk::version))
                    .orElse(current());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The running JDK, and the newest if that is another. */
    public static List<Jdk> currentAndNewest() {
        return Stream.of(current(), newest()).distinct().toList();
    }

    public String java() {
        return home.resolve("bin/java").toString();
    }

    /** The command that runs {@code main} on this JDK with the running class path. */
    public List<String> command(List<String> jvmOptions, Class<?> main, List<String> arguments) {
        List<String> command = new ArrayList<>();
        command.add(java());
        command.addAll(jvmOptions);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        command.addAll(arguments);
        return command;
    }

    @Override
    public String toString() {
        return "Java " + version;
    }

    private static int versionOf(Path home) {
        try {
            Matcher version = VERSION.matcher(Files.readString(home.resolve("release")));
            return version.find() ? Integer.parseInt(version.group(1)) : 0;
        } catch (IOException notAJdk) {
            return 0;
        }
    }
}
