package io.manyword;

import io.manyword.engine.rows.Shadow;
import io.manyword.engine.rows.SnapshotCut;
import io.manyword.engine.rows.Tactics;
import io.manyword.file.Catalog;
import io.manyword.file.Header;
import io.manyword.file.Seal;
import io.manyword.file.ShadowFiles;
import io.manyword.file.StoreDraft;
import io.manyword.journal.Records;
import io.manyword.memory.PrivateFileRegion;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToLongFunction;

/** Copies of a store as of one instant, taken while writers run. */
final class Snapshots {
    private Snapshots() {}

    /**
     * Feeds the sink every object as it was at one instant during the call.
     *
     * @param client holds the slot through which writers learn of the snapshot; the caller is within its guard
     * @return the journal position of that instant
     */
    static long capture(
            StoreContents source, Shadow.Source shadows, Tactics tactics, Client client, Records.Sink sink) {
        SnapshotCut cut = new SnapshotCut(source.slots, tactics);
        while (true) {
            long droppedBefore = droppedCount(source.catalog);
            long id = cut.announce(client.slot);
            try {
                shadows.create(id);
                long position = cut.open(client.slot, id);
                List<Catalog.Entry> live = source.catalog.entries().stream()
                        .filter(entry -> !source.catalog.isDropped(entry))
                        .toList();
                // With a drop so near the instant, nobody can tell on which side of it the object belongs.
                if (droppedCount(source.catalog) == droppedBefore) {
                    copy(source, live, shadows, id, client, sink);
                    if (!cut.isIntact(client.slot, id)) {
                        throw shadows instanceof ShadowFiles files
                                ? files.whyNotSaved(id)
                                : new IllegalStateException(
                                        "The snapshot failed, because a writer could not save a row's old value.");
                    }
                    return position;
                }
            } finally {
                cut.end(client.slot, shadows);
            }
        }
    }

    /** Builds a sealed store at {@code path}, which must not exist. Returns what {@code filler} returned. */
    static long write(Path path, Header header, boolean rowsOnly, Path permissionsOf, ToLongFunction<StoreImage> filler)
            throws IOException {
        if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            throw new FileAlreadyExistsException(path.toString());
        }
        try (StoreDraft draft = StoreDraft.ofCopy(path, header, permissionsOf)) {
            long result = fill(draft, header, rowsOnly, filler);
            if (!draft.publish()) {
                throw new FileAlreadyExistsException(path.toString());
            }
            StoreDraft.removeAll(path);
            return result;
        }
    }

    static long fill(StoreDraft draft, Header header, boolean rowsOnly, ToLongFunction<StoreImage> filler)
            throws IOException {
        try (PrivateFileRegion region = new PrivateFileRegion(draft.path())) {
            long result = filler.applyAsLong(StoreImage.compacting(region, header, rowsOnly));
            Seal.apply(region);
            region.force();
            return result;
        }
    }

    private static void copy(
            StoreContents source,
            List<Catalog.Entry> live,
            Shadow.Source shadows,
            long id,
            Client client,
            Records.Sink sink) {
        StoreCopier copier = new StoreCopier(source, sink);
        try (Shadow shadow = shadows.open(id)) {
            for (Catalog.Entry entry : live) {
                copier.define(entry, false);
                copier.copyRows(entry, shadow);
                if (ValueObjects.includes(entry.definition().kind()) && !source.isRowsOnly()) {
                    ValueObjects.copy(source, entry, sink, new ValueObjects.Live(client, shadow));
                }
            }
        }
    }

    private static long droppedCount(Catalog catalog) {
        return catalog.entries().stream().filter(catalog::isDropped).count();
    }
}
