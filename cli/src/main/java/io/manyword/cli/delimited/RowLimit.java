package io.manyword.cli.delimited;

import io.manyword.cli.console.Messages;

/** How long a row of input may be. A quote that is never closed must end in an error about that, before the heap is full. */
record RowLimit(int characters, String otherRemedy) {
    /** For the header, and the lines that are tried as one. */
    static final RowLimit AT_TOP = new RowLimit(1 << 20, " If it is data, put a header above it.");

    /** Room for 64 MiB in hexadecimal, and for other cells beside them. */
    private static final int MOST_CHARACTERS = 129 << 20;

    /** The parser's buffers, the cell and its conversions each hold a copy. */
    private static final int HEAP_BYTES_A_CHARACTER = 24;

    static final RowLimit OF_DATA = forHeap(Runtime.getRuntime().maxMemory());

    static RowLimit forHeap(long bytes) {
        long characters = Math.max(AT_TOP.characters, bytes / HEAP_BYTES_A_CHARACTER);
        return characters >= MOST_CHARACTERS
                ? new RowLimit(MOST_CHARACTERS, "")
                : new RowLimit(
                        (int) characters,
                        " With JDK_JAVA_OPTIONS=-Xmx4g, the limit is " + Messages.number(MOST_CHARACTERS) + ".");
    }

    /** It goes after the file and the line. */
    String refusal() {
        return "the row is longer than the limit of " + Messages.number(characters)
                + " characters. Check that the file is delimited text and that every quote is closed." + otherRemedy;
    }
}
