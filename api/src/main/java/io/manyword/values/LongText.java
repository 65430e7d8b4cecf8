package io.manyword.values;

import io.manyword.layout.PackedText;
import io.manyword.layout.ValueSite;
import io.manyword.storage.clients.ThreadScratch;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CoderResult;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;

/** One thread's conversions of long text. It reuses the JDK's coders, which are fastest on many characters at once. */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here wraps a whole array.
public final class LongText {
    private static final ThreadScratch<LongText> OF_THREAD = new ThreadScratch<>(LongText::new);
    private static final int SLICE_CHARS = 4096;
    private static final int MOST_BYTES_OF_A_CHAR = 3;

    /** Longer text is measured first, to spare the heap. */
    private static final int UNMEASURED_CHARS = 256 * 1024;

    private final CharsetEncoder encoder = StandardCharsets.UTF_8.newEncoder();
    private final CharsetDecoder decoder =
            StandardCharsets.UTF_8.newDecoder().onMalformedInput(CodingErrorAction.REPLACE);
    private final CharBuffer chars = CharBuffer.allocate(SLICE_CHARS);
    private final Scratch scratch = new Scratch();
    private ByteBuffer lastView = ByteBuffer.allocate(0);

    private LongText() {}

    public static String get(RowValues row, ValueSite site, int length) {
        return new String(OF_THREAD.get().read(row, site, length), 0, length, StandardCharsets.UTF_8);
    }

    public static void appendTo(RowValues row, ValueSite site, int length, StringBuilder target) {
        OF_THREAD.get().decode(row, site, length, target);
    }

    /** Returns the length of the text's UTF-8 form, and sets the value only if that is within {@link ValueSite#MAX_BYTES}. */
    public static long set(RowValues row, ValueSite site, CharSequence text) {
        long most = text.length() <= UNMEASURED_CHARS
                ? MOST_BYTES_OF_A_CHAR * (long) text.length()
                : PackedText.encodedLength(text);
        if (most > ValueSite.MAX_BYTES) {
            return most;
        }
        ByteBuffer bytes = OF_THREAD.get().encode(text, (int) most);
        row.set(site, bytes.array(), 0, bytes.position());
        return bytes.position();
    }

    private byte[] read(RowValues row, ValueSite site, int length) {
        byte[] bytes = scratch.of(length);
        row.read(site, 0, bytes, 0, length);
        return bytes;
    }

    private void decode(RowValues row, ValueSite site, int length, StringBuilder target) {
        ByteBuffer bytes = viewOf(read(row, site, length)).limit(length);
        decoder.reset();
        while (bytes.hasRemaining()) {
            decoder.decode(bytes, chars.clear(), true);
            target.append(chars.array(), 0, chars.position());
        }
    }

    private ByteBuffer encode(CharSequence text, int most) {
        ByteBuffer bytes = viewOf(scratch.of(most));
        encoder.reset();
        for (int done = 0, length = text.length(); done < length; done += chars.position()) {
            int count = Math.min(length - done, SLICE_CHARS);
            copyChars(text, done, count);
            CoderResult result = encoder.encode(chars.clear().limit(count), bytes, done + count == length);
            if (!result.isUnderflow()) {
                // This names the lone surrogate.
                PackedText.encodedLength(text);
                throw new IllegalArgumentException("The text changed while it was being stored. Pass a copy.");
            }
        }
        return bytes;
    }

    private void copyChars(CharSequence text, int from, int count) {
        if (text instanceof String string) {
            string.getChars(from, from + count, chars.array(), 0);
        } else if (text instanceof StringBuilder builder) {
            builder.getChars(from, from + count, chars.array(), 0);
        } else {
            for (int i = 0; i < count; i++) {
                chars.array()[i] = text.charAt(from + i);
            }
        }
    }

    private ByteBuffer viewOf(byte[] array) {
        if (lastView.array() == array) {
            return lastView.clear();
        }
        ByteBuffer view = ByteBuffer.wrap(array);
        lastView = scratch.keeps(array) ? view : lastView;
        return view;
    }
}
