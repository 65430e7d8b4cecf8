package io.manyword.cli.delimited;

import io.manyword.cli.console.Messages;
import java.io.IOException;
import java.io.StringReader;
import java.util.List;
import java.util.stream.Collectors;

/** Several values in one argument, written as a row of CSV. */
public final class CommaList {
    private CommaList() {}

    /** Throws {@link IllegalArgumentException} if the quotes are wrong. */
    public static List<String> split(String text) {
        try {
            RecordParser records = new RecordParser(new StringReader(text), ',', RowLimit.AT_TOP);
            List<String> values = records.next();
            if (records.next() != null) {
                throw new RecordParser.MalformedException("it has a line break. Put quotes around that value.");
            }
            return values == null ? List.of("") : values;
        } catch (IOException e) {
            throw new IllegalArgumentException("Cannot split " + Messages.quote(text) + ": " + e.getMessage(), e);
        }
    }

    public static String join(List<String> values) {
        return values.stream().map(CommaList::quoted).collect(Collectors.joining(","));
    }

    private static String quoted(String value) {
        boolean isPlain = value.equals(Names.strip(value))
                && !value.startsWith("(")
                && value.chars().noneMatch(letter -> ",\"\r\n".indexOf(letter) >= 0);
        return isPlain ? value : '"' + value.replace("\"", "\"\"") + '"';
    }
}
