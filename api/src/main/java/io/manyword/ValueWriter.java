package io.manyword;

import io.manyword.engine.keyed.Key;
import io.manyword.engine.keyed.KeyPeek;
import io.manyword.engine.keyed.Shortcut;
import io.manyword.layout.Cell;
import io.manyword.map.DirectWrites;
import java.util.Objects;

/**
 * The fastest way to set one bytes field of a {@link KeyedTable} from the caller's array, for one thread at a time. Each write
 * is one atomic step, and allocates nothing. It does what {@link Transaction#upsert} and then {@link Row#set} would, and throws what they would:
 * it adds the key if that is absent, and leaves the row's other fields as they are.
 */
public final class ValueWriter {
    private static final byte[] NOTHING = new byte[0];

    private final KeyedTable table;
    private final BytesField field;
    private final boolean mayTryQuickly;
    private final Key key = new Key();
    private final Shortcut shortcut = new Shortcut();

    /** The table as it was last found. A clear replaces it. */
    private KeyedTable lastTable;

    /** Only during a write in a transaction. */
    private byte[] source = NOTHING;

    private int offset;
    private int length;

    ValueWriter(KeyedTable table, BytesField field) {
        field.checkBelongsTo(table.layout().identity());
        this.table = table;
        this.field = field;
        lastTable = table;
        mayTryQuickly = field.site instanceof Cell && !field.isNullable();
    }

    /** Gives the key's field the {@code length} bytes at {@code offset}. */
    public void put(Client client, long key, byte[] source, int offset, int length) {
        table.encode(this.key, key);
        write(client, source, offset, length);
    }

    /** As {@link #put(Client, long, byte[], int, int)}, for a text key. */
    public void put(Client client, CharSequence key, byte[] source, int offset, int length) {
        table.encode(this.key, key);
        write(client, source, offset, length);
    }

    /** As {@link #put(Client, long, byte[], int, int)}, for a key of bytes. */
    public void put(Client client, byte[] key, byte[] source, int offset, int length) {
        table.encode(this.key, key);
        write(client, source, offset, length);
    }

    /** As {@link #put(Client, long, byte[], int, int)}, for a composite key from {@link KeyType#newKey}. */
    public void put(Client client, Row key, byte[] source, int offset, int length) {
        table.encode(this.key, key);
        write(client, source, offset, length);
    }

    private void write(Client client, byte[] from, int at, int count) {
        Objects.checkFromIndexSize(at, count, from.length);
        // First of all, so that its cache miss can overlap the last call's.
        shortcut.aim(lastTable.shortcuts, key.hash());
        client.guard.enter();
        try {
            if (!mayTryQuickly || !tryQuickly(client, from, at, count)) {
                writeInTransaction(client, from, at, count);
            }
        } catch (RuntimeException e) {
            throw client.store.translate(e);
        } finally {
            client.guard.exit();
        }
    }

    private boolean tryQuickly(Client client, byte[] from, int at, int count) {
        KeyedTable now = KeyedCalls.plain(table, client.store);
        if (now != lastTable && now != null) {
            lastTable = now;
            shortcut.aim(now.shortcuts, key.hash());
        }
        DirectWrites writes = now == null ? null : table.callsOf(client).writesTo(now);
        if (now == null || writes == null || !writes.begin(count)) {
            return false;
        }
        return writes.find(key, now.shortcuts, shortcut, false) != KeyPeek.Answer.UNSURE
                && writes.setBytes(key, now.shortcuts, shortcut, from, at, count);
    }

    private void writeInTransaction(Client client, byte[] from, int at, int count) {
        source = from;
        offset = at;
        length = count;
        try {
            client.runner.untilCommitted((runner, self, unused) -> self.setIn(runner.transaction), this, this);
        } finally {
            source = NOTHING;
        }
    }

    private ValueWriter setIn(Transaction tx) {
        tx.upsert(table, key).set(field, source, offset, length);
        return this;
    }
}
