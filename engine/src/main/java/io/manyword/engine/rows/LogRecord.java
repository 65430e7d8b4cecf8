package io.manyword.engine.rows;

/**
 * Packs the word that leads a journal record.
 *
 * <pre>
 * checksum:32 words:28 type:4       words counts this one too; the checksum is zero until the record is written out
 * </pre>
 *
 * In a client's buffer, the first record of a {@link RecordBundle} has the words of the others in place of the checksum.
 */
public final class LogRecord {
    /** A commit: for each written row, its address and then its value. */
    public static final int ROWS = 1;

    /** Stands for each word of a ticket whose operation did not commit. Its type is no record's. */
    public static final long FILLER = 0x454C4F48_454C4F4FL;

    private static final int TYPE_BITS = 4;

    private LogRecord() {}

    public static long lead(int type, int words) {
        return Integer.toUnsignedLong((words << TYPE_BITS) | type);
    }

    public static int type(long lead) {
        return (int) lead & ((1 << TYPE_BITS) - 1);
    }

    public static int words(long lead) {
        return (int) lead >>> TYPE_BITS;
    }

    /** In a client's buffer: the words of all the records that share the ticket before this lead. */
    static long span(long lead) {
        return words(lead) + (lead >>> Integer.SIZE);
    }

    static long spanning(long lead, int span) {
        return ((long) (span - words(lead)) << Integer.SIZE) | Integer.toUnsignedLong((int) lead);
    }

    /** Whether whole records fill the words after the ticket at {@code at}, as far as the first says, and end by {@code end}. */
    static boolean areWhole(long[] words, int at, int end) {
        if (at + 1 >= end || span(words[at + 1]) >= end - at) {
            return false;
        }
        long last = at + 1 + span(words[at + 1]);
        int lead = at + 1;
        do {
            if (words(words[lead]) < 1) {
                return false;
            }
            lead += words(words[lead]);
        } while (lead < last);
        return lead == last;
    }
}
