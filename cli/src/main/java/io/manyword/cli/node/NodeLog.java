package io.manyword.cli.node;

import io.manyword.cli.console.LibraryMessages;
import io.manyword.cli.console.Terminal;
import java.io.PrintWriter;
import java.time.temporal.ChronoUnit;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import org.jspecify.annotations.Nullable;

/** Prints what a node has to tell, each event on a line with its time, until it is closed. */
public final class NodeLog implements AutoCloseable {
    /** Held here, because the JDK forgets a logger that nobody refers to, and its level with it. */
    private static final Logger RATIS = Logger.getLogger("org.apache.ratis");

    private final Logger library = Logger.getLogger("io.manyword");
    private final java.util.logging.@Nullable Filter before = library.getFilter();

    public NodeLog(PrintWriter err) {
        // Not a handler: the JDK removes those at a signal, while the node is still handing over.
        library.setFilter(record -> {
            print(record, err);
            return false;
        });
    }

    /** Comes before the first use of Ratis. */
    public static void prepareRatis(boolean verbose) {
        System.setProperty("org.apache.ratis.thirdparty.io.netty.transport.noNative", "true");
        RATIS.setLevel(verbose ? Level.INFO : Level.OFF);
    }

    @Override
    public void close() {
        library.setFilter(before);
    }

    private static void print(LogRecord record, PrintWriter err) {
        // The command itself reports the error that ends it.
        if (!record.getLevel().equals(Level.SEVERE)) {
            String text = LibraryMessages.forCommandLine(new SimpleFormatter().formatMessage(record));
            err.println(record.getInstant().truncatedTo(ChronoUnit.MILLIS)
                    + (record.getLevel().equals(Level.WARNING) ? " warning: " : " ")
                    + Terminal.oneLine(text));
        }
    }
}
