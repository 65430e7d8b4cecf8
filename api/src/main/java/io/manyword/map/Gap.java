package io.manyword.map;

import java.util.ArrayList;
import java.util.List;

/**
 * A place between keys: just before, or just after, all the keys that start with these parts. A key that is not composite
 * is its own single part.
 */
public record Gap(List<?> parts, boolean after) {
    static final Gap START = new Gap(List.of(), false);
    static final Gap END = new Gap(List.of(), true);

    private static final char FIRST_AFTER_SURROGATES = Character.MAX_SURROGATE + 1;

    /** An index takes no text with half a surrogate pair, so the gap is then named by the least whole text after that. */
    static Gap beside(List<?> parts, boolean after) {
        for (int i = 0; i < parts.size(); i++) {
            if (parts.get(i) instanceof String text) {
                int whole = wholeLength(text);
                if (whole < text.length()) {
                    List<Object> start = new ArrayList<>(parts.subList(0, i));
                    start.add(text.substring(0, whole) + FIRST_AFTER_SURROGATES);
                    return new Gap(start, false);
                }
            }
        }
        return new Gap(parts, after);
    }

    private static int wholeLength(String text) {
        int at = 0;
        while (at < text.length() && Character.getType(text.codePointAt(at)) != Character.SURROGATE) {
            at += Character.charCount(text.codePointAt(at));
        }
        return at;
    }
}
