package io.manyword;

import io.manyword.engine.keyed.Key;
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
    private Row copy;

    KeyedCalls(Client client, KeyedTable table) {
        this.runner = client.runner;
        this.table = table;
        copy = table.layout().newRow();
    }

    /** Within the client's guard. Returns the client's copy if the key was there, and otherwise null. */
    @Nullable
    Row run(Action action, long number, @Nullable Object other, @Nullable Row source) {
        table.encode(key, number, other);
        return runner.untilCommitted(action, this, source == null ? copy : source) ? copy : null;
    }
}
