package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A subclass of {@link Thread} may return anything from {@code getId}. */
class ThreadIdTest extends StoreFixture {
    @Test
    void threadsAreToldApartWhateverTheirIds() {
        Stream.<LongSupplier>of(() -> 7, () -> 0, () -> -1, new AtomicLong()::incrementAndGet)
                .forEach(id -> runWith(id, () -> {
                    client.transact(tx -> {
                        increment(tx, accounts, 0, 1);
                        assertBusy("nested", () -> client.transact(inner -> {}));
                        runWith(id, () -> assertBusy("another thread", () -> client.transact(inner -> {})));
                    });
                    store.transact(tx -> {
                        increment(tx, accounts, 0, 1);
                        assertBusy("nested", () -> store.transact(inner -> {}));
                        runWith(id, () -> store.transact(other -> other.row(accounts, 1)));
                    });
                }));
        assertThat(balance(0)).isEqualTo(8);
    }

    private static void assertBusy(String phrase, Runnable call) {
        assertThatIllegalStateException().isThrownBy(call::run).withMessageContaining(phrase);
    }

    private static void runWith(LongSupplier id, Runnable task) {
        CompletableFuture.runAsync(
                        task,
                        body -> new Thread(body) {
                            @Override
                            public long getId() {
                                return id.getAsLong();
                            }
                        }.start())
                .join();
    }
}
