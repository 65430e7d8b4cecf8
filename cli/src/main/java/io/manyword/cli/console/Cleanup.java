package io.manyword.cli.console;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Owns processes and files that must not outlive the command, and closes them, newest first, at its end or on a
 * signal. Once a signal has come, the command's thread stops for good at its next call here: it must not create more,
 * nor report the cleaning as a failure. A step that is under way here ends first, so a store is never left half open.
 */
public final class Cleanup implements Closeable {
    private final Deque<Closeable> resources = new ArrayDeque<>();
    private final Thread hook = new Thread(this::onSignal, "cleanup");
    private volatile boolean signalled;

    public interface Step<T> {
        T run() throws IOException;
    }

    public Cleanup() {
        try {
            Runtime.getRuntime().addShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            awaitExit();
        }
    }

    /** Runs a step that cleans up after itself. A signal ends the JVM before the step or after it. */
    public static <T> T finishing(Step<T> step) throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            return cleanup.finish(step);
        }
    }

    /** Runs a step with the resources open throughout. It must not wait for the user, nor for a reader of the output. */
    public <T> T finish(Step<T> step) throws IOException {
        synchronized (this) {
            if (!signalled) {
                return step.run();
            }
        }
        throw awaitExit();
    }

    /** Creates a resource and takes charge of it, with no gap for a signal to fall into. */
    public <T extends Closeable> T open(Step<T> opener) throws IOException {
        return finish(() -> {
            T resource = opener.run();
            resources.push(resource);
            return resource;
        });
    }

    /** The same for a resource that is not a {@link Closeable}. */
    public <T> T open(Step<T> opener, Consumer<T> closer) throws IOException {
        return finish(() -> {
            T resource = opener.run();
            resources.push(() -> closer.accept(resource));
            return resource;
        });
    }

    /** Whether a signal is ending the command. */
    public boolean isSignalled() {
        return signalled;
    }

    /** Closes one resource early. */
    public synchronized void close(Closeable resource) throws IOException {
        if (resources.remove(resource)) {
            resource.close();
        }
    }

    @Override
    public void close() throws IOException {
        IOException failure = closeAll();
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            throw awaitExit();
        }
        if (failure != null) {
            throw failure;
        }
    }

    private void onSignal() {
        signalled = true;
        IOException failure = closeAll();
        if (failure != null) {
            System.err.println("manyword: " + Terminal.oneLine("Could not clean up: " + failure.getMessage()));
        }
    }

    private synchronized @Nullable IOException closeAll() {
        IOException failure = null;
        while (!resources.isEmpty()) {
            try {
                resources.pop().close();
            } catch (IOException e) {
                failure = e;
            } catch (RuntimeException e) {
                failure = new IOException(e.getMessage(), e);
            }
        }
        return failure;
    }

    /** Never returns: the JVM halts when the hook is done. */
    private static Error awaitExit() {
        while (true) {
            // With the interrupt status set, parking would spin.
            Thread.interrupted();
            LockSupport.park();
        }
    }
}
