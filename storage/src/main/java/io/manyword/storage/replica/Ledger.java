package io.manyword.storage.replica;

import io.manyword.engine.keyed.Key;
import org.jspecify.annotations.Nullable;

/**
 * What a group's log adds up to, as far as one of its entries. It is a function of the log alone, so all members accept
 * the same entries. That is the fence: a batch counts only if it was appended in its own term, that term is the present
 * primary's, and it goes on where the last one ended.
 *
 * @param index of that entry, and {@code indexTerm} the term in which it was appended
 * @param origin the first reign, which names the group's data; zero before there is one
 * @param pending the bytes so far of a record that takes several batches
 * @param formerEnd where {@code formerReign}, the one before this, ended in its own journal
 * @param bytes about the room that all entries so far took in the log, whether or not they were accepted
 */
public record Ledger(
        long index,
        long indexTerm,
        long origin,
        boolean seeded,
        long reign,
        long term,
        long lineage,
        long position,
        long pending,
        long checksum,
        long formerReign,
        long formerEnd,
        long bytes) {
    public static final Ledger EMPTY = new Ledger(-1, 0, 0, false, 0, 0, 0, 0, 0, 0, 0, 0, 0);

    /** About what Ratis adds to each entry in its files. */
    private static final long ENTRY_OVERHEAD = 96;

    /** Zeros are {@link #EMPTY}. */
    public static Ledger of(long[] words) {
        return new Ledger(
                words[0] - 1,
                words[1],
                words[2],
                words[3] != 0,
                words[4],
                words[5],
                words[6],
                words[7],
                0,
                words[8],
                words[9],
                words[10],
                words[11]);
    }

    /** Only with nothing pending. */
    public long[] words() {
        return new long[] {
            index + 1,
            indexTerm,
            origin,
            seeded ? 1 : 0,
            reign,
            term,
            lineage,
            position,
            checksum,
            formerReign,
            formerEnd,
            bytes
        };
    }

    public boolean isFounded() {
        return origin != 0;
    }

    /** Whether the next entry of the log counts. Null stands for one that is not ours, or is malformed. */
    public boolean accepts(long appendedIn, @Nullable Entry entry) {
        if (entry == null || entry.term() != appendedIn) {
            return false;
        }
        if (entry instanceof Entry.Begin begin) {
            return begin.reign() != 0
                    && begin.basis() == checksum
                    && (begin.reign() != reign || begin.start() == position);
        }
        if (entry instanceof Entry.Batch batch
                && (batch.from() != position || batch.offset() != pending || batch.to() < position)) {
            return false;
        }
        return isFounded() && entry.term() == term;
    }

    /** The ledger with the log's next entry, which changes only the index and the bytes unless it is accepted. */
    public Ledger after(long nextIndex, long appendedIn, @Nullable Entry next) {
        Entry entry = accepts(appendedIn, next) ? next : null;
        long grown = bytes
                + ENTRY_OVERHEAD
                + (next instanceof Entry.Batch any ? any.records().remaining() : 0);
        if (entry instanceof Entry.Begin begin) {
            boolean goesOn = begin.reign() == reign;
            return new Ledger(
                    nextIndex,
                    appendedIn,
                    isFounded() ? origin : begin.reign(),
                    seeded,
                    begin.reign(),
                    begin.term(),
                    begin.lineage(),
                    begin.start(),
                    0,
                    Key.mix(checksum + begin.reign() + begin.term()),
                    goesOn ? formerReign : reign,
                    goesOn ? formerEnd : position,
                    grown);
        }
        if (entry instanceof Entry.Batch batch) {
            long unfinished = batch.to() == position ? pending + batch.records().remaining() : 0;
            return new Ledger(
                    nextIndex,
                    appendedIn,
                    origin,
                    seeded,
                    reign,
                    term,
                    lineage,
                    batch.to(),
                    unfinished,
                    batch.checksum(),
                    formerReign,
                    formerEnd,
                    grown);
        }
        return new Ledger(
                nextIndex,
                appendedIn,
                origin,
                seeded || entry instanceof Entry.Seeded,
                reign,
                term,
                lineage,
                position,
                pending,
                checksum,
                formerReign,
                formerEnd,
                grown);
    }
}
