package io.manyword.storage.feed;

import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.LogTailer;
import io.manyword.engine.rows.ScratchWords;
import io.manyword.engine.rows.Tactics;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.journal.Era;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.journal.JournalException;
import io.manyword.storage.journal.JournalReader;
import io.manyword.storage.journal.RecordReader;
import org.agrona.collections.LongHashSet;

/**
 * Follows a journal record by record, without allocating: in the clients' buffers while it keeps up, and otherwise in the
 * files. One thread at a time may use it, while the store is kept open.
 *
 * <p>The records come in the journal's order, with one exception. In a read-only store, {@link #next} hands out the commits
 * behind a stopped writer's undecided one first, and {@link #position} stays before them until that is decided.
 */
public final class RecordTail implements AutoCloseable {
    /** What a tail reads. {@code mayWrite} says whether the store is open for writing. */
    public record Source(String store, StoreContents contents, Journal journal, Tactics tactics, boolean mayWrite) {}

    /** Rare branches. */
    public enum Branch {
        FELL_BACK_TO_FILES
    }

    private final Source source;
    private final StoreContents contents;
    private final LogTailer buffers;

    /** The starts of the records beyond the position that have been handed out. */
    private final LongHashSet early = new LongHashSet();

    private JournalReader files;
    private RecordReader records;
    private Era era;

    /** The files are read up to here before the buffers get another try. */
    private long filesEnd;

    /** What was durable at the last look. A backlog is read up to here without another. */
    private long durableEnd;

    /** From here on, the segment that was last read is of no more use. */
    private long segmentEnd = Long.MAX_VALUE;

    private long position;
    private long start;
    private long end;
    private boolean hasRead;
    private int type;
    private int count;
    private long[] body = new long[0];
    private final ScratchWords copy = new ScratchWords();

    public RecordTail(Source source, long position) {
        this.source = source;
        contents = source.contents();
        buffers = new LogTailer(contents.slots, source.tactics(), source.mayWrite());
        files = new JournalReader(source.journal().directory());
        era = files.newestEra();
        records = files.recordsFrom(position);
        seek(position);
        checkKept();
    }

    /** Goes on from another position. Whether the journal still has it shows when it is read. */
    public void seek(long target) {
        if (target < 0 || target > LogCollector.reserved(contents.slots) || target % Long.BYTES != 0) {
            throw notAPosition(source, target);
        }
        if (target < position || !early.isEmpty()) {
            buffers.rewind();
            early.clear();
        }
        position = target;
        filesEnd = 0;
        hasRead = false;
    }

    /** Moves to the next committed record, durable or not. The position may pass filler even if there is none. */
    public boolean next() {
        followEra();
        while (!nextInFiles(filesEnd)) {
            switch (buffers.read(position)) {
                case RECORD -> {
                    position = buffers.end();
                    return takeFromBuffers();
                }
                case LATER_RECORD -> {
                    early.add(buffers.start());
                    return takeFromBuffers();
                }
                case FILLER -> {
                    position = buffers.end();
                    forgetEarlyRecordsPassed();
                }
                case WRITTEN -> {
                    contents.region.reached(Branch.FELL_BACK_TO_FILES);
                    filesEnd = LogCollector.written(contents.slots);
                }
                case NO_START -> throw notAPosition(source, position);
                case NOTHING -> {
                    shrink();
                    return false;
                }
            }
        }
        return true;
    }

    /** Moves to the next record, if that is durable. */
    public boolean nextDurable() {
        if (nextInFiles(durableEnd)) {
            return true;
        }
        long durable = contents.journalState.durable();
        followEra();
        durableEnd = durable;
        if (nextInFiles(durable)) {
            return true;
        }
        shrink();
        return false;
    }

    /** Every record before it has been handed out. */
    public long position() {
        return position;
    }

    /** Where the record starts. */
    public long start() {
        return start;
    }

    /** Where the record ends. */
    public long end() {
        return end;
    }

    public int type() {
        return type;
    }

    /** The record's body, until the next call. */
    public long[] body() {
        return body;
    }

    /** The words of the body. */
    public int count() {
        return count;
    }

    /** The era that the store is in. */
    public Era era() {
        return era;
    }

    @Override
    public void close() {
        files.close();
    }

    public static IllegalArgumentException notAPosition(Source source, long target) {
        return new IllegalArgumentException(
                "No commit of " + source.store() + " starts at position " + target
                        + ", unless the journal is damaged there. Use a position from a feed, a snapshot or journalPosition of this store.");
    }

    /** For when there is nothing to read: the next record may be long in coming. */
    private void shrink() {
        buffers.shrink();
        records.shrink();
        copy.release();
        body = copy.words();
    }

    private boolean takeFromBuffers() {
        long lead = buffers.words()[buffers.lead()];
        type = LogRecord.type(lead);
        count = LogRecord.words(lead) - 1;
        records.shrink();
        copy.release();
        body = copy.get(count);
        System.arraycopy(buffers.words(), buffers.lead() + 1, body, 0, count);
        start = buffers.start();
        end = buffers.end();
        hasRead = true;
        if (position >= segmentEnd) {
            // A deleted segment takes up room for as long as it is open.
            segmentEnd = Long.MAX_VALUE;
            files.close();
        }
        return true;
    }

    private boolean nextInFiles(long limit) {
        if (position >= limit) {
            return false;
        }
        if (records.position() != position) {
            records.moveTo(position);
        }
        while (records.next(limit)) {
            hasRead = true;
            position = records.position();
            end = position;
            start = end - (1L + records.count()) * Long.BYTES;
            if (position >= segmentEnd || segmentEnd == Long.MAX_VALUE) {
                segmentEnd = (position / era.segmentBytes() + 1) * era.segmentBytes();
            }
            if (early.isEmpty() || !early.remove(start)) {
                type = records.type();
                count = records.count();
                body = records.body();
                return true;
            }
        }
        position = records.position();
        if (position < limit) {
            checkKept();
            JournalException broken = files.brokenAt(position);
            throw hasRead || records.ranOut()
                    ? broken
                    : (RuntimeException) notAPosition(source, position).initCause(broken);
        }
        return false;
    }

    /** The buffers show them as filler. */
    private void forgetEarlyRecordsPassed() {
        if (!early.isEmpty()) {
            early.removeIfLong(ticket -> ticket < position);
        }
    }

    /** A read-only opener outlives sessions, and the next may upgrade the journal, start another or have none. */
    private void followEra() {
        if (contents.journalState.lineage() != era.lineage()) {
            throw StorageException.invalid(
                    source.store() + " no longer uses the journal in "
                            + source.journal().directory()
                            + ", so this feed would show no more commits. Open the store again, and start from a new snapshot.");
        }
        if (contents.journalState.era() > era.number()) {
            files.close();
            files = new JournalReader(source.journal().directory());
            era = files.newestEra();
            records = files.recordsFrom(position);
        }
    }

    private void checkKept() {
        long floor = files.floor();
        if (position < floor) {
            throw new StorageException(
                    StorageException.Reason.POSITION_LOST,
                    "The journal in " + source.journal().directory() + " no longer reaches back to position " + position
                            + "; it starts at " + floor
                            + ". Take a snapshot and go on from its position, or use a named consumer, for which the journal is kept.");
        }
    }
}
