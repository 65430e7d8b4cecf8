package io.manyword.storage.journal;

import io.manyword.engine.rows.LogRecord;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** A reusable buffer of records as the files hold them, and their checksums. */
public final class Records {
    /** A named object: its id, its data's size or -1 if it is dropped, and its definition. */
    public static final int DEFINE = 2;

    /** The id of an object that was dropped. */
    public static final int DROP = 3;

    /** A succession has taken effect: its id, and the position from which it counts. */
    public static final int SWITCH = 8;

    /** Leads a checkpoint: the first position that the journal keeps. */
    static final int BEGIN = 4;

    /** Ends a checkpoint: the position up to which the journal must be replayed over it. */
    static final int END = 5;

    /** Leads an era's file. Among its notes, it holds the number of the next era. */
    static final int ERA = 6;

    /** A note in a segment or an era's file: a position up to which the journal is known to have been synced. */
    static final int SYNCED = 7;

    /** Raised limits on a transaction: the rows that it may write, and those that it may only read. */
    public static final int LIMITS = 12;

    /** The size of a record of one word. */
    static final int NOTE_BYTES = 2 * Long.BYTES;

    /** Takes records one at a time. The array is the caller's again afterwards. */
    @FunctionalInterface
    public interface Sink {
        void accept(int type, long[] body, int words);
    }

    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int CHECKSUM = 4;

    /** Up to so many words, a loop is faster than a bulk copy. */
    private static final int FEW_WORDS = 16;

    private final CRC32C crc = new CRC32C();
    byte[] bytes = new byte[0];
    LongBuffer words = LongBuffer.allocate(0);

    /** Keeps what it holds. */
    void ensureCapacity(int byteCount) {
        if (bytes.length < byteCount) {
            bytes = Arrays.copyOf(bytes, (int) Math.min(Integer.MAX_VALUE - 15, byteCount + byteCount / 2L));
            words = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asLongBuffer();
        }
    }

    long wordAt(int at) {
        return (long) LONG.get(bytes, at);
    }

    /** Copies words out, from byte {@code at} on. */
    void copyWords(int at, long[] target, int count) {
        if (count > FEW_WORDS) {
            words.get(at / Long.BYTES, target, 0, count);
            return;
        }
        for (int i = 0; i < count; i++) {
            target[i] = wordAt(at + i * Long.BYTES);
        }
    }

    /** Appends a record at byte {@code at}, and returns its end. */
    int put(int at, int type, long[] body, int count, long seed) {
        int length = (1 + count) * Long.BYTES;
        ensureCapacity(at + length);
        words.put(at / Long.BYTES, LogRecord.lead(type, 1 + count)).put(at / Long.BYTES + 1, body, 0, count);
        seal(at, length, seed);
        return at + length;
    }

    /** The body of the one-word record of that type at byte {@code at}, or zero if there is none. */
    long noteAt(int at, int type, long seed) {
        boolean there = (int) words.get(at / Long.BYTES) == (int) LogRecord.lead(type, 2);
        return there && isIntact(at, NOTE_BYTES, seed) ? words.get(at / Long.BYTES + 1) : 0;
    }

    /** Replaces the first {@code length} bytes with the file's, and with zeros where it has none. */
    void load(Directory.@Nullable File file, long position, int length) {
        ensureCapacity(length);
        Arrays.fill(bytes, file == null ? 0 : file.read(position, bytes, 0, length), length, (byte) 0);
    }

    /** @param seed ties the record to its place, so that it is not valid anywhere else */
    void seal(int at, int length, long seed) {
        INT.set(bytes, at + CHECKSUM, checksum(at, length, seed));
    }

    /** Starts the checksum of a record that is taken in parts. The first part begins with its lead, at byte {@code at}. */
    void beginChecksum(int at, long seed) {
        INT.set(bytes, at + CHECKSUM, Long.hashCode(seed));
        crc.reset();
    }

    void addToChecksum(int at, int length) {
        crc.update(bytes, at, length);
    }

    /** The lead with the checksum of the parts so far. */
    long sealed(long lead) {
        return (crc.getValue() << Integer.SIZE) | Integer.toUnsignedLong((int) lead);
    }

    boolean isIntact(int at, int length, long seed) {
        int stored = (int) INT.get(bytes, at + CHECKSUM);
        int computed = checksum(at, length, seed);
        INT.set(bytes, at + CHECKSUM, stored);
        return stored == computed;
    }

    private int checksum(int at, int length, long seed) {
        beginChecksum(at, seed);
        addToChecksum(at, length);
        return (int) crc.getValue();
    }
}
