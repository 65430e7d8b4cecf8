package io.manyword.storage.replica;

import io.manyword.engine.rows.LogRecord;
import java.util.Arrays;

/** Takes batches apart into records, and puts together a record that has come in several. */
final class BatchReader {
    /** Takes a record, and the position after it in the primary's journal. */
    @FunctionalInterface
    interface Sink {
        void accept(int type, long[] body, int words, long end) throws Divergence;
    }

    private static final int KEPT_WORDS = 1 << 18;

    private final PackedWords packed = new PackedWords();
    private long[] body = new long[0];
    private long lead;
    private int filled;

    /** The batch must be the one that the ledger has just accepted. */
    void read(Entry.Batch batch, Sink sink) throws Divergence {
        int length = batch.records().hasRemaining() ? packed.unpack(batch.records()) : 0;
        if (length < 0) {
            throw malformed(batch);
        }
        long[] words = packed.words();
        boolean unfinished = batch.offset() > 0;
        long position = batch.from();
        for (int at = 0; at < length; ) {
            if (!unfinished) {
                lead = words[at++];
                filled = 0;
            }
            int count = LogRecord.words(lead) - 1;
            long end = position + ((lead >>> Integer.SIZE) + 1 + count) * Long.BYTES;
            int taken = Math.min(count - filled, length - at);
            unfinished = filled + taken < count;
            if (count < 1 || (unfinished ? batch.to() != batch.from() : end > batch.to())) {
                throw malformed(batch);
            }
            if (body.length < filled + taken) {
                // It grows only as words arrive, so a wrong length takes no memory.
                body = Arrays.copyOf(body, (int) Math.min(count, 2L * (filled + taken)));
            }
            System.arraycopy(words, at, body, filled, taken);
            at += taken;
            filled += taken;
            if (!unfinished) {
                sink.accept(LogRecord.type(lead), body, count, end);
                position = end;
            }
        }
        if (!unfinished && body.length > KEPT_WORDS) {
            body = new long[0];
        }
    }

    private static Divergence malformed(Entry.Batch batch) {
        return new Divergence("the batch at position " + batch.from() + " is malformed");
    }
}
