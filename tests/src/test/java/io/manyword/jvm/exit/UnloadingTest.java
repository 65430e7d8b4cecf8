package io.manyword.jvm.exit;

import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.jvm.Parent;
import io.manyword.memory.Access;
import java.io.File;
import java.io.UncheckedIOException;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An application server loads the library with an application, and must be able to drop both. */
class UnloadingTest {
    public static final class Application {
        public static void run(Path directory) {
            StoreOptions options = StoreOptions.defaults().closeOnExit(true);
            try (Store store = Store.open(directory.resolve("a.mw"), options.journal(directory.resolve("journal")))) {
                Map<String, String> texts = store.map("texts", String.class, String.class);
                texts.put("key", "é".repeat(200));
                texts.forEach((key, text) -> text.concat(texts.get(key)));
            }
            Store closedInside = Store.open(directory.resolve("b.mw"), options);
            try {
                closedInside.transact(tx -> closedInside.close());
            } catch (IllegalStateException closed) {
                Parent.say("closed");
            }
            try {
                Store.open(directory.resolve("absent.mw"), options.mustExist(true))
                        .close();
            } catch (UncheckedIOException absent) {
                Parent.say("refused");
            }
        }
    }

    static final class Server {
        /** Java 17 holds on to the last record class whose generated methods it has linked, whoever's that is. */
        private record Latest(String text) {
            static boolean link() {
                Latest latest = new Latest("");
                return Set.of(latest, latest.toString(), "").contains(new Latest(""));
            }
        }

        public static void main(String[] arguments) throws Exception {
            Reference<ClassLoader> loader = deploy(Path.of(arguments[0]));
            Latest.link();
            while (!loader.refersTo(null)) {
                System.gc();
                Thread.sleep(10);
            }
            Parent.say("unloaded");
        }

        private static Reference<ClassLoader> deploy(Path directory) throws Exception {
            List<URL> classPath = new ArrayList<>();
            for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
                classPath.add(Path.of(entry).toUri().toURL());
            }
            try (URLClassLoader loader =
                    new URLClassLoader(classPath.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
                loader.loadClass(Application.class.getName())
                        .getMethod("run", Path.class)
                        .invoke(null, directory);
                return new WeakReference<>(loader);
            }
        }
    }

    @Test
    void nothingHoldsTheClassLoaderOnceTheStoresAreClosed(@TempDir Path directory) {
        try (ChildJvm child = ChildJvm.start(Jdk.current(), Access.RAW, Server.class, directory)) {
            child.expect("closed");
            child.expect("refused");
            child.expect("unloaded");
            child.finish();
        }
    }
}
