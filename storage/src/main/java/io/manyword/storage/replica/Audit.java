package io.manyword.storage.replica;

import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.values.UnitMapRows;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.CatalogRecords;
import io.manyword.storage.journal.Records;
import io.manyword.storage.role.MembershipKind;
import io.manyword.storage.snapshots.ViewCopy;
import io.manyword.storage.views.OpenView;
import io.manyword.storage.views.Views;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.agrona.collections.Int2ObjectHashMap;

/** A checksum of a store's rows as of one instant, which another thread works out while commits go on. */
public final class Audit {
    /**
     * What a primary and its replicas must agree on.
     *
     * @param drops a checksum of which objects are gone; a primary's differs for the moment between a drop and its record
     */
    public record Sums(long rows, long drops) {}

    /** Of the instant, in the store's own journal. */
    public final long position;

    /** Completes exceptionally if the view fails, or the store is closed. */
    public final CompletableFuture<Sums> sums = new CompletableFuture<>();

    private final OpenStore store;
    private final Int2ObjectHashMap<List<RowArray>> arrays = new Int2ObjectHashMap<>();
    private UnitMapRows maps = new UnitMapRows();
    private long rows;
    private long drops;

    public Audit(OpenStore store) {
        this.store = store;
        OpenView opened;
        store.lifetime.enter();
        try {
            opened = store.views.open(Views.Purpose.COPY);
        } catch (RuntimeException e) {
            store.lifetime.leave();
            throw e;
        }
        position = opened.view().position();
        Thread thread = new Thread(() -> add(opened), "manyword-audit");
        thread.setDaemon(true);
        thread.start();
    }

    private void add(OpenView opened) {
        try (opened) {
            ViewCopy.feed(store.contents, opened, this::add);
            sums.complete(new Sums(rows, drops));
        } catch (RuntimeException | Error e) {
            sums.completeExceptionally(e);
        } finally {
            store.lifetime.leave();
        }
    }

    private void add(int type, long[] body, int words) {
        if (store.lifetime.isClosed()) {
            throw new IllegalStateException(store + " was closed during an audit");
        }
        if (type == Records.DEFINE) {
            CatalogRecords.Defined defined = CatalogRecords.decode(body, words);
            drops += defined.dropped() ? Key.mix(defined.id() + 1L) : 0;
            arrays.clear();
            maps = new UnitMapRows();
        } else if (type == LogRecord.ROWS) {
            Catalog.Entry entry = store.contents.catalog.entry(RowAddress.objectId(body[0]));
            if (store.contents.kindOf(entry) != MembershipKind.INSTANCE) {
                addRows(arrays.computeIfAbsent(entry.id(), id -> store.contents.arrays(entry)), body, words);
            }
        }
    }

    /** A sum over the words that are not zero, so that it does not matter which rows have room, or how they are grouped. */
    private void addRows(List<RowArray> ofObject, long[] body, int words) {
        int number = RowAddress.array(body[0]);
        RowArray array = ofObject.get(number);
        for (int at = 0; at < words; at += 1 + array.words()) {
            long index = RowAddress.index(body[at]);
            if (UnitMapRows.isMapArray(ofObject, number)) {
                maps.add(array, index, body, at + 1);
            }
            long seed = Key.mix(body[at]);
            for (int word = 0; word < array.words(); word++) {
                long value = body[at + 1 + word];
                if (value != 0 && (!array.holdsLongValues() || maps.isInUse(index, word))) {
                    rows += Key.mix(Key.mix(seed + word) ^ value);
                }
            }
        }
    }
}
