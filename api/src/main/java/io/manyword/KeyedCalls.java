package io.manyword;

import io.manyword.engine.keyed.Key;
import io.manyword.engine.keyed.KeyPeek.Answer;
import io.manyword.kinds.index.IndexedWrites;
import io.manyword.map.DirectWrites;
import org.jspecify.annotations.Nullable;

/** One client's single-key calls on one table. It carries their arguments, so that they allocate nothing. */
final class KeyedCalls {
    /** Returns whether the key was there before. */
    interface Action extends TransactionRunner.Caller<KeyedCalls, Row, Boolean> {}

    static final Action GET = (runner, calls, unused) -> {
        Row found = runner.transaction.find(calls.table, calls.key);
        if (found != null) {
            calls.copy = OlderRow.copyOut(found, calls.copy);
        }
        return found != null;
    };

    static final Action PUT = (runner, calls, source) -> {
        Row found = runner.transaction.find(calls.table, calls.key);
        (found != null ? found : runner.transaction.upsert(calls.table, calls.key)).copyFrom(source);
        return found != null;
    };

    static final Action REMOVE = (runner, calls, unused) -> runner.transaction.remove(calls.table, calls.key);

    private final TransactionRunner runner;
    private final KeyedTable table;
    private final Key key = new Key();
    private final Client client;
    private Row copy;
    private @Nullable DirectWrites writes;
    private @Nullable IndexedWrites indexedWrites;

    KeyedCalls(Client client, KeyedTable table) {
        this.client = client;
        this.runner = client.runner;
        this.table = table;
        copy = table.layout().newRow();
    }

    /** Within the client's guard. Returns the client's copy if the key was there, and otherwise null. */
    @Nullable
    Row run(Action action, long number, @Nullable Object other, @Nullable Row source) {
        table.encode(key, number, other);
        Answer answer = action == GET ? Answer.UNSURE : tryToWrite(source);
        if (answer != Answer.UNSURE) {
            return answer == Answer.FOUND ? copy : null;
        }
        return runner.untilCommitted(action, this, source == null ? copy : source) ? copy : null;
    }

    /** The handle on the table's present entry, if it is at hand and has the same layout. */
    static @Nullable KeyedTable plain(KeyedTable table, Store store) {
        if (table.handle.isUsableBy(store)) {
            return table;
        }
        KeyedTable now = table.handle.quickly(table.follower, store, Long.MAX_VALUE);
        return now != null && now.lens == null ? now : null;
    }

    /** The client's quick tries on what {@link #plain} returned. Null in a read-only store. */
    @Nullable
    DirectWrites writesTo(KeyedTable now) {
        DirectWrites last = writes;
        return last != null && last.objectId == now.handle.entry.id() ? last : renewWrites(now);
    }

    /** Puts that row, or removes the key for null. */
    private Answer tryToWrite(@Nullable Row source) {
        KeyedTable now = plain(table, client.store);
        if (now == null || now.hasValueSpace || client.store.isReadOnly()) {
            return Answer.UNSURE;
        }
        IndexedWrites quick = indexedWrites;
        if (quick == null || quick.objectId != now.handle.entry.id()) {
            quick = new IndexedWrites(client.attempt, runner.transaction.upkeep, now.handle.entry.id(), now.index);
            indexedWrites = quick;
        }
        try {
            if (source == null) {
                return quick.remove(key);
            }
            return (source instanceof DetachedRow row
                            && row.isLive()
                            && row.layoutKey == now.layout().identity())
                    ? quick.put(key, row.words)
                    : Answer.UNSURE;
        } catch (RuntimeException e) {
            // Its commit may need a spare buffer, for which the disk has no room.
            throw client.store.translate(e);
        }
    }

    private @Nullable DirectWrites renewWrites(KeyedTable now) {
        if (!client.store.isReadOnly()) {
            writes = new DirectWrites(
                    client.attempt,
                    runner.transaction.upkeep,
                    now.handle.entry.id(),
                    now.index,
                    now.valueSpace,
                    now.layout().shape);
        }
        return writes;
    }
}
