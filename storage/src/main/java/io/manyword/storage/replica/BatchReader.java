package io.manyword.storage.replica;

import io.manyword.engine.rows.LogRecord;
import java.util.Arrays;

/** Takes batches apart into records, and puts together a record that has come in several. */
final class BatchReader {
    /** Takes a record's body, and the position after it in the primary's journal. */
    @FunctionalInterface
    interface Sink {
        void accept(int type, long[] source, int start, int words, long end) throws Divergence;
    }

    private static final int KEPT_WORDS = 1 << 18;

    private final PackedWords packed = new PackedWords();
    private long[] body = new long[0];
    private long lead;
    private int filled;
    private boolean unfinished;

    /** Where the last whole record ended in the primary's journal. */
    private long position;

    /** The batch must be the one that the ledger has just accepted. */
    void read(Entry.Batch batch, Sink sink) throws Divergence {
        packed.load(batch.records());
        unfinished = batch.offset() > 0;
        position = batch.from();
        while (packed.hasChunk()) {
            int length = packed.unpack();
            if (length < 0) {
                throw malformed(batch);
            }
            readChunk(batch, packed.words(), length, sink);
        }
        if (unfinished && batch.to() != batch.from()) {
            throw malformed(batch);
        }
        if (!unfinished && body.length > KEPT_WORDS) {
            body = new long[0];
        }
    }

    private void readChunk(Entry.Batch batch, long[] words, int length, Sink sink) throws Divergence {
        for (int at = 0; at < length; ) {
            if (!unfinished) {
                lead = words[at++];
                filled = 0;
            }
            int count = LogRecord.words(lead) - 1;
            long end = position + ((lead >>> Integer.SIZE) + 1 + count) * Long.BYTES;
            int taken = Math.min(count - filled, length - at);
            unfinished = filled + taken < count;
            if (count < 1 || (!unfinished && end > batch.to())) {
                throw malformed(batch);
            }
            boolean isWhole = taken == count;
            if (!isWhole) {
                keep(words, at, taken, count);
            }
            if (!unfinished) {
                sink.accept(LogRecord.type(lead), isWhole ? words : body, isWhole ? at : 0, count, end);
                position = end;
            }
            at += taken;
        }
    }

    private void keep(long[] words, int at, int taken, int count) {
        if (body.length < filled + taken) {
            // It grows only as words arrive, so a wrong length takes no memory.
            body = Arrays.copyOf(body, (int) Math.min(count, 2L * (filled + taken)));
        }
        System.arraycopy(words, at, body, filled, taken);
        filled += taken;
    }

    private static Divergence malformed(Entry.Batch batch) {
        return new Divergence("the batch at position " + batch.from() + " is malformed");
    }
}
