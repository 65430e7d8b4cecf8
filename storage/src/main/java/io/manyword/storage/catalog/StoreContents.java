package io.manyword.storage.catalog;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.Slots;
import io.manyword.memory.Region;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.file.Header;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.journal.Hold;
import io.manyword.storage.journal.JournalState;
import java.util.List;
import java.util.Objects;

/** The parts of one store's region. */
public final class StoreContents {
    public final Region region;
    public final Header header;
    public final Kinds kinds;
    public final Heap heap;
    public final Slots slots;
    public final Catalog catalog;
    public final JournalState journalState;

    public StoreContents(Region region, Header header, Kinds kinds) {
        this.region = region;
        this.header = header;
        this.kinds = kinds;
        heap = Geometry.heap(region, header.limits());
        slots = Geometry.transactionSlots(region, heap, header.limits());
        catalog = new Catalog(region, heap);
        journalState = new JournalState(region, Geometry.JOURNAL_STATE);
    }

    public StoreContents(StoreFile file, Kinds kinds) {
        this(file.region(), file.header(), kinds);
    }

    /** The header that a copy gets, which has the limits as they are now. */
    public Header headerOfCopy() {
        return new Header(slots.rowLimits.current(), header.salt());
    }

    /** Whether registers and DCAS arrays consist of transactional rows here. It changes only between sessions. */
    public boolean isRowsOnly() {
        return region.getVolatile(Geometry.ROWS_ONLY) != 0;
    }

    /** A journal needs every change to be a transaction, which can be ordered and refused. */
    public void makeRowsOnly(String store) {
        for (Catalog.Entry entry : liveEntries()) {
            if (kindOf(entry).hasStateOutsideRows(this)) {
                throw StorageException.mismatch(
                        store + " cannot be given a journal in place, since its "
                                + entry.definition().kind() + " "
                                + entry.definition().name()
                                + " was created without one. Take a snapshot, and restore that with the journal in its options.");
            }
        }
        region.setVolatile(Geometry.ROWS_ONLY, 1);
    }

    /** As {@link Catalog#liveEntries}. */
    public List<Catalog.Entry> liveEntries() {
        return catalog.liveEntries();
    }

    public boolean isPart(Catalog.Entry entry) {
        return kindOf(entry).ownerOf(entry.definition()) != null;
    }

    /** The parts, such as indexes, that the object of that name has now. */
    public List<Catalog.Entry> partsOf(String name) {
        return liveEntries().stream()
                .filter(entry -> name.equals(kindOf(entry).ownerOf(entry.definition())))
                .toList();
    }

    /** What readers of the journal need checkpoints to keep. */
    public List<Hold> journalHolds() {
        return liveEntries().stream()
                .map(entry -> kindOf(entry).journalHold(this, entry))
                .filter(Objects::nonNull)
                .toList();
    }

    public ObjectKind kindOf(Catalog.Entry entry) {
        return kinds.of(entry.definition());
    }

    /** The size of an object's data block here, given its size in the store that it comes from. */
    public long bytes(Definition definition, long recordedBytes) {
        return kinds.of(definition).bytes(this, definition, recordedBytes);
    }

    /** Empty for an object that does not consist of transactional rows. */
    public List<RowArray> arrays(Catalog.Entry entry) {
        return kindOf(entry).arrays(this, entry);
    }
}
