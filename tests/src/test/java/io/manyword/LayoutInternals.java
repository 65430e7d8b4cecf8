package io.manyword;

/** What tests need of a layout that it keeps to itself. It sits in the API's package to reach that. */
public final class LayoutInternals {
    private LayoutInternals() {}

    public static int wordsOf(Layout layout) {
        return layout.words;
    }
}
