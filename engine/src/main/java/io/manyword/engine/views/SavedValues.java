package io.manyword.engine.views;

import io.manyword.memory.Region;
import java.util.Arrays;
import org.agrona.collections.LongArrayList;

/**
 * Finds what writers have saved for one view. It writes nothing to the store, and what it finds counts only if the view is
 * still open afterwards.
 *
 * <p>A value may have several records. One without a stamp is right. Among the others the least stamp is: a record of a
 * changed value is stamped after that change, whose writer had stamped and published a right record before it.
 */
public final class SavedValues {
    /** An entry of the index is the top of the hash:27, the record's offset / 8:37. */
    private static final long RECORD_MASK = (1L << 37) - 1;

    /** So many cache misses are left to the processor at once. */
    private static final int BATCH = 64;

    private final ViewPlace place;
    private final Region region;
    private final long id;
    private final RecordIndex index;

    /** For each chunk that may still grow: its offset plus the words of it that are indexed, times 2^40. */
    private final LongArrayList growing = new LongArrayList();

    private final long[] batch = new long[BATCH];
    private final long[] records = new long[BATCH];

    /** Takes what was read only to bring it into the cache, so that the JIT keeps those reads. */
    @SuppressWarnings("unused")
    private long touched;

    private int knownChunks;
    private boolean hasIndex;

    /** A scan has passed these offsets, so their new records stay out of the index until one of them is asked for. */
    private long passedFrom;

    private long passedTo;
    private boolean hasGoneBack;

    /** For a record with a stamp below this, every earlier record is in the index too. */
    private long settledStamps;

    public SavedValues(ViewPlace place, long id, RecordIndex index) {
        this.place = place;
        this.id = id;
        this.index = index;
        region = place.table.region;
        index.forgetSize();
    }

    /** Indexes every record that was published before the call. */
    public void catchUp() {
        long stamps = place.table.nextStamp();
        int handedOut = place.chunksHandedOut(id);
        if (handedOut > 0) {
            while (!hasIndex || !indexNewRecords(handedOut)) {
                hasIndex = false;
                growing.clear();
                knownChunks = 0;
                index.reset();
                hasIndex = true;
            }
        }
        settledStamps = stamps;
    }

    /**
     * Copies the parts of a value that are saved, as far as it has caught up, and returns whether that was all of them. A
     * writer publishes them all before it changes any.
     */
    public boolean overlay(long offset, int words, long[] target, int start) {
        boolean all = true;
        for (int done = 0; done < words; done += Chunks.PART_WORDS) {
            int part = Math.min(Chunks.PART_WORDS, words - done);
            all &= overlayPart(offset + (long) done * Long.BYTES, part, target, start + done);
        }
        return all;
    }

    /** Only a hint: a scan has read that range. If it is wrong, the index is built once more, and no such hint counts again. */
    public void pass(long from, long to) {
        if (!hasGoneBack && (from == passedTo || passedFrom == passedTo)) {
            passedFrom = passedFrom == passedTo ? from : passedFrom;
            passedTo = to;
        }
    }

    /** Only a hint: these offsets will be asked for soon. Their cache misses overlap here, as they would not one by one. */
    public void expect(long[] offsets, int count) {
        if (hasIndex) {
            touchEntries(offsets, count);
            long words = 0;
            for (int i = 0; i < count; i++) {
                words += region.getPlain(recordOf(index.get(nextWithTag(hash(offsets[i]), hash(offsets[i])))));
            }
            touched = words;
        }
    }

    private void touchEntries(long[] offsets, int count) {
        long entries = 0;
        for (int i = 0; i < count; i++) {
            entries += index.get(hash(offsets[i]));
        }
        touched = entries;
    }

    private boolean overlayPart(long offset, int words, long[] target, int start) {
        if (isPassed(offset)) {
            hasGoneBack = true;
            passedTo = passedFrom;
            hasIndex = false;
            catchUp();
        }
        long record = find(offset);
        if (record != 0 && stampOf(record) >= settledStamps) {
            catchUp();
            record = find(offset);
        }
        if (record == 0) {
            return false;
        }
        region.reached(ViewBranch.READ_SAVED);
        long lead = region.getPlain(record);
        int saved = Math.min(words, Chunks.valueWords(lead));
        region.readPlain(record + (long) Chunks.leadingWords(lead) * Long.BYTES, target, start, saved);
        Arrays.fill(target, start + saved, start + words, 0);
        return true;
    }

    /** False if the index has become too small. */
    private boolean indexNewRecords(int handedOut) {
        for (int i = 0; i < growing.size() || knownChunks < handedOut; i++) {
            if (i == growing.size()) {
                growing.addLong(progress(place.chunks.find(knownChunks), Chunks.FIRST_RECORD));
                knownChunks++;
            }
            long chunk = growing.getLong(i) & (RECORD_MASK << 3);
            // Read before the tail, which is final once the chunk is released.
            long owner = region.getVolatile(chunk);
            int end = Chunks.wordsInUse(region.getVolatile(chunk + Chunks.TAIL), id);
            if (!indexRecords(chunk, (int) (growing.getLong(i) >>> 40), end)) {
                return false;
            }
            if (Chunks.idOfOwner(owner) == id && !Chunks.isHeld(owner)) {
                growing.fastUnorderedRemove(i--);
            } else {
                growing.setLong(i, progress(chunk, end));
            }
        }
        return true;
    }

    private boolean indexRecords(long chunk, int from, int to) {
        long start = region.locate(chunk, Chunks.BYTES);
        for (int at = from; at < to; ) {
            int count = 0;
            while (at < to && count < BATCH) {
                long lead = region.getPlainAt(start + (long) at * Long.BYTES);
                batch[count] = Chunks.offsetOf(lead);
                records[count] = chunk + (long) at * Long.BYTES;
                count += isPassed(Chunks.offsetOf(lead)) ? 0 : 1;
                at += Chunks.recordWords(lead);
            }
            touchEntries(batch, count);
            for (int i = 0; i < count; i++) {
                if (index.isFull()) {
                    return false;
                }
                insert(batch[i], records[i]);
            }
        }
        return true;
    }

    /** With no branch, which the processor could not predict. */
    private boolean isPassed(long offset) {
        return ((offset - passedFrom) | (passedTo - 1 - offset)) >= 0;
    }

    private void insert(long offset, long record) {
        long hash = hash(offset);
        long position = probe(offset, hash);
        long rival = index.get(position);
        long entry = (hash & ~RECORD_MASK) | (record / Long.BYTES);
        if (rival == 0) {
            index.add(position, entry);
        } else if (stampOf(record) < stampOf(recordOf(rival))) {
            region.reached(ViewBranch.CHOSE_EARLIER_RECORD);
            index.replace(position, entry);
        }
    }

    /** Zero if there is none. */
    private long find(long offset) {
        return hasIndex ? recordOf(index.get(probe(offset, hash(offset)))) : 0;
    }

    /** Where the offset's entry is, or would go. */
    private long probe(long offset, long hash) {
        for (long position = nextWithTag(hash, hash); ; position = nextWithTag(position + 1, hash)) {
            long entry = index.get(position);
            if (entry == 0 || Chunks.offsetOf(region.getPlain(recordOf(entry))) == offset) {
                return position;
            }
        }
    }

    /** The first position from that one on that is empty, or whose entry agrees with the top of the hash. */
    private long nextWithTag(long from, long hash) {
        long position = from;
        for (long entry = index.get(position); entry != 0 && ((entry ^ hash) & ~RECORD_MASK) != 0; ) {
            entry = index.get(++position);
        }
        return position;
    }

    private long stampOf(long record) {
        return Chunks.isStamped(region.getPlain(record)) ? region.getPlain(record + Long.BYTES) : Saver.NO_STAMP;
    }

    private static long progress(long chunk, int words) {
        return chunk | ((long) words << 40);
    }

    private static long recordOf(long entry) {
        return (entry & RECORD_MASK) * Long.BYTES;
    }

    private static long hash(long offset) {
        long product = offset * 0x9E3779B97F4A7C15L;
        return product ^ (product >>> 32);
    }
}
