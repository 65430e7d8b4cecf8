package io.manyword.engine.rows;

import io.manyword.engine.krmw.OwnerWord;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Objects;

/**
 * A solo commit of a counter and of the row that the counter leads to, in which the caller reads and writes the homes itself. It
 * comes between the attempts of {@link Attempt}. It helps nobody and resets nobody: it gives up at any mark or pin.
 */
public abstract class CountedAttempt {
    /** The size of the counter's row. */
    public static final int COUNTER_WORDS = 3;

    protected final Region region;
    private final RowReader reader;
    private final long[] lastFamiliar;
    private final Hazard hazard;
    private final Committer committer;
    private final OwnOperation operation;
    private final DescriptorWriter.Entry first;
    private final long statusPlace;
    private final long epochPlace;
    private final int slot;
    private final int words;

    /** The epoch word that its commits demand. At first it is none that a committer has. */
    private long epoch = Long.MIN_VALUE;

    /**
     * @param attempt of a client that has a slot
     * @param words the size of the rows that the counter leads to
     */
    protected CountedAttempt(Attempt attempt, int words) {
        this.words = words;
        region = attempt.region;
        reader = attempt.reader();
        lastFamiliar = reader.lastFamiliar;
        hazard = attempt.hazard;
        committer = Objects.requireNonNull(attempt.committer);
        operation = committer.operation;
        slot = operation.slot;
        first = operation.descriptor.first;
        statusPlace = region.locate(operation.statusOffset, Long.BYTES);
        epochPlace = region.locate(committer.slots.epochOffset, Long.BYTES);
    }

    /**
     * Lets it commit for as long as the client's present epoch lasts, if a commit has no journal, view or gate to see to in that.
     * The caller knows that the object needs no upkeep in it, and has seen the object alive since the hazard was renewed.
     */
    public final boolean admit() {
        // The hazard holds an object from now on only if that was born before the renewal.
        if (committer.routineEpoch() != Committer.NO_EPOCH && hazard.isCurrent()) {
            epoch = committer.routineEpoch();
        }
        return isAdmitted();
    }

    public final boolean isAdmitted() {
        return committer.routineEpoch() == epoch;
    }

    /** If so, both are committed versions at home. */
    protected final boolean areFamiliar(long head, long otherHead) {
        return RowReader.isFamiliar(lastFamiliar, head) && RowReader.isFamiliar(lastFamiliar, otherHead);
    }

    /** Makes the row's head familiar, if it is committed and at home. It checks no other row again. */
    protected final void learnOf(long row) {
        reader.look(row);
    }

    protected final boolean isUnchanged(long place, long version) {
        return reader.isUnchanged(place, version);
    }

    /** Saves and marks both rows, if they still have those versions. The caller then writes their homes, and calls {@link #decide}. */
    protected final boolean mark(
            Region memory, long counter, long counterPlace, long counterVersion, long row, long place, long version) {
        OwnOperation own = operation;
        DescriptorWriter.Entry entry = first;
        committer.beginRoutine();
        own.beginDescription(2, 0);
        if (!entry.isReadyFor(COUNTER_WORDS) || !entry.next.isReadyFor(words)) {
            own.descriptor.preparePair(COUNTER_WORDS, words);
        }
        entry.describeAtHome(memory, counter, counterPlace, counterVersion, COUNTER_WORDS);
        entry.next.describeAtHome(memory, row, place, version, words);
        long mark = Head.inPlace(slot, own.sequence);
        memory.setReleaseAt(statusPlace, Status.of(own.sequence, Status.SOLO));
        if (memory.compareAndSetAt(counterPlace, counterVersion, mark)
                && memory.compareAndSetAt(place, version, mark)
                && !OwnerWord.isHeld(memory.getVolatileAt(counterPlace + RowFormat.PIN)
                        | memory.getVolatileAt(place + RowFormat.PIN))
                && memory.getVolatileAt(epochPlace) == epoch) {
            // A reader that sees any word of a home must also see the mark.
            VarHandle.storeStoreFence();
            return true;
        }
        // No home is written yet, so the old versions can go back.
        memory.compareAndSetAt(counterPlace, mark, counterVersion);
        memory.compareAndSetAt(place, mark, version);
        return fail(memory);
    }

    /** False if another client has reset the commit. */
    protected final boolean decide(Region memory) {
        long sequence = operation.sequence;
        long next = Status.next(sequence);
        if (!memory.compareAndSetAt(statusPlace, Status.of(sequence, Status.SOLO), Status.of(next, Status.IDLE))) {
            return fail(memory);
        }
        operation.sequence = next;
        lastFamiliar[slot] = RowReader.lastFamiliarAt(next);
        Committer own = committer;
        own.committing = false;
        own.routineEpoch = epoch;
        memory.reached(RowBranch.COMMITTED_COUNTED);
        own.countCommit();
        return true;
    }

    /** After a commit, and until the next: where the value lies that the second row had before. */
    protected final long placeOfSavedValue() {
        return first.next.spare;
    }

    private boolean fail(Region memory) {
        memory.reached(RowBranch.FAILED_COUNTED);
        operation.abort();
        return committer.failQuickTry();
    }
}
