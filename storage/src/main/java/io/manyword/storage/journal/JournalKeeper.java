package io.manyword.storage.journal;

import java.lang.System.Logger.Level;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Syncs a journal ten times a second and makes its checkpoints, so that writers rarely have to. No promise rests on
 * it: {@code sync} and the writers do the same work themselves when they find it undone.
 */
public final class JournalKeeper implements AutoCloseable {
    private static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final System.Logger LOG = System.getLogger("io.manyword");

    private final String store;
    private final Journal journal;
    private final PermissionFollower permissions;
    private final Chore syncing;
    private final Chore checkpointing;
    private volatile boolean closed;

    public JournalKeeper(String store, Journal journal) {
        this.store = store;
        this.journal = journal;
        permissions = new PermissionFollower(journal.directory());
        syncing = new Chore("sync", journal::sync);
        checkpointing = new Chore("checkpoint", this::checkpointIfDue);
        syncing.thread.start();
        checkpointing.thread.start();
    }

    /** Waits for a checkpoint under way, and syncs. */
    @Override
    public void close() {
        closed = true;
        syncing.stop();
        checkpointing.stop();
        journal.sync();
    }

    private void checkpointIfDue() {
        journal.closeOldFiles();
        permissions.poll();
        if (journal.claimCheckpoint()) {
            journal.checkpoint();
        }
    }

    private final class Chore {
        final Thread thread;
        private final String name;
        private final Runnable work;
        private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
        private boolean failing;

        Chore(String name, Runnable work) {
            this.name = name;
            this.work = work;
            thread = new Thread(this::repeat, "manyword-" + name);
            thread.setDaemon(true);
        }

        void stop() {
            LockSupport.unpark(thread);
            ended.join();
        }

        private void repeat() {
            try {
                for (rest(); !closed; rest()) {
                    attempt();
                }
            } finally {
                ended.complete(true);
            }
        }

        /** Only closing stops a chore. An interrupt means nothing to it, and would cut every later rest short. */
        private void rest() {
            Thread.interrupted();
            LockSupport.parkNanos(PERIOD_NANOS);
        }

        private void attempt() {
            try {
                work.run();
                failing = false;
            } catch (RuntimeException e) {
                LOG.log(
                        failing ? Level.DEBUG : Level.WARNING,
                        "A background " + name + " of the journal of " + store + " failed: " + e);
                failing = true;
            }
        }
    }
}
