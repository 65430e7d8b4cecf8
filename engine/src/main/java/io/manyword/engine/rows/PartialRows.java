package io.manyword.engine.rows;

import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;

/**
 * The wide rows that one attempt has open <em>in parts</em>. Such a row has room for a whole private copy, but each of its {@link Parts}
 * is copied only once it is needed. The commit saves and writes only those that were changed.
 *
 * <p>A part can be copied only while the row has the version that was opened. So that a busy row cannot starve a reader, only a
 * transaction's first attempt opens rows in parts. Such a row is always at home, and never commits by the contended path.
 */
public final class PartialRows {
    /** Rare branches. */
    public enum Branch {
        SAVED_PATCH,
        READ_PATCH,
        BROUGHT_PATCH_HOME,
        MISSED_PART
    }

    /** Up to this size all parts are copied at the start. Their cache misses then overlap, which saves more than the copying costs. */
    private static final int MOST_EAGER_WORDS = 128;

    // The sets of parts lie just before the private copy.
    private static final int SETS = 2;
    private static final int MISSING = -2;
    private static final int CHANGED = -1;

    private final Slots slots;
    private final Region region;
    private final RowReader reader;
    private final RowSet set;
    private final Attempt attempt;
    private final boolean commitsSolo;

    private boolean allowed;

    // How a row of the last size starts out.
    private int plannedWords;
    private int plannedLead;
    private int firstWords;
    private long firstMissing;
    private long firstChanged;

    PartialRows(Slots slots, RowReader reader, RowSet set, Attempt attempt, boolean commitsSolo) {
        this.slots = slots;
        this.reader = reader;
        this.set = set;
        this.attempt = attempt;
        this.commitsSolo = commitsSolo;
        region = slots.region;
    }

    /** Until this is called, every row is opened whole. */
    public void allow() {
        allowed = commitsSolo;
    }

    /**
     * As {@link Attempt#open}, and the row may be left in parts.
     *
     * @param leadWords so many first words are always copied, and always journaled
     */
    public int open(long row, long address, int words, int leadWords) {
        if (!allowed || attempt.failures() != 0) {
            return attempt.open(row, address, words);
        }
        set.makeRoom(SETS + words);
        OpenRow next = set.end();
        next.aim(row, RowFormat.locate(region, row, words), address, words);
        if (learnsOf(reader.head(next.place)) && !attempt.isCurrent()) {
            return Attempt.CONFLICT;
        }
        if (!tryToRead(next, leadWords)) {
            return attempt.open(row, address, words);
        }
        set.usedWords += SETS;
        return set.add(next);
    }

    /** As {@link RowSet#tryToAdd}, with {@code leadWords} as in {@link #open}. */
    public boolean tryToAdd(OpenRow next, int leadWords) {
        RowSet rows = set;
        if (rows.announce(next.offset) >= 0) {
            return false;
        }
        int end = rows.usedWords + SETS + next.words;
        if (!allowed || attempt.failures() != 0 || end > rows.values.length || !tryToRead(next, leadWords)) {
            return false;
        }
        rows.append(end);
        return true;
    }

    /**
     * Makes sure that the copy of a row in parts has those words. False means that the attempt must begin again.
     *
     * @param first the position in {@link RowSet#values}, as is {@code last}
     * @param changes whether the caller may change them
     */
    public boolean reach(OpenRow row, int first, int last, boolean changes) {
        long[] values = set.values;
        int start = row.start;
        long wanted = Parts.covering(Parts.shift(row.words), first - start, last - start);
        if ((values[start + MISSING] & wanted) != 0 && !fetch(row, values[start + MISSING] & wanted)) {
            return false;
        }
        if (changes) {
            values[start + CHANGED] |= wanted;
        }
        return true;
    }

    /** As {@link #reach} for one word, but it copies nothing. False if that word is missing. */
    public static boolean tryToReach(OpenRow row, long[] values, int at, boolean changes) {
        int start = row.start;
        long part = 1L << ((at - start) >> Parts.shift(row.words));
        if ((values[start + MISSING] & part) != 0) {
            return false;
        }
        if (changes) {
            values[start + CHANGED] |= part;
        }
        return true;
    }

    /** Copies what is missing of a row in parts. False means that the attempt must begin again. */
    public boolean complete(OpenRow row) {
        long missing = set.values[row.start + MISSING];
        return missing == 0 || fetch(row, missing);
    }

    /** As {@link #complete}, and then the row is like any other: its copy may be changed anywhere, and is committed whole. */
    public boolean makeWhole(OpenRow row) {
        if (!complete(row)) {
            return false;
        }
        row.inParts = false;
        return true;
    }

    /** The parts that a commit saves of a written row in parts, or zero if those are all. */
    static long changed(OpenRow row, long[] values) {
        long parts = values[row.start + CHANGED];
        return Long.bitCount(parts) << Parts.shift(row.words) < row.words ? parts : 0;
    }

    /** Writes the changed parts of a row in parts, over its old value at that place. */
    static void write(Region memory, OpenRow row, long[] values, long place) {
        int shift = Parts.shift(row.words);
        long rest = values[row.start + CHANGED];
        if (rest == 0) {
            return;
        }
        do {
            int from = Parts.runStart(rest, shift);
            int count = Parts.runEnd(rest, shift, row.words) - from;
            memory.writePlainAt(place + (long) from * Long.BYTES, values, row.start + from, count);
            rest = Parts.afterRun(rest);
        } while (rest != 0);
    }

    /** The words of the journal's item for a written row in parts, its address included. */
    static int itemWords(OpenRow row, RowSet set) {
        long parts = journaledParts(row, set);
        return parts == 0 ? 1 + row.words : 2 + Parts.wordsIn(parts, row.words);
    }

    /** Writes that item. What it takes from the home is right if the row's mark succeeds. */
    static void stage(Region region, OpenRow row, RowSet set, long place) {
        long parts = journaledParts(row, set);
        if (parts != 0) {
            PartsItem.stage(region, place, row, parts, set.values);
            return;
        }
        region.setPlainAt(place, row.address);
        region.copyPlainAt(row.place + RowFormat.HOME, place + Long.BYTES, row.words);
        write(region, row, set.values, place + Long.BYTES);
    }

    private static long journaledParts(OpenRow row, RowSet set) {
        return set.journalsParts ? changed(row, set.values) : 0;
    }

    /** Whether it has learned that an unfamiliar head is committed. The rows that are open must then be checked again. */
    private boolean learnsOf(long head) {
        int slot = Head.slot(head);
        if (reader.isFamiliar(head) || slot >= slots.limits.slots()) {
            return false;
        }
        long sequence = Status.sequence(slots.status(slot));
        if (!RowReader.isFamiliar(RowReader.lastFamiliarAt(sequence), head)) {
            return false;
        }
        set.metUnfamiliar = true;
        reader.learn(slot, sequence);
        return true;
    }

    private boolean tryToRead(OpenRow next, int leadWords) {
        Region memory = region;
        long[] values = set.values;
        long place = next.place;
        int start = set.usedWords + SETS;
        if (next.words != plannedWords || leadWords != plannedLead) {
            plan(next.words, leadWords);
        }
        next.start = start;
        values[start + CHANGED] = firstChanged;
        values[start + MISSING] = firstMissing;
        long head = memory.getVolatileAt(place);
        if (!reader.isFamiliar(head)) {
            return false;
        }
        next.version = head;
        memory.readPlainAt(place + RowFormat.HOME, values, start, firstWords);
        VarHandle.acquireFence();
        next.inParts = true;
        return memory.getVolatileAt(place) == head && attempt.hazard.isCurrent();
    }

    private void plan(int words, int leadWords) {
        plannedWords = 0;
        int shift = Parts.shift(words);
        long first = Parts.covering(shift, 0, words <= MOST_EAGER_WORDS ? words - 1 : leadWords);
        firstWords = Parts.runEnd(first, shift, words);
        firstMissing = Parts.all(words) & ~first;
        firstChanged = set.journalsParts && leadWords > 0 ? Parts.covering(shift, 0, leadWords - 1) : 0;
        plannedLead = leadWords;
        plannedWords = words;
    }

    private boolean fetch(OpenRow row, long parts) {
        Region memory = region;
        long[] values = set.values;
        int shift = Parts.shift(row.words);
        for (long rest = parts; rest != 0; rest = Parts.afterRun(rest)) {
            int from = Parts.runStart(rest, shift);
            int count = Parts.runEnd(rest, shift, row.words) - from;
            memory.readPlainAt(row.place + RowFormat.HOME + (long) from * Long.BYTES, values, row.start + from, count);
        }
        // A client without a slot holds nothing, so the block may be another object's by now, with the same word there.
        if (!reader.isUnchanged(row.place, row.version) || !attempt.hazard.holds(row.address)) {
            memory.reached(Branch.MISSED_PART);
            return false;
        }
        values[row.start + MISSING] &= ~parts;
        return true;
    }
}
