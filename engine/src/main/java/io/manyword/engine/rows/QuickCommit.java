package io.manyword.engine.rows;

import io.manyword.engine.krmw.OwnerWord;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Objects;

/**
 * A solo commit of a few {@link QuickRow}s, all of them written: {@link #begin}, {@link #add} for each row, {@link #mark}, the caller's
 * writes to the homes, and {@link #decide}. It comes between the attempts of {@link Attempt}, and gives up at any mark.
 */
public final class QuickCommit {
    /** How a commit ended. */
    public enum Branch {
        COMMITTED_QUICKLY,
        NOT_MARKED,
        RESET_AFTER_MARKING
    }

    public static final long NO_EPOCH = Committer.NO_EPOCH;

    /** A key's three rows, and a leaf for each of as many indexes as a word has bits. */
    private static final int MOST_ROWS = 3 + Long.SIZE;

    /** So many rows need no loop. */
    private static final int USUAL_ROWS = 4;

    public final Region region;

    private final Hazard hazard;
    private final Committer committer;
    private final OwnOperation operation;
    private final long statusPlace;
    private final long epochPlace;

    /** For each row that was added: its place, and then the version that was read. */
    private final long[] added = new long[2 * MOST_ROWS];

    private int count;
    private long epoch;

    /** The attempt must be of a client that has a slot. */
    public QuickCommit(Attempt attempt) {
        region = attempt.region;
        hazard = attempt.hazard;
        committer = Objects.requireNonNull(attempt.committer);
        operation = committer.operation;
        statusPlace = region.locate(operation.statusOffset, Long.BYTES);
        epochPlace = region.locate(committer.slots.epochOffset, Long.BYTES);
    }

    /**
     * The epoch word in which a commit has no journal, view or gate to see to, or {@link #NO_EPOCH} if no quick commit may be made.
     * Otherwise the client holds every object that it has seen alive since its hazard was renewed.
     */
    public long routineEpoch() {
        return hazard.isCurrent() ? committer.routineEpoch() : NO_EPOCH;
    }

    /** There must be a {@link #routineEpoch}. So many different rows must be added. */
    public void begin(int rows) {
        epoch = committer.routineEpoch();
        count = 0;
        committer.beginRoutine();
        operation.beginDescription(rows, 0);
    }

    /** Describes an open row, and saves its value. */
    public void add(QuickRow quick) {
        int number = count;
        DescriptorWriter.Entry entry = operation.descriptor.first;
        entry = number > 0 ? entry.next : entry;
        entry = number > 1 ? entry.next : entry;
        entry = number > 2 ? entry.next : entry;
        for (int later = USUAL_ROWS; later <= number; later++) {
            entry = entry.next;
        }
        OpenRow row = quick.row;
        operation.descriptor.prepare(entry, row);
        added[2 * number] = row.place;
        added[2 * number + 1] = row.version;
        count = number + 1;
        entry.describeAtHome(region, row.offset, row.place, row.version, row.words);
    }

    /** False if a row no longer has the version that was read, or anything else is in the way. The commit is over then. */
    public boolean mark() {
        Region memory = region;
        long[] rows = added;
        int marks = count;
        long sequence = operation.sequence;
        long mark = Head.inPlace(operation.slot, sequence);
        memory.setReleaseAt(statusPlace, Status.of(sequence, Status.SOLO));
        if (tryToMark(memory, rows, 0, mark)
                && (marks < 2 || tryToMark(memory, rows, 1, mark))
                && (marks < 3 || tryToMark(memory, rows, 2, mark))
                && (marks < 4 || tryToMark(memory, rows, 3, mark))
                && (marks <= USUAL_ROWS || tryToMarkRest(mark))
                && memory.getVolatileAt(epochPlace) == epoch) {
            // A reader that sees any word of a home must also see the mark.
            VarHandle.storeStoreFence();
            return true;
        }
        return withdraw(mark);
    }

    /** False if another client has reset the commit. */
    public boolean decide() {
        if (!committer.solo.decideAndEnd(region, operation.sequence)) {
            region.reached(Branch.RESET_AFTER_MARKING);
            return committer.failQuickTry();
        }
        region.reached(Branch.COMMITTED_QUICKLY);
        return committer.finishCommitted(epoch);
    }

    private boolean tryToMarkRest(long mark) {
        int number = USUAL_ROWS;
        while (number < count && tryToMark(region, added, number, mark)) {
            number++;
        }
        return number == count;
    }

    private boolean tryToMark(Region memory, long[] rows, int number, long mark) {
        long place = rows[2 * number];
        return memory.compareAndSetAt(place, rows[2 * number + 1], mark)
                && (!OwnerWord.isHeld(memory.getVolatileAt(place + RowFormat.PIN))
                        || committer.remover.tryToUnpin(place));
    }

    /** No home is written yet, so the old versions can go back. */
    private boolean withdraw(long mark) {
        for (int number = 0; number < count; number++) {
            region.compareAndSetAt(added[2 * number], mark, added[2 * number + 1]);
        }
        operation.abort();
        region.reached(Branch.NOT_MARKED);
        return committer.failQuickTry();
    }
}
