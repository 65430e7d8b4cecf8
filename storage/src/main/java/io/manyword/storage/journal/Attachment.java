package io.manyword.storage.journal;

import static io.manyword.storage.journal.JournalState.LINEAGE;

import io.manyword.engine.rows.LogCollector;
import io.manyword.storage.file.Header;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;

/** Pairs a store with a journal directory. Any number of openers may do each step at once, or die in it. */
public record Attachment(Directory directory, Journal.Subject store, Journal.Settings settings) {
    /** The token of an era that only raises the format. */
    private static final long UPGRADE = 0;

    /**
     * For a store in which nothing has been committed since it was opened: starts a journal, or checks that the one in
     * the directory ends where the store does.
     *
     * @param path the store's real path
     * @param forceStore writes the store to its disk
     */
    public void prepare(Header header, String path, Runnable forceStore) {
        JournalState state = store.state();
        long position = LogCollector.written(store.slots());
        // Read before the directory, so that a caller who wakes late cannot replace the lineage of a journal in use.
        long lineage = state.lineage();
        Era era = new JournalFiles(directory).newestEra();
        if (era == null) {
            era = start(header, path, position, lineage, forceStore);
        }
        if (isClaim(era.token())) {
            state.replace(LINEAGE, era.token(), era.lineage());
        }
        checkLineage(era);
        try (JournalReader reader = new JournalReader(directory)) {
            era = reader.newestEra();
            boolean followsOn = era.number() == 1 || (era.number() == state.era() + 1 && era.token() == UPGRADE);
            boolean continuesThisStore = era.number() == state.era() || (followsOn && era.start() == position);
            if (!continuesThisStore || era.isClosed(directory) || !reader.endsAt(position)) {
                throw new JournalException(
                        directory,
                        "does not end where " + path + " does, so one of them is an older copy."
                                + " To go on from the journal, move the store file away. To go on from the store, give it an empty journal directory.");
            }
            state.raise(JournalState.CHECKPOINT_BEGUN, reader.checkpointStart());
            state.raise(JournalState.CHECKPOINT_DONE, reader.checkpointStart());
        }
        if (era.version() < Era.VERSION) {
            // The first release refuses the new era, so it cannot recover from a journal that it would misread.
            era.next(position, UPGRADE, path).publish(directory);
            prepare(header, path, forceStore);
            return;
        }
        StorePath.note(directory, era, path);
        // Whoever linked the era may have died before syncing its name.
        directory.sync();
        state.raise(JournalState.DURABLE, position);
        state.region().setVolatile(state.offset() + JournalState.ERA, era.number());
    }

    /** Whether the journal has gone on without this store, which is then an older copy. Writers may be running. */
    public boolean isAheadOfStore() {
        Era era = new JournalFiles(directory).newestEra();
        if (era == null || era.lineage() != store.state().lineage()) {
            return false;
        }
        if (era.number() != store.state().era() || era.isClosed(directory)) {
            return era.number() >= store.state().era();
        }
        // The journal is read first, since the store is never behind it.
        try (JournalReader reader = new JournalReader(directory)) {
            return reader.knownAsSynced() > LogCollector.written(store.slots())
                    || endOrNone() > LogCollector.reserved(store.slots());
        }
    }

    /** For a store whose users died. If the journal has lost some of their commits since, a checkpoint makes up for it. */
    public void resume(String path) {
        long written = LogCollector.written(store.slots());
        if (endOrNone() < written) {
            store.state().raise(JournalState.DOUBTFUL, LogCollector.skip(store.slots()));
        }
        StorePath.note(directory, Objects.requireNonNull(new JournalFiles(directory).newestEra()), path);
    }

    /** For a store that is prepared. */
    public Journal join() {
        Era era = new JournalFiles(directory).newestEra();
        if (era == null) {
            throw new JournalException(
                    directory,
                    "is missing or empty, so it is not this store's. Name its own directory. If that is lost, close the store in"
                            + " every process, and open it for writing with an empty one.");
        }
        if (era.number() != store.state().era()) {
            throw notThisStores();
        }
        checkLineage(era);
        store.state().checkPositions(store.slots());
        return new Journal(directory, era, store, settings);
    }

    /**
     * Every new journal gets a lineage of its own. The store first holds a durable <em>claim</em> in its place, and takes
     * the lineage of the first journal that bears that claim. So racing openers agree even if they name different
     * directories, and a power cut leaves no journal that its store does not recognize.
     */
    private Era start(Header header, String path, long position, long lineageSeen, Runnable forceStore) {
        JournalState state = store.state();
        if (!isClaim(lineageSeen)) {
            state.replace(LINEAGE, lineageSeen, (ThreadLocalRandom.current().nextLong() | 2) & ~1L);
        }
        long claim = state.lineage();
        if (isClaim(claim)) {
            forceStore.run();
            long lineage = ThreadLocalRandom.current().nextLong() | 1;
            long defined = new Checkpoint(position, lineage).writeFirst(directory, store.contents());
            if (new Era(1, position, lineage, settings.segmentBytesIn(directory), claim, header, path)
                    .publish(directory)) {
                // Otherwise whoever joins them would log them as new, and feeds would show that.
                state.noteDefined(defined);
            }
        }
        Era era = new JournalFiles(directory).newestEra();
        if (era == null) {
            throw notThisStores();
        }
        return era;
    }

    private long endOrNone() {
        try (JournalReader reader = new JournalReader(directory)) {
            return reader.end();
        } catch (JournalException damaged) {
            return -1;
        }
    }

    /** Lineages and the tokens of drafts are odd. */
    private static boolean isClaim(long word) {
        return word != 0 && word % 2 == 0;
    }

    private void checkLineage(Era era) {
        if (era.lineage() != store.state().lineage()) {
            throw notThisStores();
        }
    }

    private JournalException notThisStores() {
        return new JournalException(
                directory,
                "is not this store's: the store has another, or was restored, or was used without it."
                        + " Name its own directory, or an empty one when no process has the store open."
                        + " To go on without a journal, name none and delete the link beside the store whose name ends in .journal-link.");
    }
}
