package io.manyword.engine.rows;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** An array that is used again and again. Between uses, a long one is left to the garbage collector if that wants it. */
public final class ScratchWords {
    static final int MAX_WORDS = Integer.MAX_VALUE - 8;

    private static final long[] NONE = {};

    private long[] words = NONE;
    private @Nullable WeakReference<long[]> longWords;

    /** The array of the last {@link #get}, until {@link #release}. */
    public long[] words() {
        return words;
    }

    /** An array of at least that length, which may hold anything. */
    public long[] get(int count) {
        if (words.length < count) {
            words = spared(count);
            if (words.length < count) {
                words = new long[(int) Math.min(MAX_WORDS, (long) count + Math.min(count / 2, HeapShare.KEPT_WORDS))];
                longWords = words.length > HeapShare.KEPT_WORDS ? new WeakReference<>(words) : null;
            }
        }
        return words;
    }

    public void release() {
        if (words.length > HeapShare.KEPT_WORDS) {
            words = NONE;
        }
    }

    private long[] spared(int count) {
        long[] spared = longWords == null ? null : longWords.get();
        return spared != null && spared.length >= count ? spared : NONE;
    }
}
