package io.manyword.engine.rows;

import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One client's reusable attempt at a transaction. Every row that it hands out belongs to one state that the rows
 * really had together, at a moment since {@link #begin}.
 */
public final class Attempt {
    /** What {@link #open} returns when the rows read so far are out of date. The attempt must begin again. */
    public static final int CONFLICT = -1;

    public final Hazard hazard;
    public final PartialRows parts;

    final Region region;
    private final RowReader reader;
    private final RowSet set;
    final @Nullable Committer committer;
    private final StalledRows stalled;
    private final int starvingRows;

    /** How many rows the transaction's failed attempts have opened in all. */
    private long wastedRows;

    /** The Java heap that is accounted for the transaction's commit, which its attempts share. */
    private long commitBytes;

    private int failures;
    private boolean retrying;

    /** An attempt for a client with no slot, which may only read. */
    public Attempt(Slots slots) {
        region = slots.region;
        reader = new RowReader(slots);
        set = new RowSet(slots, reader);
        stalled = new StalledRows(slots, reader.sighting, set.heap);
        starvingRows = Integer.MAX_VALUE;
        committer = null;
        hazard = new Hazard(slots, Slots.NO_SLOT);
        parts = new PartialRows(slots, reader, set, this, true);
    }

    /** An attempt for the sole holder of {@code slot}. It first completes what the slot's last client left. */
    public Attempt(Slots slots, int slot, Tactics tactics, Persistence persistence) {
        region = slots.region;
        reader = new RowReader(slots);
        set = new RowSet(slots, reader);
        stalled = new StalledRows(slots, reader.sighting, set.heap);
        starvingRows = tactics.starvingRows();
        committer = new Committer(slots, slot, tactics, persistence, reader, set);
        hazard = committer.hazard;
        set.journalsParts = committer.isJournaled() && !tactics.journalsWholeRows();
        parts = new PartialRows(slots, reader, set, this, tactics.soloAttempts() > 0);
    }

    /** The same, in a region with no journal. */
    public Attempt(Slots slots, int slot, Tactics tactics) {
        this(slots, slot, tactics, Persistence.NONE);
    }

    /** For reads between attempts, never during one. */
    public RowReader reader() {
        return reader;
    }

    /** Begins a transaction's first attempt, or its next if {@link #countRetry} came last. */
    public void begin() {
        set.clear();
        if (set.era != hazard.era) {
            enterEra();
        }
        if (failures != 0) {
            failures = retrying ? failures : forgetFailures();
            retrying = false;
        }
    }

    /**
     * Straight after {@link #begin}: takes the right of way if the transaction has wasted much work. If so, all rows must be
     * opened with {@link #open}, and {@link #yieldRightOfWay} must follow the attempt.
     */
    public boolean claimIfStarving() {
        if (failures > 1 && wastedRows >= starvingRows && committer != null) {
            set.claim = committer.claimRightOfWay() ? committer.rightOfWay : null;
        }
        return set.claim != null;
    }

    /** Lets other clients have the rows again. */
    public void yieldRightOfWay() {
        if (set.claim != null) {
            set.claim = null;
            writer().rightOfWay.release();
        }
    }

    /** After a transaction: gives back the Java heap beyond what a client keeps. No row is open then. */
    public void shrink() {
        if (set.heap.isInUse()) {
            commitBytes = 0;
            set.heap.giveAllBack();
            set.shrink();
            stalled.forget();
            reader.sighting.shrink();
            if (committer != null) {
                committer.shrink();
            }
        }
    }

    /** Notes a conflict. After enough of them the transaction commits by the contended path. */
    public void countRetry() {
        retrying = true;
        // A few rows are no reason to hold others up, however often they are tried.
        wastedRows += set.size > RowSet.SCANNED_ROWS ? set.size : 0;
        failures = Math.max(failures, failures + 1);
        if (committer != null) {
            committer.countRetry();
        }
    }

    /**
     * Copies a row that is not open yet, and returns its entry or {@link #CONFLICT}. The caller has seen its object alive
     * since the hazard was renewed. From now on the object's blocks are held, if the client has a slot.
     *
     * @param address what the journal calls the row
     */
    public int open(long row, long address, int words) {
        OpenRow entry = prepare(row, address, words);
        if (set.claim != null && hazard.holds(address)) {
            writer().reserve(row);
        }
        return (set.tryToRead(entry) || readUnlessDead(entry)) && hazard.holds(address) ? set.add(entry) : CONFLICT;
    }

    /** Copies a row that is not open yet as a view has it, and returns its entry. Such an attempt is never committed. */
    public int openIn(View view, long row, long address, int words) {
        OpenRow entry = prepare(row, address, words);
        view.readAt(row, entry.place, words, set.values, entry.start);
        return set.add(entry);
    }

    public RowSet rows() {
        return set;
    }

    /** Adds words to the commit's journal record, as if they were a row of that address. Without a journal it does nothing. */
    public void note(long address, long[] source, int words) {
        if (isJournaled()) {
            set.note(address, source, words);
        }
    }

    /** Ends the commit's journal record with those items. They must not change until the commit is over. */
    public void append(RecordAppendix items) {
        set.appendix = items;
        set.appendixWords = items.words();
    }

    /** Publishes the written copies if no open row has changed. False means that the attempt must begin again. */
    public boolean commit() {
        if (set.writtenCount == 0) {
            return true;
        }
        return writer().commit(failures);
    }

    /** Before the commit of a large attempt: accounts for the Java heap that the commit, and then its journal record, will take. */
    public void takeHeapForCommit() {
        long bytes = (long) Math.max(0, set.writtenCount - HeapShare.KEPT_ROWS) * DescriptorWriter.HEAP_BYTES_PER_ENTRY;
        if (committer != null
                && committer.isJournaled()
                && (set.heap.isInUse() || set.appendixWords > HeapShare.KEPT_WORDS)) {
            bytes += (long) LogBuffer.recordWords(set) * Long.BYTES;
        }
        if (bytes > commitBytes) {
            set.heap.take(bytes - commitBytes);
            commitBytes = bytes;
        }
    }

    /** Ends a commit that an error cut short, so that it cannot take effect later. The next commit would do that too. */
    public void settle() {
        writer().settle();
    }

    /** Between attempts: puts a record that goes with no row into the journal, if there is one. */
    public void log(int type, long[] body) {
        log(type, body, () -> true);
    }

    /** The same, unless the record is no longer wanted. No cut-off comes between the last yes and the record. */
    public void log(int type, long[] body, BooleanSupplier wanted) {
        writer().log(type, body, wanted);
    }

    /** From now on, each commit must pass that gate. */
    public void passThrough(Gate gate) {
        writer().passThrough(gate);
    }

    /** From now on, each commit also counts in the mirror. */
    public void reportTo(Mirror mirror) {
        writer().reportTo(mirror);
    }

    /** After a change to an object that is not made of rows, so that the mirror knows of it too. */
    public void countOtherChange() {
        writer().countOtherChange();
    }

    /** For what the client changes outside transactions. */
    public Preserver preserver() {
        return writer().preserver;
    }

    /** The epoch that a commit will demand. It stays the same throughout an attempt. */
    public long knownEpoch() {
        return writer().preserver.knownEpoch();
    }

    /** Copies the value that an open row had when it was read. False if the row has changed since. */
    public boolean readOriginal(int entry, long[] target, int start) {
        set.beat();
        return reader.readVersion(set.entries[entry], target, start);
    }

    /** Whether that open row still has the version that was read, after all that the caller has read so far. */
    public boolean isCurrent(OpenRow row) {
        VarHandle.acquireFence();
        return reader.isCurrent(row);
    }

    public boolean isJournaled() {
        return committer != null && committer.isJournaled();
    }

    /** How many attempts of this transaction have failed. */
    public int failures() {
        return failures;
    }

    public int slot() {
        return writer().slot;
    }

    /** Whether every open row still has the version that was read. It can be asked until the next attempt begins. */
    public boolean isCurrent() {
        for (OpenRow row = set.first, end = set.end(); row != end; row = set.after(row)) {
            if (!hasItsVersion(row)) {
                return false;
            }
        }
        return true;
    }

    private OpenRow prepare(long row, long address, int words) {
        set.makeRoom(words);
        OpenRow entry = set.end();
        entry.aim(row, RowFormat.locate(region, row, words), address, words);
        entry.start = set.usedWords;
        return entry;
    }

    private Committer writer() {
        if (committer == null) {
            throw new IllegalStateException("A client without a slot cannot write");
        }
        return committer;
    }

    private int forgetFailures() {
        wastedRows = 0;
        return 0;
    }

    private void enterEra() {
        if (committer != null) {
            committer.learnEpoch();
        }
        set.era = hazard.era;
    }

    /** What looks like damage in a dead object is another object's data. */
    private boolean readUnlessDead(OpenRow entry) {
        try {
            return readUnfamiliar(entry);
        } catch (RuntimeException e) {
            return falseIfDead(entry, e);
        }
    }

    private boolean hasItsVersion(OpenRow entry) {
        try {
            // A reused block may have the same word there, such as the zero of a row that was never written.
            return reader.isCurrent(entry) && (committer != null || hazard.holds(entry.address));
        } catch (RuntimeException e) {
            return falseIfDead(entry, e);
        }
    }

    private boolean falseIfDead(OpenRow entry, RuntimeException e) {
        if (hazard.holds(entry.address)) {
            throw e;
        }
        return false;
    }

    private boolean readUnfamiliar(OpenRow entry) {
        set.metUnfamiliar = true;
        if (set.size > RowSet.MANY_ROWS) {
            if (stalled.recall(entry) && reader.readVersion(entry, set.values, entry.start)) {
                region.reached(RowBranch.READ_NOTED_VERSION);
                return true;
            }
            stalled.beforeCheck(entry, set.size);
        }
        entry.version = reader.read(entry.offset, entry.words, set.values, entry.start);
        return isCurrent();
    }
}
