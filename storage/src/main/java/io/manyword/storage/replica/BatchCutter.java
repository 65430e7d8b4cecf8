package io.manyword.storage.replica;

import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.LogRecord;
import io.manyword.storage.OpenStore;
import io.manyword.storage.feed.RecordTail;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Cuts a primary's journal into batches, without waiting for its disk. One thread at a time may use it. */
public final class BatchCutter implements AutoCloseable {
    /** However well it packs, a batch holds about so many times its size in journal, at most. */
    public static final int MOST_PACKING = 4;

    private final OpenStore store;
    private final OwnRecords records;
    private final long term;
    private final PackedWords packer = new PackedWords();
    private final int maxBytes;

    /** The words that are not packed yet. */
    private final long[] chunk;

    private int length;

    /** An application's commits mostly have one shape, so the length of a chunk's first record is a good stride. */
    private int stride = 1;

    private long position;
    private long checksum;

    /** Whether the reader's record is still to be shipped, and how many of its words, with the lead, have been. */
    private boolean holding;

    private int shipped;

    /** The packed bytes of those words. */
    private long offset;

    /**
     * @param ledger just after the primary's beginning
     * @param maxBytes about the most of one batch, once it is packed
     */
    BatchCutter(OpenStore store, OwnRecords records, Ledger ledger, int maxBytes) {
        this.store = store;
        this.records = records;
        term = ledger.term();
        position = ledger.position();
        checksum = ledger.checksum();
        this.maxBytes = maxBytes;
        chunk = new long[Math.min(PackedWords.CHUNK_WORDS, maxBytes / Long.BYTES)];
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
        packer.clear();
        store.lifetime.enter();
        try {
            long to = fill(limit);
            packChunk();
            return to == position && packer.size() == 0 ? null : seal(to);
        } finally {
            store.lifetime.leave();
        }
    }

    /** A batch of nothing, or null in the middle of a record. It carries word of earlier batches' fate to the replicas. */
    public Entry.@Nullable Batch empty() {
        packer.clear();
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
        for (boolean isFirst = true; holding || records.next(); isFirst = false) {
            holding = true;
            if (tail.start() >= limit) {
                return limit;
            }
            int size = 1 + tail.count();
            int room = (maxBytes - packer.size()) / Long.BYTES - length;
            if (!isFirst && (size > room || reached - position >= (long) MOST_PACKING * maxBytes)) {
                return reached;
            }
            int goal = Math.min(size, shipped + room);
            if (shipped == 0) {
                beginRecord(tail, size, (tail.start() - reached) / Long.BYTES);
            }
            copyUpTo(goal, tail.body());
            if (shipped < size) {
                return reached;
            }
            shipped = 0;
            holding = false;
            reached = tail.end();
        }
        return Math.min(tail.position(), limit);
    }

    private void beginRecord(RecordTail tail, int size, long filler) {
        if (size > chunk.length - length) {
            packChunk();
        }
        stride = length == 0 && size <= chunk.length ? size : stride;
        chunk[length++] = (filler << Integer.SIZE) | LogRecord.lead(tail.type(), size);
        shipped = 1;
    }

    private void copyUpTo(int goal, long[] body) {
        while (shipped < goal) {
            if (length == chunk.length) {
                packChunk();
            }
            int taken = Math.min(goal - shipped, chunk.length - length);
            System.arraycopy(body, shipped - 1, chunk, length, taken);
            length += taken;
            shipped += taken;
        }
    }

    private void packChunk() {
        if (length > 0) {
            packer.pack(chunk, length, stride);
            length = 0;
            stride = 1;
        }
    }

    private Entry.Batch seal(long to) {
        ByteBuffer content = packer.packed();
        checksum = Entry.Batch.checksumAfter(checksum, to, content);
        Entry.Batch batch = new Entry.Batch(term, position, offset, to, checksum, content);
        offset = to == position ? offset + content.remaining() : 0;
        position = to;
        return batch;
    }
}
