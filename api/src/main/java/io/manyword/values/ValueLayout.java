package io.manyword.values;

import io.manyword.engine.rows.RowArray;
import io.manyword.engine.values.ValueSpace;
import io.manyword.layout.Member;
import io.manyword.layout.RowShape;
import io.manyword.layout.ValueSite;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What long values add to an object. With no sites that is nothing. Otherwise the cells of its value space follow its own
 * data, and the space's three arrays follow its own.
 *
 * @param sites of a row of the array that has the user's rows, the key's included
 */
public record ValueLayout(List<ValueSite> sites, int rowArray, int ownArrays, long ownBytes) {
    /** The sites of a value that starts so many words into its stored row. */
    public static Stream<ValueSite> sitesOf(String layout, int valueStart) {
        return RowShape.parse(layout).sites().stream().map(site -> site.movedBy(valueStart));
    }

    public boolean hasSpace() {
        return !sites.isEmpty();
    }

    /** One member of its rows' bundles, if they have any. */
    @Nullable
    Member anyMember() {
        for (ValueSite site : sites) {
            if (site instanceof Member member) {
                return member;
            }
        }
        return null;
    }

    /** The size of the object's data block. */
    public long bytes() {
        return ownBytes + (hasSpace() ? ValueSpace.CELLS_BYTES : 0);
    }

    /** Only if it has one. */
    public ValueSpace space(StoreContents store, Catalog.Entry entry) {
        return new ValueSpace(store.region, store.heap, entry.offset() + ownBytes, entry.id(), ownArrays);
    }

    /** What the value space takes beyond the data block. */
    public long grownBytes(StoreContents store, Catalog.Entry entry) {
        return hasSpace() ? space(store, entry).allocatedBytes() : 0;
    }

    /** All of the object's arrays, given its own. */
    public List<RowArray> arrays(StoreContents store, Catalog.Entry entry, List<RowArray> own) {
        return hasSpace()
                ? Stream.concat(own.stream(), space(store, entry).arrays().stream())
                        .toList()
                : own;
    }

    /** The object's decoder, given that of its own arrays. */
    public RowDecoder decoder(RowDecoder own) {
        return hasSpace() ? new SpaceDecoder(own, ownArrays) : own;
    }
}
