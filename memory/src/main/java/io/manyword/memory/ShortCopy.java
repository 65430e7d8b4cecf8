package io.manyword.memory;

import org.jspecify.annotations.Nullable;

/**
 * Copies a few words between raw memory and arrays, in less than half the instructions that the JDK's routine takes to start.
 *
 * <p>It is written out in one method, which is then too long for the JIT to copy into each caller.
 */
final class ShortCopy {
    static final int MOST_WORDS = 16;

    private static final RawMemory.Load LOAD = RawMemory.PLAIN_LOAD;
    private static final RawMemory.Store STORE = RawMemory.PLAIN_STORE;

    private ShortCopy() {}

    /** Takes at least four words, which must not overlap their copy. It may write a word twice. */
    static void words(long @Nullable [] source, long from, long @Nullable [] target, long to, int count) {
        STORE.into(target, to, LOAD.from(source, from));
        STORE.into(target, to + 8, LOAD.from(source, from + 8));
        STORE.into(target, to + 16, LOAD.from(source, from + 16));
        STORE.into(target, to + 24, LOAD.from(source, from + 24));
        if (count > 8) {
            STORE.into(target, to + 32, LOAD.from(source, from + 32));
            STORE.into(target, to + 40, LOAD.from(source, from + 40));
            STORE.into(target, to + 48, LOAD.from(source, from + 48));
            STORE.into(target, to + 56, LOAD.from(source, from + 56));
            if (count > 12) {
                STORE.into(target, to + 64, LOAD.from(source, from + 64));
                STORE.into(target, to + 72, LOAD.from(source, from + 72));
                STORE.into(target, to + 80, LOAD.from(source, from + 80));
                STORE.into(target, to + 88, LOAD.from(source, from + 88));
            }
        }
        long fromEnd = from + (long) count * Long.BYTES;
        long toEnd = to + (long) count * Long.BYTES;
        STORE.into(target, toEnd - 32, LOAD.from(source, fromEnd - 32));
        lastThree(source, fromEnd, target, toEnd);
    }

    /** The three words before those ends. */
    static void lastThree(long @Nullable [] source, long fromEnd, long @Nullable [] target, long toEnd) {
        STORE.into(target, toEnd - 24, LOAD.from(source, fromEnd - 24));
        STORE.into(target, toEnd - 16, LOAD.from(source, fromEnd - 16));
        STORE.into(target, toEnd - 8, LOAD.from(source, fromEnd - 8));
    }
}
