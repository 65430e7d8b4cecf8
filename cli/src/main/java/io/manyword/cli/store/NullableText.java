package io.manyword.cli.store;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The text, or the bytes in hexadecimal, of a field that may be null. Each form of output must tell it from null. */
record NullableText(String text) {
    /** Text that could be taken for null gets one more pair of quotes, so that removing one always gives it back. */
    private static final Pattern LIKE_NULL = Pattern.compile("(\"*)null\\1");

    /** Reads an argument that is spelled as by {@link #toString}. */
    static @Nullable String parse(String argument) {
        if (argument.equals(Values.NULL)) {
            return null;
        }
        return LIKE_NULL.matcher(argument).matches() ? argument.substring(1, argument.length() - 1) : argument;
    }

    @Override
    public String toString() {
        return LIKE_NULL.matcher(text).matches() ? '"' + text + '"' : text;
    }
}
