package io.manyword.internal;

import io.manyword.storage.OpenStore;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Opens a {@code Store} to the module that replicates it. It names no public type, so that packages form no cycle. */
public final class Internals {
    private static volatile @Nullable Function<Object, OpenStore> storage;

    private Internals() {}

    /** Called once, before the first store exists. */
    public static void provide(Function<Object, OpenStore> storageOfStore) {
        storage = storageOfStore;
    }

    public static OpenStore storageOf(Object store) {
        return Objects.requireNonNull(storage).apply(store);
    }
}
