package io.manyword;

import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.kinds.KindList;
import io.manyword.memory.MappedRegion;
import io.manyword.storage.clients.ConflictBackOff;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.opening.OpenOptions;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.SleepingIdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * How to open a store. Immutable: each method returns a changed copy.
 *
 * <p>The three limits are stored when the store is created. Whoever joins it gets the stored limits, and a
 * {@link MismatchException} if it asked for more. {@link Store#raiseLimits} raises the two on rows in place.
 */
public final class StoreOptions {
    private static final long MAX_SEGMENT_BYTES = 16L << 20;
    private static final long FLUSH_POLL_NANOS = 1_000;

    /** With the timer's slack, some 30 ms: longer than a slow disk's flush. */
    private static final int FLUSH_PATIENCE = 500;

    private boolean readOnly;
    private boolean preTouch;
    private boolean mustExist;
    private boolean jmx;
    private boolean closeOnExit;
    private boolean allowNetworkFileSystem;
    private int clientSlots = OpenOptions.UNSET;
    private int maxWrittenRows = OpenOptions.UNSET;
    private int maxReadRows = OpenOptions.UNSET;
    private Supplier<? extends IdleStrategy> idleStrategy = ConflictBackOff::new;
    private @Nullable Path journal;
    private long checkpointBytes = 64L << 20;
    private long maxViewBytes = 1L << 30;
    private boolean journalWholeRows = true;
    private Tactics tactics = Tactics.DEFAULT;

    private StoreOptions() {}

    /** Options that create the store or join it for writing, with the default limits. They start no journal. */
    public static StoreOptions defaults() {
        return new StoreOptions();
    }

    /** Writes nothing and creates nothing, so read permission is enough. Its clients take no slot. */
    public StoreOptions readOnly(boolean readOnly) {
        return with(copy -> copy.readOnly = readOnly);
    }

    /** Never creates a store. One that has a journal is still recovered. */
    public StoreOptions mustExist(boolean mustExist) {
        return with(copy -> copy.mustExist = mustExist);
    }

    /** Shows the store's counters through JMX while it is open, as a {@link StoreMXBean}. */
    public StoreOptions jmx(boolean jmx) {
        return with(copy -> copy.jmx = jmx);
    }

    /**
     * Closes the store when the JVM exits in order: by {@code System.exit}, the end of its last thread, SIGTERM or
     * Ctrl-C. A store without a journal must have been closed to be accepted after a reboot; one with a journal need not.
     *
     * <p>The JVM runs its shutdown hooks all at once, so a hook of yours may find the store closed. If it needs the
     * store, leave this off and close the store at the end of that hook. A store that is opened once the exit has begun
     * must be closed by its opener too.
     */
    public StoreOptions closeOnExit(boolean closeOnExit) {
        return with(copy -> copy.closeOnExit = closeOnExit);
    }

    /** Faults in every page when it is mapped. Opening then takes time in step with the file's size. */
    public StoreOptions preTouch(boolean preTouch) {
        return with(copy -> copy.preTouch = preTouch);
    }

    /** Accepts a file on NFS, SMB and the like. That is safe only if a single machine ever opens it. */
    public StoreOptions allowNetworkFileSystem(boolean allow) {
        return with(copy -> copy.allowNetworkFileSystem = allow);
    }

    /** How many clients can be connected at once, over all processes: 1 to 1,024; 64 by default. */
    public StoreOptions clientSlots(int slots) {
        return with(copy -> copy.clientSlots = checked("clientSlots", slots, Limits.MAX_SLOTS));
    }

    /** How many rows a transaction may write: 1 to 250,000, which is the default. Set it as a guard against runaway transactions. */
    public StoreOptions maxWrittenRows(int rows) {
        return with(copy -> copy.maxWrittenRows = checked("maxWrittenRows", rows, Limits.MAX_WRITTEN_ROWS));
    }

    /** How many more rows a transaction may read without writing them: 1 to 1,500,000, which is the default. */
    public StoreOptions maxReadRows(int rows) {
        return with(copy -> copy.maxReadRows = checked("maxReadRows", rows, Limits.MAX_READ_ROWS));
    }

    /**
     * Makes each client's strategy for backing off between attempts. The default spins for a few microseconds, then
     * yields, then parks for up to 0.2 ms.
     */
    public StoreOptions idleStrategy(Supplier<? extends IdleStrategy> idleStrategy) {
        return with(copy -> copy.idleStrategy = Objects.requireNonNull(idleStrategy, "idleStrategy"));
    }

    /**
     * Commits every transaction by the contended path, which is normally taken only after 16 conflicts. That is many
     * times slower, and meant for tests and measurements.
     */
    public StoreOptions forceContendedPath(boolean force) {
        return tactics(new Tactics(tactics.patience(), force ? 0 : Tactics.DEFAULT.soloAttempts()));
    }

    /**
     * Keeps a journal in that directory, from which the store is recovered if its machine goes down or its file is
     * lost. The directory is created if need be, may be on another file system, and must serve one store only. Later
     * openers find it through a link beside the store, so only the first has to name it.
     *
     * <p>In a store that has ever had a journal, registers and DCAS arrays run as transactions, so they are lock-free
     * and not wait-free.
     */
    public StoreOptions journal(Path directory) {
        return with(copy -> copy.journal = Objects.requireNonNull(directory, "directory"));
    }

    /**
     * Whether this opener's commits put every row that they change into the journal whole, as they do by default. If not, the journal
     * gets only the changed parts of a row of over 256 bytes, and of what finds rows by key or in order. That is much cheaper. A
     * {@link ChangeFeed} may then lack the fields of a wide row that a commit left alone, so its readers must ask {@link Change#has}.
     */
    public StoreOptions journalWholeRows(boolean whole) {
        return with(copy -> copy.journalWholeRows = whole);
    }

    /**
     * How far the journal grows between checkpoints: 1 MiB to 1 TiB; 64 MiB by default, and never less than the store's
     * own size. The journal keeps about two such intervals, and a {@link ChangeFeed} may lag by one. It keeps more for a
     * {@link FeedConsumer} that is behind.
     */
    public StoreOptions checkpointBytes(long bytes) {
        if (bytes < MappedRegion.PAGE_BYTES || bytes > MappedRegion.MAX_BYTES) {
            throw new IllegalArgumentException("checkpointBytes must be from 1 MiB to 1 TiB, but is " + bytes + ".");
        }
        return with(copy -> copy.checkpointBytes = bytes);
    }

    /**
     * The most room that one {@linkplain Client#view view} of this opener takes in the store's file, for the old values of the
     * rows that change while it runs: 64 KiB to 256 GiB; 1 GiB by default. Beyond it the view fails, and the writers go on.
     * The views of a read-only opener have the cap of a process that writes.
     */
    public StoreOptions maxViewBytes(long bytes) {
        if (bytes < 1L << 16 || bytes > 1L << 38) {
            throw new IllegalArgumentException("maxViewBytes must be from 64 KiB to 256 GiB, but is " + bytes + ".");
        }
        return with(copy -> copy.maxViewBytes = bytes);
    }

    OpenOptions forStorage() {
        return new OpenOptions(
                KindList.ALL,
                readOnly,
                !readOnly && !mustExist,
                preTouch,
                allowNetworkFileSystem,
                new Limits(clientSlots, maxWrittenRows, maxReadRows),
                journal,
                journalSettings(),
                idleStrategy,
                maxViewBytes,
                tactics.journaling(journalWholeRows));
    }

    Journal.Settings journalSettings() {
        int segmentBytes = (int) Math.min(MAX_SEGMENT_BYTES, Long.highestOneBit(checkpointBytes / 4));
        return new Journal.Settings(
                segmentBytes, checkpointBytes, new SleepingIdleStrategy(FLUSH_POLL_NANOS), FLUSH_PATIENCE, tactics);
    }

    StoreOptions tactics(Tactics tactics) {
        return with(copy -> copy.tactics = tactics);
    }

    boolean closesOnExit() {
        return closeOnExit;
    }

    boolean usesJmx() {
        return jmx;
    }

    static int checked(String option, int value, int max) {
        if (value < 1 || value > max) {
            throw new IllegalArgumentException(option + " must be from 1 to " + max + ", but is " + value + ".");
        }
        return value;
    }

    private StoreOptions with(Consumer<StoreOptions> change) {
        StoreOptions copy = new StoreOptions();
        copy.readOnly = readOnly;
        copy.preTouch = preTouch;
        copy.mustExist = mustExist;
        copy.jmx = jmx;
        copy.closeOnExit = closeOnExit;
        copy.allowNetworkFileSystem = allowNetworkFileSystem;
        copy.clientSlots = clientSlots;
        copy.maxWrittenRows = maxWrittenRows;
        copy.maxReadRows = maxReadRows;
        copy.idleStrategy = idleStrategy;
        copy.journal = journal;
        copy.checkpointBytes = checkpointBytes;
        copy.maxViewBytes = maxViewBytes;
        copy.journalWholeRows = journalWholeRows;
        copy.tactics = tactics;
        change.accept(copy);
        return copy;
    }
}
