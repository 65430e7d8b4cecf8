package io.manyword;

import io.manyword.engine.keyed.KeyPeek;
import io.manyword.engine.rows.SharedReader;
import io.manyword.layout.Cell;
import io.manyword.layout.Member;
import io.manyword.map.DirectReads;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The fastest way to copy one text or bytes field of a {@link KeyedTable} into the caller's array, for one thread at a time. Each
 * read is atomic, writes nothing to the store and allocates nothing. Text is read as UTF-8.
 *
 * <p>A read changes only as many bytes of the array as it returns, unless another client changes the key meanwhile. It then starts again, and
 * may leave other bytes behind, even if the key is now absent.
 */
public final class ValueReader {
    /** What a read returns if the table lacks the key, or the field is null. */
    public static final int ABSENT = -1;

    private static final byte[] NOWHERE = new byte[0];

    private final KeyedTable table;
    private final VariableField field;
    private final SharedReader shared;
    private final KeyPeek peek = new KeyPeek();
    private final long[] words;

    /** The table as it was last found, and the way into it. A clear or a change of shape replaces them. */
    private KeyedTable now;

    private DirectReads reads;
    private boolean hasCell;
    private @Nullable Member member;

    /** Only during a read in a transaction. */
    private byte[] target = NOWHERE;

    private int offset;

    /** Only while the store is kept open. */
    ValueReader(KeyedTable table, VariableField field) {
        field.checkBelongsTo(table.layout().identity());
        this.table = table;
        this.field = field;
        words = new long[field.site instanceof Member ? table.layout().words : 0];
        shared = new SharedReader(table.handle.store.contents.slots);
        follow(table.now(table.handle.store));
    }

    /**
     * Copies the key's value into {@code target} at {@code offset}.
     *
     * @return the value's length, or {@link #ABSENT}
     * @throws IndexOutOfBoundsException if the array lacks room for the value
     */
    public int get(Client client, long key, byte[] target, int offset) {
        table.encode(peek.key, key);
        return copy(client, target, offset);
    }

    /** As {@link #get(Client, long, byte[], int)}, for a text key. */
    public int get(Client client, CharSequence key, byte[] target, int offset) {
        table.encode(peek.key, key);
        return copy(client, target, offset);
    }

    /** As {@link #get(Client, long, byte[], int)}, for a key of bytes. */
    public int get(Client client, byte[] key, byte[] target, int offset) {
        table.encode(peek.key, key);
        return copy(client, target, offset);
    }

    /** As {@link #get(Client, long, byte[], int)}, for a composite key from {@link KeyType#newKey}. */
    public int get(Client client, Row key, byte[] target, int offset) {
        table.encode(peek.key, key);
        return copy(client, target, offset);
    }

    private int copy(Client client, byte[] into, int at) {
        Objects.checkFromToIndex(at, into.length, into.length);
        if ((hasCell || member != null) && client.guard.isFree() && now.handle.isUsableBy(client.store)) {
            peek.shortcut.aim(now.shortcuts, peek.key.hash());
            int guess = hasCell ? reads.guessLength(peek) : 0;
            if (guess != 0
                    && guess <= into.length - at
                    && reads.copyByShortcut(peek, guess, into, at)
                    && now.handle.isUsableBy(client.store)) {
                return guess;
            }
            if (!hasCell) {
                reads.fetchRest(peek);
            }
            KeyPeek.Answer answer = reads.find(peek);
            int length = answer == KeyPeek.Answer.FOUND ? copyFound(into, at) : ABSENT;
            // An empty value may stand for null.
            boolean isSure = answer == KeyPeek.Answer.ABSENT || length > 0 || (length == 0 && !field.isNullable());
            if (isSure && now.handle.isUsableBy(client.store)) {
                return length;
            }
        }
        return copyInTransaction(client, into, at);
    }

    private int copyFound(byte[] into, int at) {
        return hasCell
                ? reads.copyBytes(peek, into, at)
                : reads.copyBytes(peek, Objects.requireNonNull(member), words, into, at);
    }

    private int copyInTransaction(Client client, byte[] into, int at) {
        target = into;
        offset = at;
        try {
            int length = (int) client.computeLong((tx, self) -> self.copyIn(tx), this);
            if (!now.handle.isUsableBy(client.store)) {
                client.store.whileOpen(() -> follow(table.now(client.store)));
            }
            return length;
        } finally {
            target = NOWHERE;
        }
    }

    private int copyIn(Transaction tx) {
        Row row = tx.find(table, peek.key);
        return row == null || row.isNull(field) ? ABSENT : row.read(field, 0, target, offset, row.length(field));
    }

    private KeyedTable follow(KeyedTable found) {
        now = found;
        reads = found.directReads(shared);
        // Through a later layout, only a transaction finds the field.
        hasCell = found.lens == null && field.site instanceof Cell;
        member = found.lens == null && field.site instanceof Member part ? part : null;
        return found;
    }
}
