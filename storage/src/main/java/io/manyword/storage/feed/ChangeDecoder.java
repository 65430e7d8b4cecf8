package io.manyword.storage.feed;

import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowAddress;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.journal.Records;
import java.util.Set;
import org.agrona.collections.Int2ObjectHashMap;

/** Turns journal records into changes to named objects. It allocates only when it meets an object for the first time. */
final class ChangeDecoder {
    @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
    private record Known(Catalog.Entry entry, boolean shown, RowDecoder decoder, int[] rowWords) {}

    private final StoreContents contents;
    private final Set<String> names;
    private final int ownId;
    private final Int2ObjectHashMap<Known> objects = new Int2ObjectHashMap<>();

    ChangeDecoder(StoreContents contents, Feed.Filter filter) {
        this.contents = contents;
        names = filter.names();
        ownId = filter.ownId();
    }

    /** False if the record has nothing to show. */
    boolean decode(RecordTail record, Commit commit) {
        commit.clear();
        if (record.type() == LogRecord.ROWS) {
            decodeRows(record.body(), record.count(), commit);
        } else {
            Known object = object((int) record.body()[0]);
            if (object.shown()) {
                commit.next()
                        .begin(record.type() == Records.DEFINE ? RowChange.Effect.CREATED : RowChange.Effect.DROPPED);
                commit.add(object.entry());
            }
        }
        if (commit.size() == 0) {
            return false;
        }
        commit.keep(record);
        return true;
    }

    private void decodeRows(long[] body, int words, Commit commit) {
        for (int at = 0; at < words; ) {
            long address = body[at++];
            if (RowAddress.objectId(address) == ownId) {
                commit.clear();
                return;
            }
            Known object = object(RowAddress.objectId(address));
            if (object.shown() && object.decoder().change(address, body, at, commit.next())) {
                commit.add(object.entry());
            }
            at += object.rowWords()[RowAddress.array(address)];
        }
    }

    private Known object(int id) {
        Known known = objects.get(id);
        if (known == null) {
            known = learn(id);
            objects.put(id, known);
        }
        return known;
    }

    private Known learn(int id) {
        if (id < 0 || id >= contents.catalog.count()) {
            throw new DamagedRegionException("a journal record for object " + id + ", which is not defined,", 0);
        }
        Catalog.Entry entry = contents.catalog.entry(id);
        Definition definition = entry.definition();
        RowDecoder decoder = contents.kinds.of(definition).decoder(definition);
        boolean shown = !contents.isPart(entry) && (names.isEmpty() || names.contains(definition.name()));
        return new Known(entry, shown, decoder, decoder.rowWords());
    }
}
