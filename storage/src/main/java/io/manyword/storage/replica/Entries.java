package io.manyword.storage.replica;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** The bytes of an {@link Entry}: little-endian words for its type and its numbers, and then a batch's records. */
public final class Entries {
    private static final int BEGIN = 1;
    private static final int BATCH = 2;
    private static final int SEEDED = 3;
    private static final int CHECK = 4;
    private static final int DIGEST = 5;
    private static final ByteBuffer NO_RECORDS = ByteBuffer.allocate(0);

    private Entries() {}

    public static ByteBuffer encode(Entry entry) {
        if (entry instanceof Entry.Batch batch) {
            return of(batch.records(), BATCH, batch.term(), batch.from(), batch.offset(), batch.to(), batch.checksum());
        }
        if (entry instanceof Entry.Begin begin) {
            return of(
                    NO_RECORDS,
                    BEGIN,
                    begin.term(),
                    begin.reign(),
                    begin.lineage(),
                    begin.start(),
                    begin.basis(),
                    begin.blankSalt());
        }
        if (entry instanceof Entry.Digest digest) {
            return of(
                    NO_RECORDS,
                    DIGEST,
                    digest.term(),
                    digest.position(),
                    digest.sums().rows(),
                    digest.sums().drops());
        }
        return of(NO_RECORDS, entry instanceof Entry.Check ? CHECK : SEEDED, entry.term());
    }

    /** Null if the bytes are no entry. A batch shares them. */
    public static @Nullable Entry decode(ByteBuffer source) {
        ByteBuffer bytes = source.slice().order(ByteOrder.LITTLE_ENDIAN);
        int words = bytes.remaining() / Long.BYTES;
        if (words < 2) {
            return null;
        }
        long type = bytes.getLong();
        long term = bytes.getLong();
        if (type == BATCH && words >= 6) {
            return new Entry.Batch(
                    term, bytes.getLong(), bytes.getLong(), bytes.getLong(), bytes.getLong(), bytes.slice());
        }
        if (bytes.remaining() % Long.BYTES != 0) {
            return null;
        }
        if (type == BEGIN && words == 7) {
            return new Entry.Begin(
                    term, bytes.getLong(), bytes.getLong(), bytes.getLong(), bytes.getLong(), bytes.getLong());
        }
        if (type == DIGEST && words == 5) {
            return new Entry.Digest(term, bytes.getLong(), new Audit.Sums(bytes.getLong(), bytes.getLong()));
        }
        if (type == CHECK && words == 2) {
            return new Entry.Check(term);
        }
        return type == SEEDED && words == 2 ? new Entry.Seeded(term) : null;
    }

    private static ByteBuffer of(ByteBuffer records, long... numbers) {
        ByteBuffer bytes = ByteBuffer.allocate(numbers.length * Long.BYTES + records.remaining())
                .order(ByteOrder.LITTLE_ENDIAN);
        for (long number : numbers) {
            bytes.putLong(number);
        }
        return bytes.put(records.duplicate()).flip();
    }
}
