package io.manyword.cli.console;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;

/** The parts that messages are made of. */
public final class Messages {
    private static final int MAX_QUOTED_LETTERS = 60;

    private Messages() {}

    /** Somebody's text in quotes, cut short if it is long. */
    public static String quote(String text) {
        boolean fits = text.codePointCount(0, text.length()) <= MAX_QUOTED_LETTERS;
        String shown = fits ? text : text.substring(0, text.offsetByCodePoints(0, MAX_QUOTED_LETTERS)) + "...";
        return '"' + Terminal.oneLine(shown) + '"';
    }

    public static String number(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }

    /** The number and the noun, which gets an s unless there is one of it. */
    public static String count(long value, String noun) {
        return number(value) + " " + noun + (value == 1 ? "" : "s");
    }

    /** Why a file of the user's cannot be read, and what to do. */
    public static String unreadable(Path file, IOException failure) {
        return "Cannot read " + file + ": " + reason(failure) + ". "
                + (failure instanceof AccessDeniedException ? "Change its permissions." : "Check the path.");
    }

    /** The cause in words. The JDK's message for the common causes is the bare path. */
    public static String reason(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file or directory";
        }
        if (failure instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (failure instanceof FileSystemException inFile && inFile.getReason() != null) {
            return inFile.getReason();
        }
        return String.valueOf(failure.getMessage());
    }
}
