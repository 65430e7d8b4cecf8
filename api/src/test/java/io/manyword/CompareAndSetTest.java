package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompareAndSetTest extends StoreFixture {
    @ParameterizedTest(name = "journal: {0}")
    @ValueSource(booleans = {false, true})
    void dcasTakesEveryBitRecurringValuesAndUnchangedOnes(boolean journal) {
        Store other = open("words.mw", journal ? options().journal(directory.resolve("journal")) : options());
        Client user = other.connect();
        DcasArray words = other.dcasArray("words", 64);

        assertThat(words.compareAndSet(user, 9, 0, -1, 3, 0, Long.MIN_VALUE)).isTrue();
        assertThat(words.compareAndSet(user, 3, Long.MIN_VALUE, 5, 9, 0, 5)).isFalse();
        assertThat(words.compareAndSet(user, 3, Long.MIN_VALUE, 0, 9, -1, -1)).isTrue();
        assertThat(words.compareAndSet(user, 3, 0, 7)).isTrue();
        assertThat(words.compareAndSet(user, 3, 0, 8)).isFalse();

        Store viewer = open("words.mw", options().readOnly(true));
        assertThat(viewer.dcasArray("words", 64).get(viewer.connect(), 3)).isEqualTo(7);
        assertThat(words.get(user, 9)).isEqualTo(-1);
        assertThat(Allocations.bytesPerCall(() -> words.compareAndSet(user, 1, words.get(user, 1), 0, 2, 0, 0)))
                .isZero();
    }

    @Test
    void bdcasKeepsItsSidesApart() {
        BdcasArray words = store.bdcasArray("words", 2, 3);
        assertThat(words.compareAndSet(client, 1, 0, 4, 1, 0, 5)).isTrue();
        assertThat(words.compareAndSet(client, 1, 4, 6, 2, 1, 6)).isFalse();
        assertThat(List.of(words.getLeft(client, 1), words.getRight(client, 1), words.getRight(client, 2)))
                .containsExactly(4L, 5L, 0L);
        assertRefused(IndexOutOfBoundsException.class, () -> words.getLeft(client, 2), "left words 0 to 1");
    }

    @Test
    void arraysRefuseBadCalls() {
        DcasArray words = store.dcasArray("words", 4);
        assertRefused(IllegalArgumentException.class, () -> words.compareAndSet(client, 1, 0, 1, 1, 0, 2), "twice");
        assertRefused(IndexOutOfBoundsException.class, () -> words.compareAndSet(client, 1, 0, 1, 4, 0, 2), "0 to 3");
        assertRefused(IllegalArgumentException.class, () -> store.dcasArray("none", 0), "from 1 to");
        assertRefused(MismatchException.class, () -> store.dcasArray("words", 5), "size 4");
        Store viewer = open("bank.mw", options().readOnly(true));
        assertRefused(
                IllegalStateException.class,
                () -> viewer.dcasArray("words", 4).compareAndSet(viewer.connect(), 0, 0, 1),
                "read-only");
    }

    @Test
    void arraysTakeTheSpaceThatIsStated() {
        store.dcasArray("d", 1024);
        store.dcasArray("d2", 2048);
        store.bdcasArray("b", 1024, 1024);
        List<Long> bytes = store.objects().stream().map(ObjectInfo::bytes).toList();
        assertThat(bytes.get(2) - bytes.get(1)).isEqualTo(200 * 1024);
        assertThat(bytes.get(1) - 200 * 1024).isEqualTo(57 * 1024);
        assertThat(bytes.get(3) - (176 + 32) * 1024).isEqualTo(49 * 1024);
    }

    @Test
    @Races
    void threadsLoseNoDcas() {
        DcasArray words = store.dcasArray("words", 3);
        IntStream.range(0, 3)
                .mapToObj(first -> onNewThread(() -> {
                    Client own = store.connect();
                    for (int done = 0; done < 3_000; ) {
                        long one = words.get(own, first);
                        long other = words.get(own, (first + 1) % 3);
                        done += words.compareAndSet(own, first, one, one + 1, (first + 1) % 3, other, other + 1)
                                ? 1
                                : 0;
                    }
                }))
                .toList()
                .forEach(CompletableFuture::join);
        assertThat(LongStream.range(0, 3).map(index -> words.get(client, index)))
                .containsOnly(6_000L);
    }

    @Test
    void multiCasChangesAllWordsOrNone() {
        MultiCas cas = new MultiCas();
        assertThat(client.compareAndSet(cas.add(accounts, 1, BALANCE, 0, 5)
                        .add(accounts, 1, UPDATES, 0, 1)
                        .add(accounts, 2, BALANCE, 0, 0)))
                .isTrue();
        assertThat(client.compareAndSet(
                        cas.clear().add(accounts, 2, BALANCE, 0, 9).add(accounts, 1, BALANCE, 4, 9)))
                .isFalse();

        assertThat(List.of(balance(1), balance(2), client.get(accounts, 1, UPDATES)))
                .containsExactly(5L, 0L, 1L);
        assertThat(store.counters().commits()).isOne();
        assertThatThrownBy(() -> cas.add(accounts, 2, BALANCE, 0, 1)).hasMessageContaining("twice");
        assertThat(Allocations.bytesPerCall(
                        () -> client.compareAndSet(cas.clear().add(accounts, 7, BALANCE, balance(7), balance(7) + 1))))
                .isZero();
    }
}
