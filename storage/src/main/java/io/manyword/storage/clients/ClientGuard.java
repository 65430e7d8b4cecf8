package io.manyword.storage.clients;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Keeps a client to one operation at a time, and keeps its slot until the last one has ended.
 *
 * <p>It costs a CAS per operation. Anything weaker would let two threads, or a thread and the slot's next holder,
 * write one descriptor at once, and that would damage the store for every process.
 */
public final class ClientGuard {
    private static final long FREE = 0;
    private static final long RELEASED = -1;
    private static final VarHandle USER = userHandle();

    private final Runnable release;

    /** The id of the thread that is in an operation, or one of the two constants. */
    private volatile long user = FREE;

    private volatile boolean closed;

    public ClientGuard(Runnable release) {
        this.release = release;
    }

    public void enter() {
        if (closed || !USER.compareAndSet(this, FREE, Thread.currentThread().getId())) {
            throw refusal();
        }
    }

    public void exit() {
        USER.setRelease(this, FREE);
    }

    /** For a read that touches none of the client's state, and so need not enter. */
    public boolean isFree() {
        return user == FREE;
    }

    public boolean isHeldByCurrentThread() {
        return user == Thread.currentThread().getId();
    }

    public void checkOpen() {
        if (closed) {
            throw refusal();
        }
    }

    /** Never waits for an operation, which may be running the user's code. */
    public void close() {
        closed = true;
        if (!tryToRelease()) {
            // Leaving this to exit() would need a fence there, on every operation.
            Thread closer = new Thread(this::releaseOnceFree, "manyword-client-closer");
            closer.setDaemon(true);
            closer.start();
        }
    }

    private void releaseOnceFree() {
        while (!tryToRelease()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
        }
    }

    private boolean tryToRelease() {
        if (USER.compareAndSet(this, FREE, RELEASED)) {
            release.run();
        }
        return user == RELEASED;
    }

    private IllegalStateException refusal() {
        if (closed) {
            return new IllegalStateException("This client is closed, or its store is. Connect a new one.");
        }
        if (isHeldByCurrentThread()) {
            return new IllegalStateException("A nested transaction or other call on a client was made from inside that"
                    + " client's own function. Use only the Transaction or the Row that the function was given.");
        }
        return new IllegalStateException(
                "This client is being used by another thread. Connect one client for each thread.");
    }

    private static VarHandle userHandle() {
        try {
            return MethodHandles.lookup().findVarHandle(ClientGuard.class, "user", long.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("ClientGuard.user", e);
        }
    }
}
