package io.manyword.cli.store;

import io.manyword.Counters;
import io.manyword.Store;
import io.manyword.StoreStatus;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The counts of a store and of its clients at one time. */
record Activity(
        long nanos,
        Counts all,
        List<Holder> clients,
        @Nullable Facts replication) {
    record Counts(long commits, long retries, long helps) {
        static Counts of(Counters counters) {
            return new Counts(counters.commits(), counters.retries(), counters.helps());
        }

        Facts addTo(Facts facts) {
            return facts.with("commits", commits).with("retries", retries).with("helps", helps);
        }
    }

    /** A client, with the counts of all that have held its slot. */
    record Holder(int slot, long process, String state, Counts counts) {
        static Holder of(StoreStatus.Slot slot) {
            String state = slot.isCommitting() ? "committing" : "connected";
            // Not "dead": the id of a process in another container means nothing here.
            boolean seen = ProcessHandle.of(slot.processId()).isPresent();
            return new Holder(
                    slot.number(), slot.processId(), seen ? state : state + ", unseen", Counts.of(slot.counters()));
        }

        Facts describe() {
            return counts.addTo(
                    new Facts().with("slot", slot).with("process", process).with("state", state));
        }
    }

    static Activity of(Store store) {
        return new Activity(
                System.nanoTime(),
                Counts.of(store.counters()),
                store.status().heldSlots().stream().map(Holder::of).toList(),
                Replication.describe(store));
    }
}
