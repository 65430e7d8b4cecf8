package io.manyword.storage.journal;

import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.ScratchWords;
import org.jspecify.annotations.Nullable;

/** Reads records in order, and stops at the first that is missing or broken. */
public final class RecordReader {
    /** Bytes by position. A short read means that the next byte is not there. */
    @FunctionalInterface
    interface Source {
        int read(long position, byte[] target, int offset, int length);
    }

    private static final int FIRST_READ_BYTES = 256;
    private static final int READ_BYTES = 64 * 1024;

    /** A longer record is read in parts, so that the heap need not hold it twice. */
    private static final int LONG_RECORD_BYTES = 1 << 20;

    /** Above the gibibyte that a transaction can hold. */
    private static final int MAX_RECORD_BYTES = 5 << 28;

    private final Source source;
    private final long seed;
    private final Records buffer = new Records();

    /** The buffer holds the bytes from {@link #position} at {@code at}, up to {@code filled}. */
    private int at;

    private int filled;

    /** It starts small, since most readers want one short record. */
    private int readBytes = FIRST_READ_BYTES;

    private long position;
    private boolean ranOut;
    private int type;
    private int count;
    private final ScratchWords body = new ScratchWords();

    RecordReader(Source source, long position, long seed) {
        this.source = source;
        this.position = position;
        this.seed = seed;
    }

    /** Moves to the next record that ends by {@code limit}, passing over filler. It reads nothing beyond the limit. */
    public boolean next(long limit) {
        return next(limit, true);
    }

    /** As {@link #next}, for a caller that has no use for the body. */
    boolean pass(long limit) {
        return next(limit, false);
    }

    private boolean next(long limit, boolean withBody) {
        body.release();
        ranOut = false;
        while (has(Long.BYTES, limit) && buffer.wordAt(at) == LogRecord.FILLER) {
            skip(Long.BYTES);
        }
        if (!has(Long.BYTES, limit)) {
            return false;
        }
        long lead = buffer.wordAt(at);
        int length = LogRecord.words(lead) * Long.BYTES;
        if (length == 0 || length > MAX_RECORD_BYTES || length > limit - position) {
            return false;
        }
        int words = LogRecord.words(lead) - 1;
        if (length > LONG_RECORD_BYTES) {
            long start = position;
            // The body gets its room only once the record is known to be whole.
            if (!readInParts(start, lead, null) || (withBody && !readInParts(start, lead, body.get(words)))) {
                moveTo(start);
                return false;
            }
        } else if (has(length, limit) && buffer.isIntact(at, length, seed + position)) {
            if (withBody) {
                buffer.copyWords(at + Long.BYTES, body.get(words), words);
            }
            skip(length);
        } else {
            return false;
        }
        type = LogRecord.type(lead);
        count = words;
        return true;
    }

    /** Goes through the record at {@code start}, and returns whether it is whole. */
    private boolean readInParts(long start, long lead, long @Nullable [] target) {
        long end = start + (long) LogRecord.words(lead) * Long.BYTES;
        moveTo(start);
        while (position < end) {
            int length = position == start ? Long.BYTES : (int) Math.min(READ_BYTES, end - position);
            if (!has(length, end)) {
                return false;
            }
            if (position == start) {
                buffer.beginChecksum(at, seed + start);
            } else if (target != null) {
                buffer.words.get(
                        at / Long.BYTES, target, (int) (position - start) / Long.BYTES - 1, length / Long.BYTES);
            }
            buffer.addToChecksum(at, length);
            skip(length);
        }
        return buffer.sealed(lead) == lead;
    }

    /** Whether the last call of {@link #next} stopped because a file is missing or ends too soon. */
    public boolean ranOut() {
        return ranOut;
    }

    /** Passes over whole records until it has reached the goal, or can go no further. Returns where it is then. */
    long passTo(long goal) {
        boolean more = true;
        while (more && position < goal) {
            more = pass(Long.MAX_VALUE);
        }
        return position;
    }

    /** Forgets what it has read ahead. */
    public void moveTo(long start) {
        position = start;
        at = 0;
        filled = 0;
    }

    /** As {@link #moveTo}, for a caller that wants only a few records there. */
    void leapTo(long start) {
        moveTo(start);
        readBytes = FIRST_READ_BYTES;
    }

    /** Lets go of the body, if that is long. */
    public void shrink() {
        body.release();
    }

    /** Where the next record starts. */
    public long position() {
        return position;
    }

    public int type() {
        return type;
    }

    public long[] body() {
        return body.words();
    }

    /** The words of the body. */
    public int count() {
        return count;
    }

    private void skip(int bytes) {
        at += bytes;
        position += bytes;
    }

    /** The buffer grows only as bytes arrive, so a damaged length cannot make it much larger than the files. */
    private boolean has(int length, long limit) {
        return length <= limit - position && (filled - at >= length || fill(length, limit));
    }

    private boolean fill(int length, long limit) {
        while (filled - at < length) {
            if (at > 0) {
                System.arraycopy(buffer.bytes, at, buffer.bytes, 0, filled - at);
                filled -= at;
                at = 0;
            }
            int wanted = (int) Math.min(readBytes, limit - position - filled);
            readBytes = Math.min(READ_BYTES, 4 * readBytes);
            buffer.ensureCapacity(filled + wanted);
            int read = source.read(position + filled, buffer.bytes, filled, wanted);
            if (read == 0) {
                ranOut = true;
                return false;
            }
            filled += read;
        }
        return true;
    }
}
