package io.manyword.storage.clients;

import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How one opener of a store ends. First it is <em>closed</em>, and refuses new calls. Once no call and no client uses
 * the file, it <em>ends</em>: the file is flushed, marked clean and let go. A call that is still running could write
 * at any time, so no timeout ever ends it.
 */
public final class Lifetime {
    /** How long {@link #close} waits for running calls. It is half of what Docker allows a container for stopping. */
    static final Duration PATIENCE = Duration.ofSeconds(5);

    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final int ENDING = -1;

    private final String store;
    private final Runnable ending;
    private final Set<ClientGuard> guards = ConcurrentHashMap.newKeySet();
    private final Set<ExitHook> hooks = ConcurrentHashMap.newKeySet();
    private final AtomicReference<@Nullable Closure> closure = new AtomicReference<>();
    private final AtomicBoolean endsInBackground = new AtomicBoolean();

    /** The clients and the calls that use the file, or {@link #ENDING}. */
    private final AtomicInteger users = new AtomicInteger();

    /** Calls that {@link #close} waits for, but that need not keep the file open. */
    private final AtomicInteger bystanders = new AtomicInteger();

    /** Completes with what {@link #ending} threw, if anything. */
    private final CompletableFuture<@Nullable RuntimeException> ended = new CompletableFuture<>();

    /** What calls throw once the store is closed. */
    private record Closure(Supplier<RuntimeException> ofStore, Supplier<RuntimeException> ofClients) {}

    /** @param ending runs once, when the store is closed and nothing uses it */
    public Lifetime(String store, Runnable ending) {
        this.store = store;
        this.ending = ending;
    }

    /** Keeps the file open until {@link #leave}. */
    public void enter() {
        checkOpen();
        if (!tryToHold()) {
            checkOpen();
        }
    }

    public void leave() {
        users.decrementAndGet();
    }

    /** Runs a call that enters by itself for the part in which it uses the file. */
    public <T> T alongside(Supplier<T> call) {
        bystanders.incrementAndGet();
        try {
            checkOpen();
            return call.get();
        } finally {
            bystanders.decrementAndGet();
        }
    }

    /**
     * Returns once the store has ended. It leaves that to a background thread if a call is still running after
     * {@link #PATIENCE}, or if the caller is inside one. An interrupt does not cut it short, and is kept.
     */
    public void close() {
        if (ended.isDone()) {
            return;
        }
        refuseCalls(new Closure(
                () -> new IllegalStateException(store + " is closed. Open it again."), ClientGuard::closed));
        if (guards.stream().anyMatch(ClientGuard::isHeldByCurrentThread)) {
            endInBackground();
        } else if (endWithin(PATIENCE.toNanos())) {
            RuntimeException failure = ended.join();
            if (failure != null) {
                throw failure;
            }
        } else {
            endInBackground();
            ExitHook.warn(store + " is closed, but an operation on it is still running after " + PATIENCE.toSeconds()
                    + " s. The store is marked clean when that operation ends; if this process ends first, that"
                    + " counts as a kill. Keep transactions' functions from blocking.");
        }
    }

    /** Closes the store without waiting. Every later call on it or its clients throws what the supplier makes. */
    public void revoke(Supplier<RuntimeException> reason) {
        refuseCalls(new Closure(reason, reason));
        endInBackground();
    }

    /**
     * A guard for a new client, which keeps the file open. Only between {@link #enter} and {@link #leave}.
     *
     * @param release gives back what the client holds
     */
    ClientGuard newGuard(Runnable release) {
        users.incrementAndGet();
        return new ClientGuard(guard -> {
            guards.remove(guard);
            try {
                release.run();
            } finally {
                leave();
            }
        });
    }

    /** From here on, closing the store closes that client. */
    void adopt(ClientGuard guard) {
        guards.add(guard);
        Closure reason = closure.get();
        if (reason != null) {
            guard.refuseCalls(reason.ofClients);
        }
    }

    /** As {@link #enter}, but also in a closed store. False once it is ending. */
    boolean tryToHold() {
        return users.getAndUpdate(count -> count == ENDING ? count : count + 1) != ENDING;
    }

    public boolean isClosed() {
        return closure.get() != null;
    }

    /** Takes the hook off the JVM when the store has ended. */
    void keep(ExitHook hook) {
        hooks.add(hook);
        if (ended.isDone()) {
            hook.remove();
        }
    }

    private void checkOpen() {
        Closure reason = closure.get();
        if (reason != null) {
            throw reason.ofStore.get();
        }
    }

    private void refuseCalls(Closure reason) {
        closure.compareAndSet(null, reason);
        Closure first = Objects.requireNonNull(closure.get());
        guards.forEach(guard -> guard.refuseCalls(first.ofClients));
    }

    /** True if this thread has ended the store, or another has begun to. */
    private boolean endWithin(long nanos) {
        long start = System.nanoTime();
        boolean interrupted = Thread.interrupted();
        try {
            while (true) {
                boolean late = System.nanoTime() - start >= nanos;
                guards.forEach(this::releaseIfFree);
                if ((late || bystanders.get() == 0) && users.compareAndSet(0, ENDING)) {
                    end();
                }
                if (late || users.get() == ENDING) {
                    return users.get() == ENDING;
                }
                LockSupport.parkNanos(POLL_NANOS);
                interrupted |= Thread.interrupted();
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private void releaseIfFree(ClientGuard guard) {
        try {
            guard.tryToRelease();
        } catch (RuntimeException e) {
            ExitHook.warn("A client of " + store + " could not give up its slot: " + e);
        }
    }

    private void end() {
        RuntimeException failure = null;
        try {
            ending.run();
        } catch (RuntimeException e) {
            failure = e;
        } finally {
            ended.complete(failure);
            hooks.forEach(ExitHook::remove);
        }
    }

    private void endInBackground() {
        if (endsInBackground.compareAndSet(false, true)) {
            // The program may well end as soon as the running call has.
            keep(ExitHook.add(store, this::close));
            Thread closer = new Thread(this::endOnceUnused, "manyword-store-closer");
            closer.setDaemon(true);
            closer.start();
        }
    }

    private void endOnceUnused() {
        endWithin(Long.MAX_VALUE);
        RuntimeException failure = ended.join();
        if (failure != null) {
            ExitHook.warn(store + " could not be closed cleanly: " + failure.getMessage());
        }
    }
}
