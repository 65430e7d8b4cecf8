package io.manyword.storage.clients;

import io.manyword.engine.rows.Hazard;
import io.manyword.memory.Uninterruptibly;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a client to one operation at a time, and keeps its slot until the last one has ended.
 *
 * <p>It costs a CAS per operation. Anything weaker would let two threads, or a thread and the slot's next holder,
 * write one descriptor at once, and that would damage the store for every process.
 *
 * <p>A thread is known by its identity, since a subclass may override {@code getId}. Storing a reference costs a
 * garbage collector's barrier, so that is done only when the client passes to another thread. Each such change begins
 * a new tenure, which fails the CAS of a thread that has just seen itself as the owner.
 */
public final class ClientGuard {
    private static final long BUSY = 1;
    private static final long NEXT_TENURE = 2;
    private static final long CHANGING_OWNER = -1;
    private static final long RELEASED = -3;
    private static final VarHandle STATE = handleOn("state");
    private static final VarHandle TENURE = handleOn("tenure");

    private final Consumer<ClientGuard> release;

    /** Raised for each operation, with the guard's CAS as its fence. Null only until the client is connected. */
    private @Nullable Hazard hazard;

    /** The tenure, plus {@link #BUSY} during an operation; or one of the two negative constants, which are odd too. */
    private volatile long state;

    /** Even. It is written after {@link #owner}, and read before it. */
    private long tenure;

    /** The thread that entered last. */
    private @Nullable Thread owner;

    /** Makes what a call throws once the guard is closed. */
    private volatile @Nullable Supplier<RuntimeException> closure;

    ClientGuard(Consumer<ClientGuard> release) {
        this.release = release;
    }

    public void enter() {
        long free = (long) TENURE.getAcquire(this);
        Hazard own = hazard;
        if (closure == null && owner == Thread.currentThread() && own != null) {
            own.raise();
            if (STATE.compareAndSet(this, free, free + BUSY)) {
                try {
                    own.renew();
                    return;
                } catch (Throwable e) {
                    // Assigned directly, since a call could overflow the stack once more.
                    state = free;
                    throw e;
                }
            }
        }
        enterAsNewOwner();
        if (own != null) {
            raiseAndRenew(own);
        }
    }

    public void exit() {
        try {
            Hazard own = hazard;
            if (own != null) {
                own.lower();
            }
        } finally {
            STATE.setRelease(this, tenure);
        }
    }

    /** Before the first operation. */
    void protectWith(Hazard clientsHazard) {
        hazard = clientsHazard;
    }

    /** For a read that touches none of the client's state, and so need not enter. */
    public boolean isFree() {
        return (state & BUSY) == 0;
    }

    boolean isHeldByCurrentThread() {
        long seen = state;
        return seen > 0 && (seen & BUSY) != 0 && owner == Thread.currentThread();
    }

    public void checkOpen() {
        if (closure != null) {
            throw refusal();
        }
    }

    /** Never waits for an operation, which may be running the user's code. */
    public void close() {
        refuseCalls(ClientGuard::closed);
        if (!tryToRelease()) {
            // Leaving this to exit() would need a fence there, on every operation.
            Thread closer = new Thread(this::releaseOnceFree, "manyword-client-closer");
            closer.setDaemon(true);
            closer.start();
        }
    }

    /** Fails every later call, and the running one before it commits or waits again. An earlier reason stays. */
    void refuseCalls(Supplier<RuntimeException> reason) {
        if (closure == null) {
            closure = reason;
        }
        if (!isFree()) {
            // It may be parked in an idle strategy.
            LockSupport.unpark(owner);
        }
    }

    /** False before {@link #refuseCalls}, and while an operation is running. */
    boolean tryToRelease() {
        long seen = state;
        if (closure != null && (seen & BUSY) == 0 && STATE.compareAndSet(this, seen, RELEASED)) {
            owner = null;
            release.accept(this);
        }
        return state == RELEASED;
    }

    static RuntimeException closed() {
        return new IllegalStateException("This client is closed, or its store is. Connect a new one.");
    }

    private void raiseAndRenew(Hazard own) {
        try {
            own.raise();
            VarHandle.fullFence();
            own.renew();
        } catch (RuntimeException | Error e) {
            STATE.setRelease(this, tenure);
            throw e;
        }
    }

    private void enterAsNewOwner() {
        long seen = state;
        if (closure != null || (seen & BUSY) != 0 || !STATE.compareAndSet(this, seen, CHANGING_OWNER)) {
            throw refusal();
        }
        owner = Thread.currentThread();
        TENURE.setRelease(this, seen + NEXT_TENURE);
        STATE.setRelease(this, seen + NEXT_TENURE + BUSY);
    }

    private void releaseOnceFree() {
        while (!tryToRelease()) {
            Uninterruptibly.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
        }
    }

    private RuntimeException refusal() {
        Supplier<RuntimeException> reason = closure;
        if (reason != null) {
            return reason.get();
        }
        if (isHeldByCurrentThread()) {
            return new IllegalStateException("A nested transaction or other call on a client was made from inside that"
                    + " client's own function. Use only the Transaction or the Row that the function was given.");
        }
        return new IllegalStateException(
                "This client is being used by another thread. Connect one client for each thread.");
    }

    private static VarHandle handleOn(String field) {
        try {
            return MethodHandles.lookup().findVarHandle(ClientGuard.class, field, long.class);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("ClientGuard." + field, e);
        }
    }
}
