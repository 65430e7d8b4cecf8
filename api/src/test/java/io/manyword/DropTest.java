package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.SleepingIdleStrategy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DropTest extends StoreFixture {
    @Test
    void everyHandleOnADroppedObjectThrowsInEveryOpener() {
        KeyedTable keyed = store.keyedTable("keyed", KeyType.LONG, ACCOUNT);
        RowQueue queue = store.queue("queue", ACCOUNT, 1);
        Register register = store.register("register", ACCOUNT);
        DcasArray words = store.dcasArray("words", 2);
        List<Runnable> uses = List.of(
                () -> balance(0),
                () -> client.transact(tx -> tx.row(accounts, 0)),
                () -> keyed.get(client, 1L, BALANCE, 0),
                () -> queue.poll(client),
                () -> register.read(client),
                () -> words.get(client, 0));
        uses.forEach(Runnable::run);

        Store other = open("bank.mw", options());
        other.objects().forEach(object -> assertThat(other.drop(object.name())).isTrue());

        uses.forEach(use -> assertRefused(IllegalStateException.class, use::run, "dropped"));
        assertThat(store.objects()).isEmpty();
        assertThat(store.drop("keyed")).isFalse();
        assertRefused(NoSuchElementException.class, () -> store.table("accounts"), "no table");
    }

    @Test
    void transactionThatOpenedAnObjectBeforeItsDropDoesNotCommit() {
        RowQueue queue = store.queue("queue", ACCOUNT, 1);
        assertThatThrownBy(() -> client.transact(tx -> {
                    tx.row(accounts, 0).add(BALANCE, 1);
                    tx.offer(queue);
                    store.drop("queue");
                }))
                .hasMessageContaining("dropped");
        assertThat(balance(0)).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void dropIsNoticedByAClientWhoseLastCommitSucceeded(int survivingRows) {
        Table doomed = store.table("doomed", ACCOUNT, 1);
        client.transact(tx -> increment(tx, accounts, 5, 6));
        assertThatThrownBy(() -> client.transact(tx -> {
                    increment(tx, accounts, 0, survivingRows);
                    increment(tx, doomed, 0, 1);
                    store.drop("doomed");
                }))
                .hasMessageContaining("dropped");
        assertThat(balance(0)).isZero();
    }

    @Test
    void dropOfAnotherObjectCostsOneRetryDuringATransactionAndNoneBefore() {
        store.table("doomed", ACCOUNT, 1);
        store.table("next", ACCOUNT, 1);
        client.transact(tx -> increment(tx, accounts, 0, 1));
        store.drop("doomed");
        AtomicInteger attempts = new AtomicInteger();
        client.transact(tx -> tx.row(accounts, 0).set(BALANCE, attempts.incrementAndGet()));
        assertThat(balance(0)).isOne();

        attempts.set(0);
        client.transact(tx -> {
            tx.row(accounts, 0).set(BALANCE, attempts.incrementAndGet());
            store.drop("next");
        });
        assertThat(balance(0)).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"register", "words"})
    void journaledObjectThatIsDroppedDuringABackOffIsNotWritten(String name) {
        AtomicReference<Store> opener = new AtomicReference<>();
        IdleStrategy dropping = new IdleStrategy() {
            @Override
            public void idle(int workCount) {
                idle();
            }

            @Override
            public void idle() {
                opener.get().drop(name);
            }

            @Override
            public void reset() {}
        };
        Store journaled = open(
                "journaled.mw", options().journal(directory.resolve("journal")).idleStrategy(() -> dropping));
        opener.set(journaled);
        Register register = journaled.register("register", ACCOUNT);
        DcasArray words = journaled.dcasArray("words", 2);
        Client writer = journaled.connect();
        Row copy = register.loadLinked(writer);
        words.get(writer, 0);
        // A new epoch makes the next commit fail once.
        journaled.durability.cutOffOperations();
        assertThatThrownBy(
                        name.equals("register")
                                ? () -> register.storeConditional(writer, copy)
                                : () -> words.compareAndSet(writer, 0, 0, 1, 1, 0, 1))
                .hasMessageContaining("dropped");
    }

    @Test
    void waitOnAnObjectEndsWithItsDrop() {
        RowQueue queue = store.queue("queue", ACCOUNT, 1);
        assertThatThrownBy(() -> client.await(
                        tx -> tx.poll(queue) != null || !store.drop("queue"),
                        Duration.ofMinutes(1),
                        new SleepingIdleStrategy()))
                .hasMessageContaining("dropped");
    }

    @Test
    void nameCanBeUsedAgainAndStartsAfresh() {
        for (int life = 0; life < 3; life++) {
            Table table = store.table("accounts", ACCOUNT, ROWS);
            assertThat(client.computeLong(tx -> tx.row(table, 0).add(BALANCE, 1)))
                    .isOne();
            store.drop("accounts");
        }
    }
}
