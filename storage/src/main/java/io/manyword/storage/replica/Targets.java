package io.manyword.storage.replica;

import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.values.UnitMapRows;
import io.manyword.engine.values.ValueSpace;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import java.util.List;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** What the addresses in a primary's records mean in this store. */
final class Targets {
    /**
     * One array of an object.
     *
     * @param base the address of its first row
     * @param rows null if its items are notes or units, or the object is dropped
     * @param arrays all of the object's, or none if it is dropped
     * @param isPlain whether its items have no effect outside their commit, as those for long values do
     */
    record Target(
            long base,
            String name,
            int words,
            @Nullable RowArray rows,
            List<RowArray> arrays,
            boolean isMap,
            boolean isPlain) {}

    private final StoreContents contents;
    private final int membership;
    private final Long2ObjectHashMap<Target> known = new Long2ObjectHashMap<>();
    private @Nullable Target last;

    Targets(StoreContents contents, int membership) {
        this.contents = contents;
        this.membership = membership;
    }

    static Divergence misfit(String object) {
        return new Divergence("a record does not fit its object " + object);
    }

    Target of(long address) throws Divergence {
        long base = address - RowAddress.index(address);
        Target target = last;
        if (target == null || target.base() != base) {
            target = known.get(base);
            if (target == null) {
                target = learn(base);
                known.put(base, target);
            }
            last = target;
        }
        return target;
    }

    Catalog.Entry entry(long id) throws Divergence {
        if (id < 0 || id >= contents.catalog.count() || id == membership) {
            throw new Divergence("it lacks the primary's object " + id);
        }
        return contents.catalog.entry((int) id);
    }

    /** After a change to the catalog. */
    void forget() {
        known.clear();
        last = null;
    }

    /** A copy can show an object as dropped just before the last commits to it. Those are passed over. */
    private Target learn(long base) throws Divergence {
        Catalog.Entry entry = entry(RowAddress.objectId(base));
        String name = entry.definition().name();
        int array = RowAddress.array(base);
        int[] rowWords = contents.kindOf(entry).decoder(entry.definition()).rowWords();
        if (array >= rowWords.length) {
            throw misfit(name);
        }
        List<RowArray> arrays = contents.catalog.isDropped(entry) ? List.of() : contents.arrays(entry);
        RowArray rows = array < arrays.size() ? arrays.get(array) : null;
        boolean isMap = rows != null && UnitMapRows.isMapArray(arrays, array);
        boolean isPlain = !arrays.isEmpty() && !isMap && array != ValueSpace.UNIT_ARRAY;
        return new Target(base, name, rowWords[array], rows, arrays, isMap, isPlain);
    }
}
