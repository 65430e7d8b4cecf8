package io.manyword.jvm;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.memory.Access;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Class data sharing for child JVMs, which spend most of their time loading the same two thousand classes. A JDK archives
 * only classes from jars, so this works under {@code mvn verify}, and elsewhere children start without it.
 */
final class ClassArchive {
    private static final List<String> CLASS_PATH =
            List.of(System.getProperty("java.class.path").split(File.pathSeparator));

    /** They must come first on a child's class path. */
    private static final List<String> JARS = CLASS_PATH.stream()
            .filter(entry -> new File(entry).getName().matches("(manyword|agrona)-.*\\.jar"))
            .toList();

    private ClassArchive() {}

    /** The options that give a child the running class path, those directories, and the archive if there can be one. */
    static List<String> options(Jdk jdk, Path... moreClasses) {
        List<String> options = new ArrayList<>(List.of("-cp", classPath(moreClasses)));
        if (JARS.stream().anyMatch(jar -> new File(jar).getName().startsWith("manyword"))) {
            options.add("-XX:SharedArchiveFile=" + archiveFor(jdk));
            // A JVM with other module options can use only part of it, and would say so.
            options.add("-Xlog:cds=off:stderr");
        }
        return options;
    }

    private static String classPath(Path... moreClasses) {
        return Stream.of(JARS.stream(), Stream.of(moreClasses).map(Path::toString), CLASS_PATH.stream())
                .flatMap(entries -> entries)
                .distinct()
                .collect(Collectors.joining(File.pathSeparator));
    }

    private static synchronized Path archiveFor(Jdk jdk) {
        // An archive fits only the very files that it was made from.
        int files = Stream.concat(JARS.stream(), Stream.of(jdk.java()))
                .map(name -> name + new File(name).lastModified())
                .toList()
                .hashCode();
        Path archive = Path.of("target", "classes-%x.jsa".formatted(files)).toAbsolutePath();
        if (!Files.exists(archive)) {
            try {
                create(jdk, archive);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return archive;
    }

    /** Another JVM of the build may be doing the same, so the archive gets its name only once it is whole. */
    private static void create(Jdk jdk, Path archive) throws IOException {
        Path scratch = Files.createTempDirectory(Files.createDirectories(archive.getParent()), "rehearsal");
        Path list = scratch.resolve("classes.txt");
        Path draft = scratch.resolve("classes.jsa");
        try {
            run(
                    jdk,
                    "-XX:DumpLoadedClassList=" + list,
                    "-cp",
                    classPath(),
                    Rehearsal.class.getName(),
                    scratch.toString());
            run(
                    jdk,
                    "-Xshare:dump",
                    "-XX:SharedClassListFile=" + list,
                    "-XX:SharedArchiveFile=" + draft,
                    "-cp",
                    String.join(File.pathSeparator, JARS));
            Files.move(draft, archive, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Commands.succeeds("rm", "-r", scratch.toString());
        }
    }

    private static void run(Jdk jdk, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(jdk.java()));
        command.addAll(ChildJvm.options(Access.RAW));
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = process.inputReader().lines().collect(Collectors.joining("\n"));
        if (process.onExit().join().exitValue() != 0) {
            throw new AssertionError("Cannot archive the classes for " + jdk + ":\n" + output);
        }
    }

    /** Does what most children do, so that the JDK can list the classes that it takes. */
    static final class Rehearsal {
        public static void main(String[] arguments) {
            Path path = Path.of(arguments[0], "store.mw");
            Layout layout = Layout.parse("count:long, name:text(8), filler:bytes(8)");
            LongField count = layout.longField("count");
            StoreOptions options = StoreOptions.defaults().journal(path.resolveSibling("journal"));
            for (int opening = 0; opening < 2; opening++) {
                try (Store store = Store.open(path, options);
                        Client client = store.connect()) {
                    Table table = store.table("table", layout, 1);
                    KeyedTable keyed = store.keyedTable("keyed", KeyType.LONG, layout);
                    keyed.index("byCount", "count");
                    keyed.put(client, opening, layout.newRow());
                    store.queue("queue", layout, 4).size(client);
                    store.register("register", layout).read(client);
                    client.transactDurably(tx -> tx.row(table, 0).add(count, 1));
                    store.snapshot(path.resolveSibling("snapshot-" + opening));
                }
            }
            Store.open(path, StoreOptions.defaults().readOnly(true)).close();
            Parent.say(Store.verify(path, StoreOptions.defaults()));
        }
    }
}
