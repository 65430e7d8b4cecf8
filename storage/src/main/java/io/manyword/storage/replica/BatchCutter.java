package io.manyword.storage.replica;

import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.LogRecord;
import io.manyword.storage.OpenStore;
import io.manyword.storage.feed.RecordTail;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Cuts a primary's journal into batches, without waiting for its disk. One thread at a time may use it. */
public final class BatchCutter implements AutoCloseable {
    private final OpenStore store;
    private final OwnRecords records;
    private final long term;
    private final PackedWords packer = new PackedWords();
    private final long[] words;
    private int length;
    private long position;
    private long checksum;

    /** Whether the reader's record is still to be shipped, and how many of its words, with the lead, have been. */
    private boolean holding;

    private int shipped;

    /** The packed bytes of those words. */
    private long offset;

    /**
     * @param ledger just after the primary's beginning
     * @param maxBytes of the journal in one batch
     */
    BatchCutter(OpenStore store, OwnRecords records, Ledger ledger, int maxBytes) {
        this.store = store;
        this.records = records;
        term = ledger.term();
        position = ledger.position();
        checksum = ledger.checksum();
        words = new long[maxBytes / Long.BYTES];
    }

    /** Where the batches so far end. */
    public long position() {
        return position;
    }

    /** The bytes of journal that no batch has yet. */
    public long waiting() {
        return LogCollector.reserved(store.contents.slots) - position;
    }

    /** The next batch that ends by {@code limit}, or null if there is nothing new. Its bytes last until the next call. */
    public Entry.@Nullable Batch next(long limit) {
        length = 0;
        store.lifetime.enter();
        try {
            long to = fill(limit);
            return to == position && length == 0 ? null : seal(to);
        } finally {
            store.lifetime.leave();
        }
    }

    /** A batch of nothing, or null in the middle of a record. It carries word of earlier batches' fate to the replicas. */
    public Entry.@Nullable Batch empty() {
        length = 0;
        return shipped == 0 ? seal(position) : null;
    }

    @Override
    public void close() {
        records.close();
    }

    /** Returns the position that the batch reaches. */
    private long fill(long limit) {
        RecordTail tail = records.tail;
        long reached = position;
        while (holding || records.next()) {
            holding = true;
            if (tail.start() >= limit) {
                return limit;
            }
            if (length > 0 && 1 + tail.count() > words.length - length) {
                return reached;
            }
            if (shipped == 0) {
                long filler = (tail.start() - reached) / Long.BYTES;
                words[length++] = (filler << Integer.SIZE) | LogRecord.lead(tail.type(), 1 + tail.count());
                shipped = 1;
            }
            int taken = Math.min(1 + tail.count() - shipped, words.length - length);
            System.arraycopy(tail.body(), shipped - 1, words, length, taken);
            length += taken;
            shipped += taken;
            if (shipped <= tail.count()) {
                return reached;
            }
            shipped = 0;
            holding = false;
            reached = tail.end();
        }
        return Math.min(tail.position(), limit);
    }

    private Entry.Batch seal(long to) {
        // An application's commits mostly have one shape, so the first record's length is a good stride.
        ByteBuffer content = length == 0
                ? ByteBuffer.allocate(0)
                : packer.pack(words, length, offset > 0 ? 1 : LogRecord.words(words[0]));
        checksum = Entry.Batch.checksumAfter(checksum, to, content);
        Entry.Batch batch = new Entry.Batch(term, position, offset, to, checksum, content);
        offset = to == position ? offset + content.remaining() : 0;
        position = to;
        return batch;
    }
}
