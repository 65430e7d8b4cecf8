package io.manyword.storage.feed;

import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowAddress;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.journal.Records;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns journal records into changes to named objects. */
final class ChangeDecoder {
    @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
    private record Known(String name, boolean isPart, RowDecoder decoder, int[] rowWords) {}

    private final StoreContents contents;
    private final Map<Integer, Known> objects = new HashMap<>();

    ChangeDecoder(StoreContents contents) {
        this.contents = contents;
    }

    <C> List<C> decode(int type, long[] body, int words, Feed.Presenter<C> presenter) {
        if (type != LogRecord.ROWS) {
            if (object((int) body[0]).isPart()) {
                return List.of();
            }
            RowChange.Effect effect = type == Records.DEFINE ? RowChange.Effect.CREATED : RowChange.Effect.DROPPED;
            return List.of(presenter.present(object((int) body[0]).name(), RowChange.withoutValue(effect, null), body));
        }
        List<C> changes = new ArrayList<>();
        int removals = 0;
        for (int at = 0; at < words; ) {
            long address = body[at++];
            Known object = object(RowAddress.objectId(address));
            RowChange change = object.decoder().change(address, body, at);
            if (change != null) {
                // A key that was removed and added again must end up present.
                int place = change.effect() == RowChange.Effect.REMOVED ? removals++ : changes.size();
                changes.add(place, presenter.present(object.name(), change, body));
            }
            at += object.rowWords()[RowAddress.array(address)];
        }
        return changes;
    }

    private Known object(int id) {
        return objects.computeIfAbsent(id, unused -> {
            Catalog.Entry entry = contents.catalog.entries().get(id);
            Definition definition = entry.definition();
            RowDecoder decoder = contents.kinds.of(definition).decoder(definition);
            return new Known(definition.name(), contents.isPart(entry), decoder, decoder.rowWords());
        });
    }
}
