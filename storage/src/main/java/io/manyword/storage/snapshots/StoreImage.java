package io.manyword.storage.snapshots;

import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.PartsItem;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.values.ValueSpace;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.CatalogRecords;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.catalog.LimitsLog;
import io.manyword.storage.catalog.Lineage;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.Header;
import io.manyword.storage.journal.Records;
import io.manyword.storage.space.PrivateSpace;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Builds a store from journal records, in an empty region that nobody else has. Any record may come twice. */
public final class StoreImage implements Records.Sink {
    /** A dropped object has no entry, and only the sizes of its rows still matter. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
    private record Built(Catalog.@Nullable Entry entry, List<RowArray> arrays, int[] rowWords) {}

    public final StoreContents contents;
    private final boolean keepsIds;
    private final PrivateSpace space;

    /** By the id that the records use. */
    private final List<@Nullable Built> objects = new ArrayList<>();

    private StoreImage(Region empty, Header header, Kinds kinds, boolean rowsOnly, boolean keepsIds) {
        this.keepsIds = keepsIds;
        contents = new StoreContents(empty, header, kinds);
        space = new PrivateSpace(contents);
        if (rowsOnly) {
            contents.makeRowsOnly("");
        }
    }

    /** For recovery, after which the journal's older records must still mean the same. */
    public static StoreImage keepingIds(Region empty, Header header, Kinds kinds) {
        return new StoreImage(empty, header, kinds, true, true);
    }

    /** Leaves dropped objects out. */
    public static StoreImage compacting(Region empty, Header header, Kinds kinds, boolean rowsOnly) {
        return new StoreImage(empty, header, kinds, rowsOnly, false);
    }

    public int objectCount() {
        return objects.size();
    }

    @Override
    public void accept(int type, long[] body, int words) {
        switch (type) {
            case LogRecord.ROWS -> putRows(body, words);
            case Records.DEFINE -> define(CatalogRecords.decode(body, words));
            case Records.SWITCH -> complete(contents.catalog.entry(defined((int) body[0])), body[1]);
            case Records.DROP -> drop((int) body[0]);
            case Records.LIMITS -> LimitsLog.apply(contents, body);
            default -> throw new DamagedRegionException("a journal record of unknown type " + type, 0);
        }
    }

    private void define(CatalogRecords.Defined defined) {
        if (defined.id() < objects.size()) {
            return;
        }
        if (keepsIds && defined.id() != objects.size()) {
            throw new DamagedRegionException("a journal that skips the definition of object " + objects.size(), 0);
        }
        while (objects.size() < defined.id()) {
            objects.add(null);
        }
        int[] rowWords = contents.kinds
                .of(defined.definition())
                .decoder(defined.definition())
                .rowWords();
        Definition definition = defined.definition();
        if (!keepsIds && defined.dropped()) {
            objects.add(new Built(null, List.of(), rowWords));
            return;
        }
        if (!keepsIds && definition.lineage().role() == Lineage.Role.PART) {
            definition = definition.asPartOf(
                    Objects.requireNonNull(built(definition.lineage().subject()).entry()));
        }
        if (!definition.lineage().role().isSuccession()) {
            dropNamesake(definition);
        }
        Catalog.Entry entry = contents.catalog.append(
                definition, defined.dropped() ? 1 : contents.bytes(definition, defined.bytes()));
        if (defined.dropped()) {
            contents.catalog.drop(entry);
            objects.add(new Built(null, List.of(), rowWords));
            reclaim();
        } else {
            objects.add(new Built(entry, contents.arrays(entry), rowWords));
        }
    }

    private void complete(Catalog.Entry succession, long position) {
        if (contents.catalog.isPending(succession)) {
            if (succession.role() == Lineage.Role.RENAMES) {
                dropNamesake(succession.definition());
            }
            contents.catalog.successions.complete(succession, position);
            reclaim();
        }
    }

    /** A dropper that died may have left no record, but the name's reuse tells. */
    private void dropNamesake(Definition definition) {
        Catalog.Entry namesake = contents.catalog.find(definition.key());
        if (namesake != null && keepsIds) {
            drop(namesake.id());
        }
    }

    private int defined(int id) {
        built(id);
        return id;
    }

    private void drop(int id) {
        Built built = built(id);
        if (built.entry() != null) {
            contents.catalog.drop(built.entry());
            forget(id);
            reclaim();
        }
    }

    /** A journal may tell of many more objects than the store ever had at once. */
    private void reclaim() {
        if (keepsIds) {
            space.reclaim(this::forget);
        }
    }

    private void forget(int id) {
        objects.set(id, new Built(null, List.of(), built(id).rowWords()));
    }

    private void putRows(long[] body, int length) {
        for (int at = 0; at < length; ) {
            long address = PartsItem.rowOf(body[at++]);
            Built built = built(RowAddress.objectId(address));
            int array = RowAddress.array(address);
            if (array < built.arrays().size()) {
                long row = built.arrays().get(array).allocate(RowAddress.index(address));
                PartsItem.store(body, at, built.rowWords()[array], contents.region, row);
            } else if (array == ValueSpace.UNIT_ARRAY && !built.arrays().isEmpty()) {
                ValueSpace.storeUnit(contents.region, built.arrays(), address, body, at);
            } else if (built.entry() != null && built.arrays().isEmpty()) {
                contents.kindOf(built.entry())
                        .restoreState(contents, built.entry(), RowAddress.index(address), body, at);
            }
            at += PartsItem.length(body, at, built.rowWords()[array]);
        }
    }

    private Built built(int id) {
        Built built = id < objects.size() ? objects.get(id) : null;
        if (built == null) {
            throw new DamagedRegionException("a journal record for object " + id + ", which is not defined,", 0);
        }
        return built;
    }
}
