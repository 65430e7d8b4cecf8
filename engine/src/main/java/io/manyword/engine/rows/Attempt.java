package io.manyword.engine.rows;

import io.manyword.memory.Region;
import org.jspecify.annotations.Nullable;

/**
 * One client's reusable attempt at a transaction. Every row that it hands out belongs to one state that the rows
 * really had together, at a moment since {@link #begin}.
 */
public final class Attempt {
    /** What {@link #open} returns when the rows read so far are out of date. The attempt must begin again. */
    public static final int CONFLICT = -1;

    private final Region region;
    private final RowReader reader;
    private final RowSet set;
    private final @Nullable Committer committer;
    private int failures;
    private boolean retrying;

    /** An attempt for a client with no slot, which may only read. */
    public Attempt(Slots slots) {
        region = slots.region;
        reader = new RowReader(slots);
        set = new RowSet(region, reader);
        committer = null;
    }

    /** An attempt for the sole holder of {@code slot}. It first completes what the slot's last client left. */
    public Attempt(Slots slots, int slot, Tactics tactics, Persistence persistence) {
        region = slots.region;
        reader = new RowReader(slots);
        set = new RowSet(region, reader);
        committer = new Committer(slots, slot, tactics, persistence, reader, set);
    }

    /** The same, in a region with no snapshots and no journal. */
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
        if (failures != 0) {
            failures = retrying ? failures : 0;
            retrying = false;
        }
    }

    /** Notes a conflict. After enough of them the transaction commits by the contended path. */
    public void countRetry() {
        retrying = true;
        failures = Math.max(failures, failures + 1);
        if (committer != null) {
            committer.countRetry();
        }
    }

    /**
     * Copies a row that is not open yet, and returns its entry or {@link #CONFLICT}.
     *
     * @param address what the journal calls the row
     */
    public int open(long row, long address, int words) {
        set.makeRoom(words);
        OpenRow entry = set.end();
        entry.aim(row, RowFormat.locate(region, row, words), address, words);
        entry.start = set.usedWords;
        return set.tryToRead(entry) || readUnfamiliar(entry) ? set.add(entry) : CONFLICT;
    }

    public RowSet rows() {
        return set;
    }

    /** Adds words to the commit's journal record, as if they were a row of that address. Without a journal it does nothing. */
    public void note(long address, long[] source, int words) {
        if (committer != null && committer.isJournaled()) {
            set.note(address, source, words);
        }
    }

    /** Publishes the written copies if no open row has changed. False means that the attempt must begin again. */
    public boolean commit() {
        if (set.writtenCount == 0) {
            return true;
        }
        return writer().commit(failures);
    }

    /** Ends a commit that an error cut short, so that it cannot take effect later. The next commit would do that too. */
    public void settle() {
        writer().settle();
    }

    /** Between attempts: puts a record that goes with no row into the journal, if there is one. */
    public void log(int type, long[] body) {
        writer().log(type, body);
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

    /** For what the client changes outside transactions. Close it with the client. */
    public Preserver preserver() {
        return writer().preserver;
    }

    /** The epoch that a commit will demand. It stays the same throughout an attempt. */
    public long knownEpoch() {
        return writer().preserver.knownEpoch();
    }

    /** Copies the value that an open row had when it was read. False if the row has changed since. */
    public boolean readOriginal(int entry, long[] target, int start) {
        return reader.readVersion(set.entries[entry], target, start);
    }

    /** Whether every open row still has the version that was read. It can be asked until the next attempt begins. */
    public boolean isCurrent() {
        for (int entry = 0; entry < set.size; entry++) {
            if (!reader.isCurrent(set.entries[entry])) {
                return false;
            }
        }
        return true;
    }

    private Committer writer() {
        if (committer == null) {
            throw new IllegalStateException("A client without a slot cannot write");
        }
        return committer;
    }

    private boolean readUnfamiliar(OpenRow entry) {
        set.metUnfamiliar = true;
        entry.version = reader.read(entry.offset, entry.words, set.values, entry.start);
        return isCurrent();
    }
}
