package io.manyword.cli.console;

import java.util.List;
import java.util.regex.Pattern;

/** The library's remedies are for programmers. This puts a command in place of each call that they name. */
public final class LibraryMessages {
    private record Rewording(Pattern from, String to) {
        Rewording(String from, String to) {
            this(Pattern.compile(from), to);
        }
    }

    private static final List<Rewording> REWORDINGS = List.of(
            // A draft is gone by the time that the user reads its name.
            new Rewording("\\.[0-9a-f]{16}\\.creating", ""),
            new Rewording("\\b(?:java\\.[a-z.]+)[A-Z]\\w*Exception: ", ""),
            new Rewording("Store\\.accept or (?=\"manyword)", ""),
            new Rewording("in StoreOptions\\.journal, or in (\"manyword recover --journal\"),", "in $1"),
            new Rewording("Open it for writing once, or run", "Run"),
            new Rewording(" \\(Security\\.insecure\\)", ""),
            new Rewording("Try again when isPrimary\\(\\) is true", "Try again when the info command shows one"),
            new Rewording("Store\\.accept\\b", "\"manyword recover --accept\""),
            new Rewording("(?:in|with) StoreOptions\\.journal\\b", "with \"manyword recover --journal\""),
            new Rewording("with the journal in its options", "with \"manyword restore --journal\""),
            new Rewording("It is open read-only, so none can be created", "The info command lists the objects"),
            new Rewording("a feed, a snapshot or journalPosition of", "watch or snapshot on"),
            new Rewording(",? or StoreOptions\\.allowNetworkFileSystem\\(true\\)[^.]*", ""),
            new Rewording(
                    "use a layout with a longer field", "use a longer field (\"manyword alter\" widens a stored one)"),
            new Rewording("use another scale", "use another scale (\"manyword alter\" changes a stored one)"),
            new Rewording("Store\\.(?:alter|resize) or (?=\"manyword)", ""),
            new Rewording("AlterOptions\\.(rename|remove)", "--$1"),
            new Rewording(" Or open the store read-only\\.", ""));

    private LibraryMessages() {}

    public static String forCommandLine(String message) {
        String text = message;
        for (Rewording rewording : REWORDINGS) {
            text = rewording.from().matcher(text).replaceAll(rewording.to());
        }
        return text;
    }
}
