package io.manyword.layout;

/** UTF-8 inside an array of words. The JDK's coders would allocate. */
public final class PackedText {
    private static final int CONTINUATION = 0x80;
    private static final int CONTINUATION_BITS = 6;
    private static final int CONTINUATION_MASK = 0x3F;
    private static final int MAX_CONTINUATIONS = 3;
    private static final long BEYOND_ASCII = 0xFF80_FF80_FF80_FF80L;
    private static final int REPLACEMENT_CHARACTER = 0xFFFD;

    private PackedText() {}

    /**
     * The number of bytes in the text's UTF-8 form.
     *
     * @throws IllegalArgumentException for half a surrogate pair, which UTF-8 cannot hold
     */
    public static long encodedLength(CharSequence text) {
        int all = 0;
        for (int i = 0, end = text.length(); i < end; i++) {
            all |= text.charAt(i);
        }
        return all < CONTINUATION ? text.length() : lengthBeyondAscii(text);
    }

    private static long lengthBeyondAscii(CharSequence text) {
        long length = 0;
        for (int i = 0; i < text.length(); ) {
            int codePoint = Character.codePointAt(text, i);
            if (isSurrogate(codePoint)) {
                throw new IllegalArgumentException("The text has half a surrogate pair at index " + i
                        + ", which UTF-8 cannot hold. Cut text only between whole characters.");
            }
            length += 1 + continuations(codePoint);
            i += Character.charCount(codePoint);
        }
        return length;
    }

    public static void encode(CharSequence text, long[] words, int first) {
        int ascii = encodeAscii(text, words, first);
        if (ascii < text.length()) {
            encodeFrom(ascii, text, words, first + ascii);
        }
    }

    /**
     * Fills whole words from the first on, with zeros after the text. It needs no {@link #encodedLength}, but gives up on text that
     * is not ASCII or has fewer than eight characters.
     */
    public static boolean tryToEncodeAscii(String text, long[] words) {
        int last = text.length() - Long.BYTES;
        if (last < 0) {
            return false;
        }
        long seen = packEight(text, 0, words, 0);
        for (int word = 1; word * Long.BYTES < last; word++) {
            seen |= packEight(text, word * Long.BYTES, words, word);
        }
        // The last eight characters may overlap those before them.
        int lastWord = (last + Long.BYTES - 1) / Long.BYTES;
        seen |= packEight(text, last, words, lastWord);
        words[lastWord] >>>= -last * Byte.SIZE;
        return (seen & BEYOND_ASCII) == 0;
    }

    /** The word is right if the result has no bit of {@link #BEYOND_ASCII}. */
    private static long packEight(String text, int first, long[] words, int word) {
        long even = everyOtherChar(text, first);
        long odd = everyOtherChar(text, first + 1);
        words[word] = even | (odd << Byte.SIZE);
        return even | odd;
    }

    private static void encodeFrom(int start, CharSequence text, long[] words, int first) {
        int at = first;
        for (int i = start; i < text.length(); ) {
            int codePoint = Character.codePointAt(text, i);
            int more = continuations(codePoint);
            int lengthMarker = more == 0 ? 0 : 0xFF << (Byte.SIZE - 1 - more);
            PackedBytes.put(words, at++, lengthMarker | (codePoint >>> (more * CONTINUATION_BITS)));
            while (more-- > 0) {
                PackedBytes.put(
                        words, at++, CONTINUATION | ((codePoint >>> (more * CONTINUATION_BITS)) & CONTINUATION_MASK));
            }
            i += Character.charCount(codePoint);
        }
    }

    /** Stores a word at a time, and returns how many characters it got through before it met a word with another. */
    private static int encodeAscii(CharSequence text, long[] words, int first) {
        int done = 0;
        for (int last = text.length() - Long.BYTES; first % Long.BYTES == 0 && done <= last; done += Long.BYTES) {
            long even = everyOtherChar(text, done);
            long odd = everyOtherChar(text, done + 1);
            if (((even | odd) & BEYOND_ASCII) != 0) {
                return done;
            }
            words[(first + done) / Long.BYTES] = even | (odd << Byte.SIZE);
        }
        while (done < text.length()) {
            int skipped = (first + done) % Long.BYTES;
            int count = Math.min(Long.BYTES - skipped, text.length() - done);
            long packed = 0;
            int all = 0;
            for (int i = done + count - 1; i >= done; i--) {
                char letter = text.charAt(i);
                all |= letter;
                packed = (packed << Byte.SIZE) | letter;
            }
            if (all >= CONTINUATION) {
                break;
            }
            PackedBytes.putSome(words, first + done, packed, count);
            done += count;
        }
        return done;
    }

    private static long everyOtherChar(CharSequence text, int first) {
        return text.charAt(first)
                | ((long) text.charAt(first + 2) << 16)
                | ((long) text.charAt(first + 4) << 32)
                | ((long) text.charAt(first + 6) << 48);
    }

    public static void decode(long[] words, int first, int length, StringBuilder target) {
        int end = first + length;
        for (int at = first; at < end; ) {
            int lead = PackedBytes.get(words, at++);
            if (lead < CONTINUATION) {
                target.append((char) lead);
                continue;
            }
            int leadingOnes = leadingOnes(lead);
            int codePoint = lead & (0x7F >>> leadingOnes);
            for (int i = 1; i < leadingOnes && at < end; i++) {
                codePoint = (codePoint << CONTINUATION_BITS) | (PackedBytes.get(words, at++) & CONTINUATION_MASK);
            }
            if (Character.isBmpCodePoint(codePoint)) {
                target.append((char) codePoint);
            } else if (Character.isValidCodePoint(codePoint)) {
                target.append(Character.highSurrogate(codePoint)).append(Character.lowSurrogate(codePoint));
            } else {
                target.append((char) REPLACEMENT_CHARACTER);
            }
        }
    }

    /** Whether the bytes are what {@link #encode} makes of some text: no overlong form and no surrogate. */
    public static boolean isWellFormed(byte[] bytes, int first, int end) {
        for (int at = first; at < end; ) {
            int lead = bytes[at++];
            if (lead >= 0) {
                continue;
            }
            int leadingOnes = leadingOnes(lead);
            int more = leadingOnes - 1;
            if (more < 1 || more > MAX_CONTINUATIONS || more > end - at) {
                return false;
            }
            int codePoint = lead & (0x7F >>> leadingOnes);
            for (int i = 0; i < more; i++) {
                int next = Byte.toUnsignedInt(bytes[at++]);
                if ((next & ~CONTINUATION_MASK) != CONTINUATION) {
                    return false;
                }
                codePoint = (codePoint << CONTINUATION_BITS) | (next & CONTINUATION_MASK);
            }
            if (continuations(codePoint) != more || !Character.isValidCodePoint(codePoint) || isSurrogate(codePoint)) {
                return false;
            }
        }
        return true;
    }

    private static int leadingOnes(int lead) {
        return Integer.numberOfLeadingZeros(~(lead << (Integer.SIZE - Byte.SIZE)));
    }

    private static boolean isSurrogate(int codePoint) {
        return codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE;
    }

    private static int continuations(int codePoint) {
        if (codePoint < 0x80) {
            return 0;
        }
        if (codePoint < 0x800) {
            return 1;
        }
        return Character.isBmpCodePoint(codePoint) ? 2 : 3;
    }
}
