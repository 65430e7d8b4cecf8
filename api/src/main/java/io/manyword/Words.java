package io.manyword;

import io.manyword.engine.dcas.ArrayShape;
import io.manyword.file.Catalog;
import io.manyword.file.RowAddress;

/** What {@link DcasArray} and {@link BdcasArray} share: words under one numbering, reached through a client. */
final class Words {
    final String name;
    private final Store store;
    private final ClientLocal<WordCell> cells;

    Words(Store store, Catalog.Entry entry) {
        this.store = store;
        name = entry.definition().name();
        StoreContents contents = store.contents;
        ArrayShape shape = ValueObjects.shape(entry.definition(), store.limits().slots());
        cells = new ClientLocal<>(
                store,
                entry.definition().kind() + " " + this,
                entry.offset(),
                client -> contents.isRowsOnly()
                        ? new WordCell.InRows(
                                client,
                                ValueObjects.asRows(entry),
                                RowAddress.of(entry.id(), 0, 0),
                                () -> checkNotDropped(client))
                        : new WordCell.Own(contents, entry.offset(), shape, client));
    }

    static long checkLength(long length, long max) {
        if (length < 1 || length > max) {
            throw new IllegalArgumentException("A DCAS or BDCAS array has from 1 to " + ArrayShape.MAX_LENGTH
                    + " words in all, and at least one on each side, not " + length + ".");
        }
        return length;
    }

    long checkIndex(long index, long length, String side) {
        if (index < 0 || index >= length) {
            throw new IndexOutOfBoundsException("Index " + index + " is out of range: " + this + " has " + side
                    + "words 0 to " + (length - 1) + ".");
        }
        return index;
    }

    long get(Client client, long index) {
        client.guard.enter();
        try {
            return cells.get(client).get(index);
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            client.guard.exit();
        }
    }

    boolean compareAndSet(
            Client client,
            long first,
            long firstExpected,
            long firstValue,
            long second,
            long secondExpected,
            long secondValue) {
        client.guard.enter();
        try {
            WordCell cell = cells.get(client);
            if (store.isReadOnly()) {
                throw store.readOnly("change " + name);
            }
            return cell.compareAndSet(first, firstExpected, firstValue, second, secondExpected, secondValue);
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            client.guard.exit();
        }
    }

    @Override
    public String toString() {
        return name + " in " + store;
    }

    private void checkNotDropped(Client client) {
        cells.check(client);
    }
}
