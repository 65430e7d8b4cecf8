package io.manyword.contracts;

import io.manyword.cli.Main;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Method;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs a shell example of the manual. Its {@code manyword} commands run in this JVM, since starting one each is slow. */
public final class ShellExample {
    private static final Pattern COMMAND = Pattern.compile("(?:\\./)?manyword (.*?)(?: > (\\S+))?");
    private static final Pattern WORD = Pattern.compile("'([^']*)'|(\\S+)");

    private ShellExample() {}

    /** The demo runs for seconds in several JVMs, and has tests of its own. */
    static boolean canRun(String script) {
        return script.lines().anyMatch(COMMAND.asMatchPredicate()) && !script.contains("manyword demo");
    }

    /** Fails unless the command, which may end in a comment, exits with 0. */
    public static void run(String line) throws IOException, InterruptedException, ReflectiveOperationException {
        String command = line.replaceFirst("\\s+# .*", "");
        Matcher own = COMMAND.matcher(command);
        int status;
        if (!own.matches()) {
            status = new ProcessBuilder("sh", "-c", command).inheritIO().start().waitFor();
        } else if (own.group(2) == null) {
            status = manyword(own.group(1), System.out);
        } else {
            try (OutputStream file = Files.newOutputStream(Path.of(own.group(2)))) {
                status = manyword(own.group(1), file);
            }
        }
        if (status != 0) {
            throw new AssertionError(command + " exited with " + status);
        }
    }

    /** Empties the working directory of what {@code ls} shows, since a JVM cannot change to another. */
    public static void moveAllAside() throws IOException {
        Path aside = Files.createTempDirectory(Path.of("."), ".earlier");
        try (DirectoryStream<Path> files = Files.newDirectoryStream(Path.of("."), "[!.]*")) {
            for (Path file : files) {
                Files.move(file, aside.resolve(file.getFileName()));
            }
        }
    }

    private static int manyword(String arguments, OutputStream output) throws ReflectiveOperationException {
        String[] words = WORD.matcher(arguments)
                .results()
                .map(word -> word.group(1) != null ? word.group(1) : word.group(2))
                .toArray(String[]::new);
        Method run = Main.class.getDeclaredMethod("run", OutputStream.class, OutputStream.class, String[].class);
        run.setAccessible(true);
        return (int) run.invoke(null, output, System.err, words);
    }
}
