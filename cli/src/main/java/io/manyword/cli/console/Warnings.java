package io.manyword.cli.console;

import java.io.PrintWriter;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;

/** Shows each warning of the library as one plain line, until it is closed. */
public final class Warnings implements AutoCloseable {
    /** Held here, because the JDK forgets a logger that nobody refers to, and its filter with it. */
    private final Logger library = Logger.getLogger("io.manyword");

    private final PrintWriter err;

    private Warnings(PrintWriter err) {
        this.err = err;
    }

    public static Warnings showOn(PrintWriter err) {
        Warnings warnings = new Warnings(err);
        // Not a handler: the JDK removes those at a signal, while a command is still finishing its step.
        warnings.library.setFilter(warnings::passOn);
        return warnings;
    }

    @Override
    public void close() {
        library.setFilter(null);
    }

    private boolean passOn(LogRecord record) {
        if (record.getLevel().intValue() < Level.WARNING.intValue()) {
            return true;
        }
        String text = new SimpleFormatter().formatMessage(record);
        String cause = record.getThrown() == null ? null : record.getThrown().getMessage();
        String line = cause == null || text.contains(cause) ? text : text + " (" + cause + ")";
        err.println("manyword: warning: " + Terminal.oneLine(LibraryMessages.forCommandLine(line)));
        return false;
    }
}
