package io.manyword.storage.role;

import io.manyword.engine.rows.Gate;
import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.Slots;
import io.manyword.memory.FileProblems;
import io.manyword.memory.LockFile;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.Uninterruptibly;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.role.RoleWords.Standing;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One opener's view of its store's part in a group, and the gate that its commits pass. Any thread may use it. */
public final class Role implements Gate {
    /** The lock that a store's node holds for as long as it runs. */
    public static final int NODE_LOCK = 1 << 17;

    /** The lock that it holds while it leads. A dead node leaves its word behind, but not this. */
    public static final int PRIMARY_LOCK = NODE_LOCK + 1;

    private static final long SHORTEST_PAUSE_NANOS = 20_000;
    private static final long LONGEST_PAUSE_NANOS = 1_000_000;

    /** How long a writer waits for a backlog that does not shrink. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

    public final RoleWords words;
    private final String store;
    private final Slots slots;
    private final boolean isWritable;
    private volatile @Nullable Path lockFile;

    /** About what the faster of the recent confirmations took. */
    private volatile long usualWaitNanos;

    /** @param store the path of the store's file */
    public Role(String store, StoreContents contents, boolean isWritable) {
        this.store = store;
        this.isWritable = isWritable;
        words = new RoleWords(contents.region);
        slots = contents.slots;
    }

    @Override
    public boolean pass() {
        Standing standing = words.standing();
        if (standing == Standing.ALONE) {
            return true;
        }
        if (standing != Standing.PRIMARY) {
            throw refusal();
        }
        if (backlog() > words.maxBacklog()) {
            awaitRoom();
        }
        return false;
    }

    /** Whether commits get through at this moment. */
    public boolean mayWrite() {
        Standing standing = words.standing();
        return standing == Standing.ALONE || standing == Standing.PRIMARY;
    }

    /**
     * Runs a change to the catalog, with the records that log it. No epoch can stop such a change, so a primary counts it as
     * under way. One that throws stays counted, since it may have changed what it did not log.
     */
    public <T> T changingShape(Supplier<T> change) {
        if (pass()) {
            return change.get();
        }
        beginChange();
        T result = change.get();
        words.finishChange();
        return result;
    }

    /** On a primary, counts a change as under way until {@link RoleWords#finishChange}. Elsewhere it throws. */
    public void beginChange() {
        if (!words.beginChange()) {
            throw refusal();
        }
    }

    public boolean isPrimary() {
        return words.standing() == Standing.PRIMARY && isHeld(PRIMARY_LOCK) && words.standing() == Standing.PRIMARY;
    }

    public boolean hasLiveNode() {
        return isHeld(NODE_LOCK);
    }

    /** The bytes of journal that this store has and its group has not confirmed, or that a replica has yet to apply. */
    public long lag() {
        return switch (words.standing()) {
            case ALONE -> 0;
            case PRIMARY -> backlog();
            default -> words.unapplied();
        };
    }

    /**
     * Waits until every commit so far is confirmed. It gives up early if that can no longer happen, or on an interrupt,
     * which it keeps.
     *
     * @param isClosed ends the wait too
     */
    public boolean awaitConfirmed(long timeoutNanos, BooleanSupplier isClosed) {
        if (words.standing() == Standing.ALONE) {
            throw new IllegalStateException(
                    store + " is not replicated. Start a node beside it, with \"manyword node\".");
        }
        long target = LogCollector.reserved(slots);
        if (words.confirmed() >= target) {
            return true;
        }
        if (isWritable) {
            words.noteAwaited(target);
        }
        long usual = usualWaitNanos;
        long start = System.nanoTime();
        while (true) {
            // Read first, so that a last confirmation before a demotion is not missed.
            Standing standing = words.standing();
            long waited = System.nanoTime() - start;
            if (words.confirmed() >= target) {
                usualWaitNanos = waited < usual
                        ? (usual + waited) / 2
                        : usual + Math.min(waited - usual, usual / 8 + SHORTEST_PAUSE_NANOS);
                return true;
            }
            boolean hopeful = standing == Standing.PRIMARY || standing == Standing.UNDECIDED;
            if (!hopeful
                    || waited >= timeoutNanos
                    || isClosed.getAsBoolean()
                    || Thread.currentThread().isInterrupted()) {
                return false;
            }
            // Each look takes a processor from the node, so they are frequent only around the usual time.
            long pause = waited < usual ? (usual - waited) / 2 : (waited - usual) / 16;
            LockSupport.parkNanos(Math.min(
                    timeoutNanos - waited, Math.max(SHORTEST_PAUSE_NANOS, Math.min(pause, LONGEST_PAUSE_NANOS))));
        }
    }

    private long backlog() {
        // In this order, a pause between the two reads cannot make it look larger than it was.
        return Math.max(0, LogCollector.reserved(slots) - words.confirmed());
    }

    /** Slows the writers to the group's pace. The caller holds no row. */
    private void awaitRoom() {
        long confirmed = words.confirmed();
        long lastProgress = System.nanoTime();
        words.noteAwaited(LogCollector.reserved(slots));
        while (backlog() > words.maxBacklog()) {
            if (words.standing() != Standing.PRIMARY) {
                throw refusal();
            }
            if (words.confirmed() != confirmed) {
                confirmed = words.confirmed();
                lastProgress = System.nanoTime();
            } else if (System.nanoTime() - lastProgress > PATIENCE_NANOS || !isHeld(PRIMARY_LOCK)) {
                throw new OutOfSpaceException(
                        store + " has " + backlog()
                                + " bytes of commits that its group has not confirmed, and may have "
                                + words.maxBacklog() + ", so this commit was not made. "
                                + (hasLiveNode()
                                        ? "Its node is making no progress: check it and its peers."
                                        : "Its node is not running: start it.")
                                + " Then try again.",
                        null);
            }
            Uninterruptibly.parkNanos(LONGEST_PAUSE_NANOS);
        }
    }

    private WriteRefusedException refusal() {
        boolean running = hasLiveNode();
        String primary = words.primary();
        String advice;
        if (!running) {
            advice = "Its node is not running"
                    + (primary.isEmpty() ? "" : ", and the last primary that it knew was " + primary)
                    + ". Start the node. To use this copy without its group, run \"manyword group detach\" on it.";
        } else if (primary.isEmpty()) {
            advice = "The group has no primary that this node can reach. Try again when isPrimary() is true.";
        } else {
            advice = "Write on the primary, " + primary + ".";
        }
        return new WriteRefusedException(
                store + " is not its group's primary, so it cannot be changed. " + advice, primary);
    }

    private boolean isHeld(int lock) {
        try {
            Path known = lockFile;
            if (known == null) {
                known = StoreFile.lockPathOf(Path.of(store).toRealPath());
                lockFile = known;
            }
            return LockFile.isAnyHeld(known, IntStream.of(lock));
        } catch (NoSuchFileException gone) {
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "Cannot tell whether the node of " + store + " is running: "
                            + FileProblems.explain(e, Path.of(store)),
                    e);
        }
    }
}
