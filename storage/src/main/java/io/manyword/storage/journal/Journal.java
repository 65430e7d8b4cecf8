package io.manyword.storage.journal;

import static io.manyword.storage.journal.JournalState.CHECKPOINT_DONE;
import static io.manyword.storage.journal.JournalState.DOUBTFUL;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.Slots;
import io.manyword.engine.rows.Tactics;
import io.manyword.memory.Uninterruptibly;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;

/** One opener's side of a store's journal: writing, syncing and checkpoints. Any thread may call it at any time. */
public final class Journal implements AutoCloseable {
    /**
     * How a journal is cut up and flushed.
     *
     * @param segmentBytes of a new journal
     * @param checkpointBytes the least growth between checkpoints; a larger store waits for its own size
     * @param flushWait what to do while another flushes; shared by all threads
     * @param flushPatience how often to do that before flushing too
     */
    public record Settings(
            int segmentBytes, long checkpointBytes, IdleStrategy flushWait, int flushPatience, Tactics tactics) {
        /** For a new journal in that directory. */
        int segmentBytesIn(Directory directory) {
            return Math.min(segmentBytes, JournalSpace.largestSegment(directory));
        }

        void pause() {
            Uninterruptibly.idle(flushWait);
        }
    }

    /** The parts of the store that a journal works on. {@code contents} copies out its objects and rows. */
    public record Subject(
            Slots slots, Heap heap, JournalState state, Consumer<Records.Sink> contents, Supplier<List<Hold>> holds) {}

    /** Rare branches. */
    public enum Branch {
        SHARED_FLUSH,
        OVERTOOK_FLUSH,
        CHECKPOINT,
        LEAPT_OVER_BATCH
    }

    /** How often a call makes room, or mends the journal, before it gives up. */
    private static final int ATTEMPTS = 8;

    private final Directory directory;
    private final Slots slots;
    private final JournalState state;
    private final Tenure tenure;
    private final Flusher flusher;
    private final Checkpointer checkpointer;
    private final Runnable draining = this::drainOnce;
    private final Runnable syncing = this::syncOnce;

    Journal(Directory directory, Era era, Subject store, Settings settings) {
        this.directory = directory;
        slots = store.slots();
        state = store.state();
        tenure = new Tenure(directory, era, slots);
        flusher = new Flusher(tenure, store, settings);
        checkpointer = new Checkpointer(tenure, store, settings, flusher);
    }

    public Directory directory() {
        return directory;
    }

    /** Writes every commit so far to the files, without syncing. */
    public void drain() {
        makingRoom(draining);
    }

    /**
     * Returns once every commit so far would survive a power cut. If the journal has lost a file that recovery would need,
     * that takes a checkpoint.
     */
    public void sync() {
        makingRoom(syncing);
    }

    public boolean isSynced() {
        return state.durable() >= LogCollector.reserved(slots) && !state.isDoubtful() && !tenure.isRolledBack();
    }

    /** Whether a checkpoint is due. It says so to one caller, and to another if that one takes a whole interval. */
    public boolean claimCheckpoint() {
        return checkpointer.claim();
    }

    public void checkpoint() {
        if (!checkpointer.run()) {
            sync();
        }
    }

    /** Lets go of segments that another opener's checkpoint may have deleted. */
    public void closeOldFiles() {
        flusher.closeFilesBefore(state.get(CHECKPOINT_DONE));
    }

    @Override
    public void close() {
        flusher.close();
    }

    private void drainOnce() {
        long written = flusher.drain();
        checkpointer.keepUp(written);
        checkpointer.watchSpace(written);
    }

    private void syncOnce() {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            tenure.checkReached(0);
            long checkpoint = state.get(CHECKPOINT_DONE);
            long target = LogCollector.reserved(slots);
            // With nothing left to write, the flush that covers the target may have looked at the files before this
            // call.
            boolean written = LogCollector.written(slots) >= target;
            flusher.flushUpTo(target);
            if (written) {
                flusher.audit();
            }
            // Asked afterwards, since the flush that failed may be one that this call waited for.
            if (state.isDoubtful()) {
                tenure.checkDirectory();
                checkpointer.runInTurn();
            } else if (state.durable() >= target && hasHadNoDoubtSince(checkpoint)) {
                watchSpace(target);
                return;
            }
        }
        throw new JournalException(
                directory,
                "loses its files as fast as they are written. Stop whatever deletes or changes them, and sync again.");
    }

    /** A checkpoint that began before an era was lost ends the doubt and restores nothing, so the files need another look. */
    private boolean hasHadNoDoubtSince(long checkpoint) {
        return state.get(DOUBTFUL) <= checkpoint;
    }

    private void watchSpace(long position) {
        if (!tenure.wasSuperseded()) {
            checkpointer.watchSpace(position);
        }
    }

    /** Tries again after a failure for as long as checkpoints get done, and once more, since room may have been freed. */
    private void makingRoom(Runnable work) {
        boolean hopeful = true;
        for (int attempt = 1; ; attempt++) {
            long done = state.get(CHECKPOINT_DONE);
            try {
                work.run();
                return;
            } catch (UncheckedIOException e) {
                if (!directory.has(Directory.ITSELF)) {
                    throw JournalException.gone(directory);
                }
                if (!hopeful || attempt == ATTEMPTS) {
                    throw e;
                }
                tryToMakeRoom();
                hopeful = state.get(CHECKPOINT_DONE) != done;
            }
        }
    }

    private void tryToMakeRoom() {
        try {
            checkpointer.makeRoom();
        } catch (UncheckedIOException e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not make room", e);
        }
    }
}
