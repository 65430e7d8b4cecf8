package io.manyword.storage.journal;

import static io.manyword.storage.journal.JournalState.CHECKPOINT_DONE;
import static io.manyword.storage.journal.JournalState.DOUBTFUL;
import static io.manyword.storage.journal.JournalState.DURABLE;
import static io.manyword.storage.journal.JournalState.FLUSH_TURN;

import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.Slots;
import java.io.UncheckedIOException;
import java.util.concurrent.atomic.AtomicReferenceArray;

/** Gets commits into the segments, and from there to the disk. Callers share flushes, and none depends on another's. */
final class Flusher implements AutoCloseable {
    private static final int IDLE_WRITERS = 4;

    private final Tenure tenure;
    private final Slots slots;
    private final JournalState state;
    private final Journal.Settings settings;
    private final Batches batches;
    private final AtomicReferenceArray<JournalWriter> idleWriters = new AtomicReferenceArray<>(IDLE_WRITERS);

    /** Whether one of this opener's threads has had to wait for a flush since it last began one. */
    private volatile boolean crowded;

    Flusher(Tenure tenure, Journal.Subject store, Journal.Settings settings) {
        this.tenure = tenure;
        this.settings = settings;
        slots = store.slots();
        state = store.state();
        batches = new Batches(tenure.era);
    }

    /** Writes every commit so far, and returns the position that the files now reach. */
    long drain() {
        return write(false);
    }

    /** Returns once everything before the target is durable, or a doubt leaves that to a checkpoint. */
    void flushUpTo(long target) {
        long turn = -1;
        for (int waits = 0; state.durable() < target && !state.isDoubtful(); waits++) {
            long seen = state.get(FLUSH_TURN);
            waits = seen == turn ? waits : 0;
            turn = seen;
            boolean busy = turn % 2 == 1;
            if (busy && waits < settings.flushPatience()) {
                state.region().reached(Journal.Branch.SHARED_FLUSH);
                crowded = true;
                settings.pause();
            } else if (state.replace(FLUSH_TURN, turn, turn + (busy ? 2 : 1))) {
                if (busy) {
                    state.region().reached(Journal.Branch.OVERTOOK_FLUSH);
                }
                flushInTurn(turn + (busy ? 2 : 1));
            }
        }
    }

    /** For a checkpoint: syncs what lies before the target and after any doubt. */
    void flushDespiteDoubt(long target) {
        flushUpTo(target);
        if (state.durable() < target) {
            write(true);
        }
    }

    /** With nothing to flush: raises a doubt if the files have lost what was durable. */
    void audit() {
        // The store that supersedes this one has all that was durable.
        if (tenure.isSuperseded()) {
            return;
        }
        JournalWriter writer = borrowWriter();
        try {
            long durable = state.durable();
            prove(writer, durable, durable);
        } finally {
            giveBack(writer);
        }
    }

    /** A deleted segment takes up room for as long as it is open. */
    void closeFilesBefore(long position) {
        for (int i = 0; i < IDLE_WRITERS; i++) {
            JournalWriter writer = idleWriters.getAndSet(i, null);
            if (writer != null) {
                if (writer.segments.holdsFileBefore(position)) {
                    writer.close();
                }
                giveBack(writer);
            }
        }
    }

    @Override
    public void close() {
        closeFilesBefore(Long.MAX_VALUE);
    }

    private void flushInTurn(long turn) {
        try {
            if (crowded) {
                // Those whom the last flush served are about to commit again. Without this they would miss this one.
                settings.pause();
                crowded = false;
            }
            write(true);
        } finally {
            state.replace(FLUSH_TURN, turn, turn + 1);
        }
    }

    private long write(boolean flush) {
        JournalWriter writer = borrowWriter();
        try {
            long from = state.durable();
            long to = writer.drain();
            if (flush && from < to && prove(writer, from, to)) {
                state.raise(DURABLE, to);
            }
            return to;
        } finally {
            giveBack(writer);
        }
    }

    /** True once the stretch is durable and recovery would get to it. False if only its part after a doubt is synced. */
    private boolean prove(JournalWriter writer, long from, long to) {
        boolean reopened = false;
        while (true) {
            long checkpoint = state.get(CHECKPOINT_DONE);
            long doubt = state.get(DOUBTFUL);
            if (tryToProve(writer.proof, checkpoint, doubt, from, to)) {
                return doubt <= checkpoint;
            }
            writer.close();
            // A checkpoint deletes files too, and a file that was replaced may hold all that it should.
            if (reopened && state.get(CHECKPOINT_DONE) == checkpoint) {
                // The filler gives the checkpoint that must follow a start, and so a name, of its own.
                state.replace(DOUBTFUL, doubt, LogCollector.skip(slots));
            }
            reopened = true;
        }
    }

    private boolean tryToProve(SyncProof proof, long checkpoint, long doubt, long durable, long to) {
        long base = Math.max(Math.max(checkpoint, doubt), tenure.era.start());
        long from = Math.max(durable, base);
        // Then only the checkpoint that is to come counts, and it needs nothing from before the doubt.
        boolean healing = doubt > checkpoint;
        if (from > to) {
            checkNotSuperseded(durable, to);
            return true;
        }
        try {
            boolean synced = proof.sync(base, from, to);
            checkNotSuperseded(durable, to);
            if (!synced || !(healing || proof.hasEarlierFiles(checkpoint, from))) {
                return false;
            }
            proof.syncNames(from, to);
            if (!healing) {
                proof.note(base, from, to);
            }
            return true;
        } catch (UncheckedIOException e) {
            // The kernel may drop the pages that it could not write, and call the next sync a success.
            // They include what others have written since, beyond this stretch.
            long reserved = LogCollector.reserved(slots);
            if (from < reserved) {
                state.raise(DOUBTFUL, reserved);
            }
            throw e;
        }
    }

    private void checkNotSuperseded(long durable, long to) {
        if (durable < to) {
            tenure.checkNotSuperseded();
        }
    }

    private JournalWriter borrowWriter() {
        for (int i = 0; i < IDLE_WRITERS; i++) {
            JournalWriter writer = idleWriters.getAndSet(i, null);
            if (writer != null) {
                return writer;
            }
        }
        return new JournalWriter(tenure, state, new LogCollector(slots, settings.tactics()), batches);
    }

    private void giveBack(JournalWriter writer) {
        for (int i = 0; i < IDLE_WRITERS; i++) {
            if (idleWriters.compareAndSet(i, null, writer)) {
                return;
            }
        }
        writer.close();
    }
}
