package io.manyword.storage.clients;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** Opens a store that is closed when the JVM exits. */
public final class CloseOnExit {
    private CloseOnExit() {}

    /** The hook comes first, since opening marks the file as in use well before it returns. */
    public static <S> S open(String name, Supplier<S> opener, Function<S, Lifetime> lifetimeOf) {
        CompletableFuture<Optional<Lifetime>> opened = new CompletableFuture<>();
        ExitHook hook = ExitHook.add(name, () -> opened.join().ifPresent(Lifetime::close));
        try {
            S store = opener.get();
            Lifetime lifetime = lifetimeOf.apply(store);
            lifetime.keep(hook);
            opened.complete(Optional.of(lifetime));
            return store;
        } finally {
            if (opened.complete(Optional.empty())) {
                hook.remove();
            }
        }
    }
}
