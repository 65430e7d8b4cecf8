package io.manyword.engine.rows;

import io.manyword.engine.krmw.OwnerWord;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Objects;

/**
 * The steps of a {@link SoloCommit} for just two rows, both written and at home. It comes between the attempts of {@link Attempt}, and
 * gives up at any mark.
 *
 * <p>Once it is admitted and prepared, a subclass reads the heads, asks whether they are {@linkplain #isCommitted committed}, and reads the
 * homes. It describes the rows, fills both spares, and calls {@link #commit}. All before the commit is harmless while the slot is idle.
 *
 * <p>Its time goes by the number of its instructions. So values wait in fields, where they take up no registers, and the region is passed
 * along, since the JIT would load and check the field again after each fence.
 */
public abstract class PairCommit {
    private static final long NOT_PREPARED = -1;

    protected final Region region;

    private final long[] lastFamiliar;
    private final Hazard hazard;
    private final Committer committer;
    private final OwnOperation operation;
    private final long entryPlace;
    private final long statusPlace;
    private final long epochPlace;
    private final int slot;
    private final RowBranch success;
    private final RowBranch failure;

    /** The epoch word that its commits demand. At first it is none that a committer has. */
    private long epoch = Long.MIN_VALUE;

    /** Of its next commit. Any other commit of the client moves on from this, and may have set up the descriptor differently. */
    private long sequence = NOT_PREPARED;

    /** Where the old values must be saved. After a commit they stay there until the next. */
    protected long firstSpare;

    protected long secondSpare;

    protected long firstPlace;
    protected long secondPlace;
    private long firstVersion;
    private long secondVersion;

    /** @param attempt of a client that has a slot */
    protected PairCommit(Attempt attempt, RowBranch success, RowBranch failure) {
        this.success = success;
        this.failure = failure;
        region = attempt.region;
        lastFamiliar = attempt.reader().lastFamiliar;
        hazard = attempt.hazard;
        committer = Objects.requireNonNull(attempt.committer);
        operation = committer.operation;
        slot = operation.slot;
        entryPlace = region.locate(operation.descriptor.offset, 2 * Descriptor.ENTRY_BYTES);
        statusPlace = region.locate(operation.statusOffset, Long.BYTES);
        epochPlace = region.locate(committer.slots.epochOffset, Long.BYTES);
    }

    /** Whether the client knows an epoch in which a commit has no journal, view or gate to see to. */
    public final boolean isRoutine() {
        return committer.routineEpoch() != Committer.NO_EPOCH;
    }

    /**
     * Lets it commit for as long as the client's present epoch lasts, if that {@link #isRoutine}. The caller knows that the object needs no
     * upkeep in it, and has seen the object alive since the hazard was renewed.
     */
    public final boolean admit() {
        // The hazard holds an object from now on only if that was born before the renewal.
        epoch = isRoutine() && hazard.isCurrent() ? committer.routineEpoch() : Long.MIN_VALUE;
        return isAdmitted();
    }

    public final boolean isAdmitted() {
        return committer.routineEpoch() == epoch;
    }

    /** What the descriptor says of a row. It grows in step with the row's offset. */
    protected static long targetOf(long row, int words) {
        return Descriptor.target(row, words);
    }

    /**
     * Whether the head is a committed version at home. That holds only for what is read afterwards, and only if the row then still has
     * that head, since an operation that aborts takes its marks away before it ends.
     */
    protected final boolean isCommitted(long head) {
        return RowReader.isFamiliar(lastFamiliar, head) || learnOf(head);
    }

    /**
     * Makes the descriptor and its spares ready for rows of those sizes, which are the same as last time unless that is forgotten.
     * False if the disk has no room for the spares. That is no error yet, since the call may turn out to write nothing.
     */
    protected final boolean prepare(int firstWords, int secondWords) {
        return operation.sequence == sequence || prepareAnew(firstWords, secondWords);
    }

    protected final void forgetPreparation() {
        sequence = NOT_PREPARED;
    }

    protected final void describeTargets(Region memory, long first, long second) {
        memory.setPlainAt(entryPlace, first);
        memory.setPlainAt(entryPlace + Descriptor.ENTRY_BYTES, second);
    }

    protected final void describeVersions(Region memory, long first, long second) {
        firstVersion = first;
        secondVersion = second;
        memory.setPlainAt(entryPlace + Descriptor.EXPECTED, first);
        memory.setPlainAt(entryPlace + Descriptor.ENTRY_BYTES + Descriptor.EXPECTED, second);
    }

    /** If so, what was read of the two rows since their heads is one state that they had. */
    protected static boolean areUnchanged(Region memory, long first, long firstHead, long second, long secondHead) {
        VarHandle.acquireFence();
        return memory.getVolatileAt(second) == secondHead && memory.getVolatileAt(first) == firstHead;
    }

    /** Called with both rows marked. */
    protected abstract void writeHomes(Region memory);

    /** Writes both rows if they still have their versions. Otherwise it changes nothing, and returns false. */
    protected final boolean commit(Region memory) {
        try {
            if (!mark(memory)) {
                return withdraw();
            }
            // A reader that sees any word of a home must also see the mark.
            VarHandle.storeStoreFence();
            writeHomes(memory);
            return decide(memory) || fail();
        } catch (Throwable e) {
            // Assigned directly, since a call could overflow the stack once more.
            committer.committing = true;
            committer.routineEpoch = Committer.NO_EPOCH;
            throw e;
        }
    }

    private boolean prepareAnew(int firstWords, int secondWords) {
        PairCommit earlier = operation.prepared;
        if (earlier != this) {
            if (earlier != null) {
                // The sequence stays the same if this attempt ends without a commit.
                earlier.forgetPreparation();
            }
            operation.prepared = this;
        }
        operation.beginDescription(2, 0);
        DescriptorWriter.Entry entry = operation.descriptor.first;
        if (!entry.isReadyFor(firstWords) || !entry.next.isReadyFor(secondWords)) {
            try {
                operation.descriptor.preparePair(firstWords, secondWords);
            } catch (OutOfSpaceException full) {
                return false;
            }
        }
        firstSpare = entry.spare;
        secondSpare = entry.next.spare;
        sequence = operation.sequence;
        return true;
    }

    private boolean mark(Region memory) {
        long mark = Head.inPlace(slot, sequence);
        memory.setReleaseAt(statusPlace, Status.of(sequence, Status.SOLO));
        return memory.compareAndSetAt(firstPlace, firstVersion, mark)
                && memory.compareAndSetAt(secondPlace, secondVersion, mark)
                && (!OwnerWord.isHeld(memory.getVolatileAt(firstPlace + RowFormat.PIN)
                                | memory.getVolatileAt(secondPlace + RowFormat.PIN))
                        || clearPins())
                && memory.getVolatileAt(epochPlace) == epoch;
    }

    private boolean decide(Region memory) {
        long next = Status.next(sequence);
        if (!memory.compareAndSetAt(statusPlace, Status.of(sequence, Status.SOLO), Status.of(next, Status.IDLE))) {
            return false;
        }
        operation.sequence = next;
        sequence = next;
        lastFamiliar[slot] = RowReader.lastFamiliarAt(next);
        memory.reached(success);
        committer.countCommit();
        return true;
    }

    private boolean learnOf(long head) {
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
        region.reached(failure);
        committer.beginRoutine();
        operation.abort();
        return committer.failQuickTry();
    }
}
