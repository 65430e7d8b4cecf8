package io.manyword.storage.journal;

import static io.manyword.storage.journal.JournalState.CHECKPOINT_BEGUN;
import static io.manyword.storage.journal.JournalState.CHECKPOINT_DONE;
import static io.manyword.storage.journal.JournalState.DOUBTFUL;
import static io.manyword.storage.journal.JournalState.FLOOR;

import io.manyword.engine.rows.LogCollector;
import io.manyword.memory.SlowEvent;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/** Decides when a checkpoint is due, makes it, and deletes what it has made needless. */
final class Checkpointer {
    /** Writers make the checkpoint themselves once the journal is this many intervals beyond the last. */
    private static final int OVERDUE_INTERVALS = 4;

    /** The growth between two looks at the disk's room. */
    private static final int LOOK_BYTES = 64 * 1024;

    /** On a disk with ample room. */
    private static final int LOOKS_IN_AN_INTERVAL = 8;

    /** For how many times the patience with a flush another's draft may stand still before it is overtaken. */
    private static final int STALLED_ROUNDS = 40;

    private final Tenure tenure;
    private final Directory directory;
    private final Journal.Subject store;
    private final JournalState state;
    private final Journal.Settings settings;
    private final Flusher flusher;
    private final JournalSpace space;
    private volatile long nextLook;

    Checkpointer(Tenure tenure, Journal.Subject store, Journal.Settings settings, Flusher flusher) {
        this.tenure = tenure;
        this.store = store;
        this.settings = settings;
        this.flusher = flusher;
        directory = tenure.directory;
        state = store.state();
        space = new JournalSpace(directory, store.heap(), tenure.era.segmentBytes());
    }

    boolean claim() {
        long begun = state.get(CHECKPOINT_BEGUN);
        long written = LogCollector.written(store.slots());
        // Two at once would take each other's room.
        boolean mayCollide = begun > state.get(CHECKPOINT_DONE) && space.isShort();
        return !mayCollide
                && written - begun >= Math.min(interval(), space.dueGrowth())
                && state.replace(CHECKPOINT_BEGUN, begun, written);
    }

    void keepUp(long written) {
        if (written - state.get(CHECKPOINT_DONE) >= OVERDUE_INTERVALS * interval()) {
            runInTurn();
        }
    }

    /** Acts before the disk is full. A failure here fails no commit, since the journal can still be written. */
    void watchSpace(long written) {
        if (written < nextLook) {
            return;
        }
        nextLook = written + LOOK_BYTES;
        try {
            if (space.isAmple(interval())) {
                // Writers make a checkpoint long before they could fill so much room.
                nextLook = written + Math.max(LOOK_BYTES, interval() / LOOKS_IN_AN_INTERVAL);
                return;
            }
            long done = state.get(CHECKPOINT_DONE);
            if (written - done >= space.overdueGrowth()) {
                runInTurn();
            } else if (state.get(CHECKPOINT_BEGUN) <= done) {
                space.keepReserve(interval());
            }
        } catch (UncheckedIOException e) {
            nextLook = written + space.dueGrowth();
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not make room ahead of time", e);
        }
    }

    /** After a write has failed: if the disk is full, gives up all that can be spared, and makes a checkpoint. */
    void makeRoom() {
        flusher.closeFilesBefore(state.get(CHECKPOINT_DONE));
        if (space.isShort() && takeTurn() && space.isShort()) {
            tenure.checkDirectory();
            JournalSpace.freeAll(directory, tenure.era, state.get(CHECKPOINT_DONE));
            run();
        }
    }

    /** Makes a checkpoint, or waits for the one that is under way: a small disk has no room for two. */
    void runInTurn() {
        if (takeTurn()) {
            if (space.isShort()) {
                // A killed process may have left its draft in the room that this one needs.
                tenure.checkDirectory();
                new JournalFiles(directory).checkpointDrafts().forEach(directory::delete);
            }
            run();
        }
    }

    /** False if the journal lost some of what the checkpoint needs, or its draft. */
    boolean run() {
        try {
            return makeCheckpoint();
        } catch (UncheckedIOException failure) {
            // The reserve may have gone to this checkpoint. Segments must not get that room, or none would fit again.
            try {
                space.keepReserve(interval());
            } catch (UncheckedIOException noRoom) {
                failure.addSuppressed(noRoom);
            }
            throw failure;
        }
    }

    private boolean makeCheckpoint() {
        SlowEvent event = new SlowEvent(SlowEvent.Kind.CHECKPOINT, directory);
        boolean healing = state.isDoubtful();
        if (healing) {
            tenure.restoreEras(state.durable());
        }
        long written = LogCollector.written(store.slots());
        space.releaseReserveFor(store.contents(), LogCollector.reserved(store.slots()) - written);
        long floor;
        long start;
        // The two are read as of one moment, so that the newest checkpoint's floor is the highest that anyone deleted
        // to.
        do {
            state.raise(FLOOR, firstNeeded());
            floor = state.get(FLOOR);
            // Draining decides every operation before the start, so the copy holds all of them.
            start = flusher.drain();
        } while (state.get(FLOOR) != floor);
        long growth = start - state.get(CHECKPOINT_DONE);
        state.raise(CHECKPOINT_BEGUN, start);
        boolean published = publish(start, floor);
        if (!published && !isCovered(start)) {
            return false;
        }
        boolean keepsGrace = state.get(DOUBTFUL) <= floor || isReadable(floor, start);
        state.raise(CHECKPOINT_DONE, start);
        state.region().reached(Journal.Branch.CHECKPOINT);
        if (published) {
            deleteNeedless(start, floor, keepsGrace, growth);
        }
        event.finish("at position " + start);
        return true;
    }

    /** Change feeds get one interval's grace, and readers with a hold get what they ask for. */
    private long firstNeeded() {
        // Read first, so that a reader that starts at the journal's end meanwhile is safe too.
        long needed = state.get(CHECKPOINT_DONE);
        List<Hold> holds = store.holds().get();
        if (holds.isEmpty()) {
            return needed;
        }
        long floor = currentFloor();
        long end = LogCollector.reserved(store.slots());
        Hold lowest = holds.stream()
                .filter(hold -> hold.counts(floor, end) && hold.position() < needed)
                .min(Comparator.comparingLong(Hold::position))
                .orElse(null);
        if (lowest == null) {
            return needed;
        }
        return lowest.isRough() ? startOfRecordAt(lowest.position(), floor) : lowest.position();
    }

    /** Readers start at the floor, so it must not cut a record. This reads only what is about to be given up. */
    private long startOfRecordAt(long position, long floor) {
        if (position <= floor) {
            return floor;
        }
        try (JournalReader reader = new JournalReader(directory)) {
            long start = reader.lastStartUpTo(floor, position);
            if (start >= 0) {
                return start;
            }
        } catch (JournalException damaged) {
            return floor;
        }
        // Either another checkpoint has deleted the records, or damage must not keep the journal for ever.
        return currentFloor() > floor ? floor : position;
    }

    /** The store's word starts again from zero after a recovery. */
    private long currentFloor() {
        try (JournalReader reader = new JournalReader(directory)) {
            return Math.max(state.get(FLOOR), reader.floor());
        } catch (JournalException damaged) {
            return state.get(FLOOR);
        }
    }

    private boolean publish(long start, long floor) {
        return new Checkpoint(start, tenure.era.lineage()).write(directory, floor, store.contents(), () -> {
            long end = LogCollector.reserved(store.slots());
            flusher.flushDespiteDoubt(end);
            tenure.checkNotSuperseded();
            // The rows may be from an older copy of the store, and the directory may be another journal's.
            tenure.checkEraFile();
            return state.get(DOUBTFUL) > start ? Checkpoint.ABANDONED : end;
        });
    }

    /** Whether another's checkpoint has that start or a later one. If so, it is then durable. */
    private boolean isCovered(long start) {
        boolean covered = new JournalFiles(directory).newestCheckpointStart(tenure.era.lineage()) >= start;
        directory.sync();
        return covered;
    }

    private void deleteNeedless(long start, long floor, boolean keepsGrace, long growth) {
        flusher.closeFilesBefore(start);
        new JournalFiles(directory).deleteBefore(tenure.era, start, floor);
        if (!keepsGrace || !space.canKeep(growth)) {
            new JournalFiles(directory).forgetBefore(tenure.era, start);
        }
    }

    private boolean isReadable(long from, long to) {
        try (JournalReader reader = new JournalReader(directory)) {
            return reader.endOfRecords(from, to) >= to;
        } catch (JournalException damaged) {
            return false;
        }
    }

    /** False if another's checkpoint got done instead. It waits only while that one's draft grows, and a little longer. */
    private boolean takeTurn() {
        long done = state.get(CHECKPOINT_DONE);
        long drafted = -1;
        int stalls = 0;
        while (state.get(CHECKPOINT_DONE) == done) {
            long begun = state.get(CHECKPOINT_BEGUN);
            if (begun > done) {
                for (int waits = 0; waits < settings.flushPatience(); waits++) {
                    settings.pause();
                    if (state.get(CHECKPOINT_DONE) != done) {
                        return false;
                    }
                }
                long before = drafted;
                drafted = draftedBytes();
                stalls = drafted == before ? stalls + 1 : 0;
                if (drafted >= 0 && stalls < STALLED_ROUNDS) {
                    continue;
                }
            }
            long reserved = LogCollector.reserved(store.slots());
            if (state.replace(
                    CHECKPOINT_BEGUN, begun, reserved > begun ? reserved : LogCollector.skip(store.slots()))) {
                return true;
            }
        }
        return false;
    }

    /** Negative if there is no draft. */
    private long draftedBytes() {
        return new JournalFiles(directory)
                .checkpointDrafts().stream()
                        .map(directory::status)
                        .filter(Objects::nonNull)
                        .mapToLong(Directory.Status::size)
                        .reduce(Long::sum)
                        .orElse(-1);
    }

    private long interval() {
        return Math.max(settings.checkpointBytes(), store.heap().top());
    }
}
