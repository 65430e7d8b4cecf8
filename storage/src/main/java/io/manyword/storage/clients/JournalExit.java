package io.manyword.storage.clients;

/**
 * Gets every returned commit of one opener into the journal's files before the JVM exits.
 *
 * <p>The JVM runs its hooks in no order, and other threads go on until it halts, so there is no last moment at which to
 * sync. Instead the hook raises a flag and then syncs, while a commit takes its place in the journal and then reads the
 * flag. So either the sync covers the commit, or the commit sees the flag and writes itself out before it returns.
 */
public final class JournalExit {
    private final Lifetime lifetime;
    private volatile boolean exiting;

    public JournalExit(Lifetime lifetime) {
        this.lifetime = lifetime;
    }

    /** Must come before the opener's first commit. */
    public void watch(String store, Runnable sync) {
        ExitHook hook = ExitHook.add(store, () -> secure(sync));
        if (hook.isLate()) {
            exiting = true;
        }
        lifetime.keep(hook);
    }

    /** To be asked after a commit. If so, the journal must be drained before the commit returns. */
    public boolean hasBegun() {
        return exiting;
    }

    private void secure(Runnable sync) {
        exiting = true;
        if (lifetime.tryToHold()) {
            try {
                sync.run();
            } finally {
                lifetime.leave();
            }
        }
        if (lifetime.isClosed()) {
            // Whoever is closing the store may be a thread that the JVM does not wait for.
            lifetime.close();
        }
    }
}
