package io.manyword.memory;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.IdleStrategy;

/**
 * Runs file operations where no interrupt reaches them. An interrupt during a {@code FileChannel} call closes the
 * channel for every thread, so the call is made on another thread while the caller waits.
 */
public final class Uninterruptibly {
    /** A call that uses a channel. */
    @FunctionalInterface
    public interface FileOperation<T> {
        T run() throws IOException;
    }

    /** Opening a store takes a dozen calls, and starting a thread costs more than most of them. */
    private static final long LINGER_MILLIS = 20;

    /** No call waits for another: it gets a new thread if none is idle. */
    private static final Executor THREADS = new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            LINGER_MILLIS,
            TimeUnit.MILLISECONDS,
            new SynchronousQueue<>(),
            Uninterruptibly::newThread);

    private Uninterruptibly() {}

    /** Keeps the caller's interrupt status. An {@link IOException} comes back as {@link UncheckedIOException}. */
    public static <T> T call(FileOperation<T> operation) {
        try {
            return CompletableFuture.supplyAsync(() -> run(operation), THREADS).join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof RuntimeException failure) {
                throw failure;
            }
            if (e.getCause() instanceof Error failure) {
                throw failure;
            }
            throw e;
        }
    }

    /** Idles once, and keeps the caller's interrupt status. A thread that parked with the status set would not rest. */
    public static void idle(IdleStrategy strategy) {
        boolean interrupted = setInterruptAside();
        try {
            strategy.idle();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Parks for at most that long, and keeps the caller's interrupt status. */
    public static void parkNanos(long nanos) {
        boolean interrupted = setInterruptAside();
        LockSupport.parkNanos(nanos);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** An interrupt also leaves a permit, with which the next park would return at once. */
    private static boolean setInterruptAside() {
        boolean interrupted = Thread.interrupted();
        if (interrupted) {
            LockSupport.parkNanos(1);
        }
        return interrupted;
    }

    private static <T> T run(FileOperation<T> operation) {
        try {
            return operation.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Thread newThread(Runnable task) {
        Thread thread = new Thread(task, "manyword-file");
        thread.setDaemon(true);
        return thread;
    }
}
