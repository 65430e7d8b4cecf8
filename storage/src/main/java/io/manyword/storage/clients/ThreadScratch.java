package io.manyword.storage.clients;

import java.lang.ref.WeakReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A working object for each thread, which may be a new one at any call. The thread holds it only weakly, since it would
 * otherwise keep this library's class loader alive.
 */
public final class ThreadScratch<T> {
    @SuppressWarnings("ThreadLocalUsage") // An entry that outlives this object holds nothing.
    private final ThreadLocal<@Nullable WeakReference<T>> references = new ThreadLocal<>();

    private final Supplier<T> maker;

    public ThreadScratch(Supplier<T> maker) {
        this.maker = maker;
    }

    public T get() {
        WeakReference<T> reference = references.get();
        T scratch = reference == null ? null : reference.get();
        return scratch != null ? scratch : renew();
    }

    private T renew() {
        T scratch = maker.get();
        references.set(new WeakReference<>(scratch));
        return scratch;
    }
}
