package io.manyword.storage.clients;

import io.manyword.memory.Uninterruptibly;
import io.manyword.storage.errors.StorageException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Clients that any thread can borrow for one call. It connects as threads need, up to half of the store's slots, and
 * keeps only a few between calls. It has no monitors and ties no client to a thread, so it suits virtual threads.
 *
 * @param <C> what the borrower gets in place of a bare {@link Connection}
 */
public final class ClientPool<C> {
    private static final long WAIT_NANOS = TimeUnit.MICROSECONDS.toNanos(50);

    private final String store;
    private final Connections connections;
    private final Function<Connection, C> wrap;
    private final Function<C, Connection> unwrap;
    private final int maxClients;
    private final AtomicReferenceArray<@Nullable C> idle;
    private final AtomicInteger count = new AtomicInteger();

    /**
     * Whether the thread has a client. Asking the clients would touch lines that other threads are writing. An array, since a
     * class of ours would keep its loader alive.
     */
    private final ThreadLocal<boolean[]> borrowing = ThreadLocal.withInitial(() -> new boolean[1]);

    public ClientPool(
            String store,
            Connections connections,
            int slots,
            Function<Connection, C> wrap,
            Function<C, Connection> unwrap) {
        this.store = store;
        this.connections = connections;
        this.wrap = wrap;
        this.unwrap = unwrap;
        maxClients = Math.max(1, slots / 2);
        idle = new AtomicReferenceArray<>(
                Math.min(Math.max(1, slots / 8), 2 * Runtime.getRuntime().availableProcessors()));
    }

    /** Whether the calling thread has a client. A thread that keeps it can spare the other methods the search for it. */
    public boolean[] flagOfThread() {
        return borrowing.get();
    }

    /** Waits while all are in use. The client must be given back by the same thread, whose flag that is. */
    public C borrow(boolean[] hasClient) {
        checkOutermost(hasClient);
        C client = take();
        hasClient[0] = true;
        return client;
    }

    private void checkOutermost(boolean[] hasClient) {
        if (hasClient[0]) {
            throw new IllegalStateException("A nested transaction or map call on " + store
                    + " was made from inside another. Use the Transaction that the function was given.");
        }
    }

    private C take() {
        while (true) {
            for (int i = 0; i < idle.length(); i++) {
                C client = idle.get(i);
                if (client != null && idle.compareAndSet(i, client, null)) {
                    return client;
                }
            }
            C fresh = tryToConnect();
            if (fresh != null) {
                return fresh;
            }
            pause();
        }
    }

    public void giveBack(C client) {
        giveBack(client, flagOfThread());
    }

    /** As {@link #giveBack(Object)}, given the {@link #flagOfThread}. */
    public void giveBack(C client, boolean[] hasClient) {
        hasClient[0] = false;
        for (int i = 0; i < idle.length(); i++) {
            if (idle.get(i) == null && idle.compareAndSet(i, null, client)) {
                return;
            }
        }
        ClientGuard guard = unwrap.apply(client).guard();
        try {
            guard.close();
        } finally {
            count.decrementAndGet();
        }
    }

    /** Fails if the store is closed. An interrupt is kept for the caller, since a transaction ignores it. */
    private void pause() {
        connections.whileOpen(() -> true);
        Uninterruptibly.parkNanos(WAIT_NANOS);
    }

    /** Null if the caller should wait for one of the pool's clients instead. */
    private @Nullable C tryToConnect() {
        if (count.getAndUpdate(clients -> Math.min(clients + 1, maxClients)) == maxClients) {
            return null;
        }
        try {
            Connection connection = connections.whileOpen(connections::connect);
            return wrap.apply(connection);
        } catch (RuntimeException | Error e) {
            boolean othersToWaitFor = count.decrementAndGet() > 0;
            if (e instanceof StorageException failure
                    && failure.reason() == StorageException.Reason.NO_FREE_SLOT
                    && othersToWaitFor) {
                return null;
            }
            throw e;
        }
    }
}
