package io.manyword.engine.rows;

import io.manyword.engine.krmw.OwnerWord;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Objects;

/**
 * A client's attempt on just two rows of one object, both known at the start and both written. It comes between the attempts of
 * {@link Attempt}, and gives up at the first thing that is out of the ordinary.
 *
 * <p>Its steps are those of a {@link SoloCommit}. What they need is checked once, by {@link #admit}, and holds until the client does
 * something else. The rows are saved and described as they are read, which is harmless while the slot is idle.
 */
public final class PairAttempt extends Copies {
    public static final long NO_EPOCH = Committer.NO_EPOCH;

    /** Copying wider rows whole costs so much that an ordinary attempt is as fast. */
    public static final int MAX_WORDS = 64;

    /** Where the second row's copy starts in {@link #values}. The first is at zero. */
    public static final int SECOND = MAX_WORDS;

    private final Region region;

    private final long[] lastFamiliar;
    private final Hazard hazard;
    private final Committer committer;
    private final OwnOperation operation;
    private final int slot;
    private final long entryPlace;
    private final long statusPlace;
    private final long epochPlace;

    private int words;
    private long target;
    private long firstSpare;
    private long secondSpare;

    /** The epoch word that its commits demand. At first it is none that a committer has. */
    private long epoch = Long.MIN_VALUE;

    /** Of its next commit. Any other operation of the client moves on from this, and may have set up the descriptor differently. */
    private long sequence;

    private long firstPlace;
    private long firstVersion;
    private long secondPlace;
    private long secondVersion;

    /** @param attempt of a client that has a slot */
    public PairAttempt(Attempt attempt) {
        super(new long[2 * MAX_WORDS]);
        region = attempt.region;
        lastFamiliar = attempt.reader().lastFamiliar;
        hazard = attempt.hazard;
        committer = Objects.requireNonNull(attempt.committer);
        operation = committer.operation;
        entryPlace = region.locate(operation.descriptor.offset, 2 * Descriptor.ENTRY_BYTES);
        slot = operation.slot;
        statusPlace = region.locate(operation.statusOffset, Long.BYTES);
        epochPlace = region.locate(committer.slots.epochOffset, Long.BYTES);
    }

    /** The epoch word in which a commit has no journal, view or gate to see to, or {@link #NO_EPOCH} if none is known. */
    public long routineEpoch() {
        return committer.routineEpoch();
    }

    /**
     * Gets ready for the rows of an object, which have at most {@link #MAX_WORDS}. There must be a {@link #routineEpoch}, in which they need
     * no upkeep. False if the object may have been born since the hazard was renewed, and so may not be held.
     */
    public boolean admit(int wordsOfEach) {
        epoch = Long.MIN_VALUE;
        if (!hazard.isCurrent()) {
            return false;
        }
        operation.beginDescription(2, 0);
        DescriptorWriter.Entry firstEntry = operation.descriptor.first;
        if (!firstEntry.isReadyFor(wordsOfEach) || !firstEntry.next.isReadyFor(wordsOfEach)) {
            operation.descriptor.preparePair(wordsOfEach, wordsOfEach);
        }
        words = wordsOfEach;
        target = Descriptor.target(0, wordsOfEach);
        firstSpare = firstEntry.spare;
        secondSpare = firstEntry.next.spare;
        sequence = operation.sequence;
        epoch = committer.routineEpoch();
        return true;
    }

    public boolean isAdmitted() {
        return ((committer.routineEpoch() ^ epoch) | (operation.sequence ^ sequence)) == 0;
    }

    /**
     * Copies two different rows, if both are committed and at home. The attempt is admitted, and the caller has seen their object alive
     * since the hazard was renewed.
     */
    public boolean tryToRead(long firstRow, long first, long secondRow, long second) {
        // One row after the other, so that the JIT has few values to keep in registers.
        Region memory = region;
        long entry = entryPlace;
        firstPlace = first;
        secondPlace = second;
        memory.setPlainAt(entry, target | Descriptor.target(firstRow, 0));
        memory.setPlainAt(entry + Descriptor.ENTRY_BYTES, target | Descriptor.target(secondRow, 0));
        long secondHead = memory.getVolatileAt(second);
        if (!RowReader.isFamiliar(lastFamiliar, secondHead) && !isCommitted(secondHead)) {
            return false;
        }
        secondVersion = secondHead;
        memory.setPlainAt(entry + Descriptor.ENTRY_BYTES + Descriptor.EXPECTED, secondHead);
        copy(memory, second, SECOND, secondSpare);
        long firstHead = memory.getVolatileAt(first);
        if (!RowReader.isFamiliar(lastFamiliar, firstHead) && !isCommitted(firstHead)) {
            return false;
        }
        firstVersion = firstHead;
        memory.setPlainAt(entry + Descriptor.EXPECTED, firstHead);
        copy(memory, first, 0, firstSpare);
        VarHandle.acquireFence();
        return memory.getVolatileAt(first) == firstHead && memory.getVolatileAt(second) == secondHead;
    }

    /** Publishes both copies, or changes nothing and returns false. */
    public boolean commit() {
        try {
            return markWriteAndDecide();
        } catch (Throwable e) {
            // Assigned directly, since a call could overflow the stack once more.
            committer.committing = true;
            committer.routineEpoch = NO_EPOCH;
            throw e;
        }
    }

    private void copy(Region memory, long place, int start, long spare) {
        memory.readPlainAt(place + RowFormat.HOME, values, start, words);
        memory.writePlainAt(spare, values, start, words);
    }

    private boolean markWriteAndDecide() {
        Region memory = region;
        long first = firstPlace;
        long second = secondPlace;
        long mark = Head.inPlace(slot, sequence);
        memory.setReleaseAt(statusPlace, Status.of(sequence, Status.SOLO));
        if (!memory.compareAndSetAt(first, firstVersion, mark)
                || !memory.compareAndSetAt(second, secondVersion, mark)
                || (OwnerWord.isHeld(memory.getVolatileAt(first + RowFormat.PIN)
                                | memory.getVolatileAt(second + RowFormat.PIN))
                        && !clearPins())
                || memory.getVolatileAt(epochPlace) != epoch) {
            return withdraw();
        }
        // A reader that sees any word of a home must also see the mark.
        VarHandle.storeStoreFence();
        int count = words;
        memory.writePlainAt(second + RowFormat.HOME, values, SECOND, count);
        memory.writePlainAt(first + RowFormat.HOME, values, 0, count);
        long next = Status.next(sequence);
        if (!memory.compareAndSetAt(statusPlace, Status.of(sequence, Status.SOLO), Status.of(next, Status.IDLE))) {
            return fail();
        }
        operation.sequence = next;
        sequence = next;
        lastFamiliar[slot] = RowReader.lastFamiliarAt(next);
        memory.reached(RowBranch.COMMITTED_UP_FRONT);
        committer.countCommit();
        return true;
    }

    /** Counts only if the row still has that head afterwards, since an operation that aborts takes its marks away before it ends. */
    private boolean isCommitted(long head) {
        int maker = Head.slot(head);
        if (maker < committer.slots.limits.slots()) {
            lastFamiliar[maker] = RowReader.lastFamiliarAt(Status.sequence(committer.slots.status(maker)));
        }
        return RowReader.isFamiliar(lastFamiliar, head);
    }

    private boolean clearPins() {
        return committer.remover.tryToUnpin(firstPlace) && committer.remover.tryToUnpin(secondPlace);
    }

    /** No home is written yet, so the old versions can go back. */
    private boolean withdraw() {
        long mark = Head.inPlace(slot, sequence);
        region.compareAndSetAt(firstPlace, mark, firstVersion);
        region.compareAndSetAt(secondPlace, mark, secondVersion);
        return fail();
    }

    private boolean fail() {
        region.reached(RowBranch.FAILED_UP_FRONT);
        committer.beginRoutine();
        operation.abort();
        return committer.failQuickTry();
    }
}
