package io.manyword.storage.journal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Lets tests read a journal's files as they are, fillers included. */
public final class JournalInternals {
    private JournalInternals() {}

    /** The words of the newest era, from position zero up to {@code end}. */
    public static long[] wordsUpTo(Directory directory, long end) {
        byte[] bytes = new byte[(int) end];
        try (Segments segments = new Segments(directory, new JournalFiles(directory).newestEra(), false)) {
            for (int at = 0; at < bytes.length; ) {
                int count = segments.read(at, bytes, at, bytes.length - at);
                if (count <= 0) {
                    throw new AssertionError("The journal's files end at " + at + ", before " + end);
                }
                at += count;
            }
        }
        long[] words = new long[bytes.length / Long.BYTES];
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer().get(words);
        return words;
    }
}
