package io.manyword.cli.store;

import io.manyword.InvalidStoreException;
import io.manyword.Store;
import io.manyword.StoreFullException;
import io.manyword.StoreOptions;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.FailureException;
import io.manyword.cli.console.Messages;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A temporary directory for one store. Closing removes it with all that it holds. */
record ScratchDirectory(Path path) implements Closeable {
    static ScratchDirectory create() {
        String chosen = System.getenv("TMPDIR");
        Path parent = Path.of(chosen == null || chosen.isEmpty() ? System.getProperty("java.io.tmpdir") : chosen);
        try {
            return new ScratchDirectory(Files.createTempDirectory(parent.toRealPath(), "manyword-"));
        } catch (IOException e) {
            throw new FailureException("Cannot create a temporary store in " + parent + ": " + Messages.reason(e)
                    + ". Set TMPDIR to a directory that you can write.");
        }
    }

    Path store() {
        return path.resolve("scratch.mw");
    }

    /** No other process opens it, so a network file system does no harm. */
    Store open(boolean readOnly) {
        return Store.open(store(), StoreOptions.defaults().readOnly(readOnly).allowNetworkFileSystem(true));
    }

    /**
     * Rewords an error about the temporary store, of which the user knows nothing. Returns any other as it is.
     *
     * @param content the file whose rows it holds
     * @param standsFor the user's store, which would give the same error unless the fault is the directory's
     */
    RuntimeException explain(RuntimeException failure, Path content, Path standsFor) {
        Matcher mention = Pattern.compile(Pattern.quote(path.toString()) + "(?:/scratch(?:[.-]\\w+)+)?")
                .matcher(String.valueOf(failure.getMessage()));
        if (!mention.find()) {
            return failure;
        }
        if (failure instanceof StoreFullException || failure instanceof UncheckedIOException) {
            String cause = mention.replaceAll("the copy").split("\\. (?=[A-Z])|\\.$", 2)[0];
            return new FailureException("Cannot keep a temporary copy of " + content + " in " + path.getParent() + ": "
                    + cause + ". Make room there, or set TMPDIR to another directory.");
        }
        String message = mention.replaceAll(Matcher.quoteReplacement(standsFor.toString()));
        return failure instanceof InvalidStoreException
                ? new FailureException(message)
                : new BadInputException(message);
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> files = Files.walk(path)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(file);
            }
        }
    }
}
