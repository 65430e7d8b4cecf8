package io.manyword;

import static io.manyword.FeedFixture.EVENTS;
import static io.manyword.FeedFixture.N;
import static io.manyword.FeedFixture.NUMBER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.storage.journal.JournalReader;
import io.manyword.storage.replica.BatchCutter;
import io.manyword.storage.replica.Divergence;
import io.manyword.storage.replica.Entry;
import io.manyword.storage.replica.Member;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Three members, whose group's log is played by the test. The consumer appends each event's digit to its total. */
@Timeout(90)
class ConsumerFailoverTest {
    private final List<Store> stores = new ArrayList<>();
    private final List<Member> members = new ArrayList<>();
    private BatchCutter cutter;
    private Store primary;
    private long term;
    private long index;

    @BeforeEach
    void found(@TempDir Path directory) throws IOException, Divergence {
        Path blank = directory.resolve("blank.mw");
        Store.open(blank).close();
        for (String name : List.of("a", "b", "c")) {
            Path path = Files.copy(blank, directory.resolve(name + ".mw"));
            Store store = Store.open(path, StoreOptions.defaults().journal(directory.resolve(name)));
            stores.add(store);
            members.add(new Member(store.storage));
        }
        elect(0);
        primary.table("events", NUMBER, 1);
        primary.table("totals", NUMBER, 1);
        primary.consumer("c", EVENTS).close();
    }

    @AfterEach
    void close() {
        cutter.close();
        members.forEach(Member::close);
        stores.forEach(Store::close);
    }

    @Test
    void goesOnExactlyOnceThroughFailoversWhileItIsBehind() throws Divergence {
        publish(1, 2, 3, 4);
        try (FeedConsumer first = primary.consumer("c", EVENTS)) {
            assertThat(process(stores.get(0), first, 1)).isOne();
            elect(1);
            assertThatThrownBy(() -> process(stores.get(0), first, 1)).isInstanceOf(NotPrimaryException.class);
            assertThat(stores.get(2).consumers().get(0).lagBytes()).isPositive();
            publish(5);
            // It stops among the commits that this primary had only applied.
            assertThat(process(1)).isEqualTo(12);
            elect(2);
            assertThat(process(1)).isEqualTo(123);
            publish(6);
            elect(1);
            elect(0);
            assertThat(process(stores.get(0), first, 2)).isEqualTo(12345);
        }
        elect(2);
        publish(7);
        assertThat(process(9)).isEqualTo(1234567);
        ship();
        assertThat(stores).allMatch(store -> store.consumers().get(0).lagBytes() == 0);
    }

    @Test
    void replicaKeepsItsJournalForTheConsumer() throws Divergence {
        publish(1, 2);
        assertThat(process(1)).isOne();
        Layout wide = Layout.parse("n:long, filler:bytes(4000)");
        Table other = primary.table("other", wide, 1);
        for (int round = 0; round < 4; round++) {
            primary.transact(tx -> tx.row(other, 0).add(wide.longField("n"), 1));
            ship();
            stores.forEach(store -> store.durability.journal("a test").checkpoint());
        }
        elect(1);
        primary.durability.journal("a test").checkpoint();

        assertThat(process(9)).isEqualTo(12);
    }

    @Test
    void replicaGivesUpWholeRecordsAsTheConsumerAdvances() throws Divergence {
        Layout wide = Layout.parse("n:long, filler:bytes(4000)");
        primary.drop("events");
        Table events = primary.table("events", wide, 1);
        try (FeedConsumer consumer = primary.consumer("c", EVENTS)) {
            primary.transact(tx -> tx.row(events, 0).add(wide.longField("n"), 1));
            assertThat(consumer.process(9, (tx, change) -> {})).isEqualTo(3);
        }
        primary.table("other", NUMBER, 1);
        ship();
        Store replica = stores.get(1);
        for (int round = 0; round < 2; round++) {
            replica.durability.journal("a test").checkpoint();
            primary.transact(tx -> tx.row(primary.table("totals"), 0).add(N, 1));
            ship();
        }

        try (JournalReader journal =
                new JournalReader(replica.durability.journal("a test").directory())) {
            assertThat(journal.floor()).isPositive();
            journal.checkHistory();
        }
        assertThat(replica.consumers().get(0).lagBytes()).isZero();
        elect(1);
        assertThat(process(9)).isEqualTo(2);
    }

    @Test
    void startsAmongAnEarlierPrimarysCommitsAndThenFailsOver() throws Divergence {
        primary.removeConsumer("c");
        publish(1);
        ship();
        stores.get(1).durability.sync();
        long position = stores.get(1).journalPosition();
        publish(2);
        elect(1);
        primary.consumer("c", EVENTS.from(position)).close();
        publish(3);
        elect(2);

        assertThat(process(9)).isEqualTo(23);
    }

    private void publish(long... digits) {
        Table events = primary.table("events");
        for (long digit : digits) {
            primary.transact(tx -> tx.row(events, 0).set(N, digit));
        }
    }

    private long process(int commits) {
        try (FeedConsumer consumer = primary.consumer("c", EVENTS)) {
            return process(primary, consumer, commits);
        }
    }

    private static long process(Store store, FeedConsumer consumer, int commits) {
        Table totals = store.table("totals");
        consumer.process(commits, (tx, change) -> {
            Row total = tx.row(totals, 0);
            total.set(N, 10 * total.get(N) + change.row().get(N));
        });
        return store.compute(tx -> tx.row(totals, 0).get(N));
    }

    private void elect(int number) throws Divergence {
        if (cutter != null) {
            ship();
            cutter.close();
        }
        append(members.get(number).propose(++term));
        cutter = members.get(number).lead(1 << 16, 1 << 26);
        primary = stores.get(number);
    }

    private void ship() throws Divergence {
        for (Entry.Batch batch = cutter.next(Long.MAX_VALUE); batch != null; batch = cutter.next(Long.MAX_VALUE)) {
            append(batch);
        }
    }

    private void append(Entry entry) throws Divergence {
        for (Member member : members) {
            member.follow(index, term, entry);
        }
        index++;
    }
}
