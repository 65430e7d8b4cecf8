package io.manyword;

import io.manyword.engine.dcas.ArrayShape;
import io.manyword.kinds.dcas.DcasKind;
import io.manyword.kinds.dcas.WordCell;
import io.manyword.storage.catalog.Catalog;

/** What {@link DcasArray} and {@link BdcasArray} share: words under one numbering, reached through a client. */
final class Words {
    private final Store store;
    private final ClientLocal<WordCell> cells;

    Words(Store store, Catalog.Entry entry) {
        this.store = store;
        cells = new ClientLocal<>(
                store,
                entry.definition().kind() + " " + entry.definition().name() + " in " + store,
                entry,
                client -> DcasKind.cellOf(store.contents, entry, client.connection, () -> checkNotDropped(client)));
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
            cells.endRead(client);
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
                throw store.readOnly("change " + name());
            }
            boolean swapped = cell.compareAndSet(first, firstExpected, firstValue, second, secondExpected, secondValue);
            if (swapped) {
                client.attempt.countOtherChange();
            }
            return swapped;
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            client.guard.exit();
        }
    }

    String name() {
        return cells.name();
    }

    @Override
    public String toString() {
        return name() + " in " + store;
    }

    private void checkNotDropped(Client client) {
        cells.check(client);
    }
}
