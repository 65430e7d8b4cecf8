package io.manyword.storage.snapshots;

import io.manyword.engine.rows.Shadow;
import io.manyword.engine.rows.SnapshotCut;
import io.manyword.engine.rows.Tactics;
import io.manyword.memory.PrivateFileRegion;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.Connection;
import io.manyword.storage.file.Header;
import io.manyword.storage.file.Seal;
import io.manyword.storage.file.ShadowFiles;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.journal.Records;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToLongFunction;

/** Copies of a store as of one instant, taken while writers run. */
public final class Snapshots {
    private Snapshots() {}

    /**
     * Feeds the sink every object as it was at one instant during the call.
     *
     * @param connection holds the slot through which writers learn of the snapshot; the caller is within its guard
     * @return the journal position of that instant
     */
    public static long capture(
            StoreContents source, Shadow.Source shadows, Tactics tactics, Connection connection, Records.Sink sink) {
        SnapshotCut cut = new SnapshotCut(source.slots, tactics);
        while (true) {
            long droppedBefore = droppedCount(source.catalog);
            long id = cut.announce(connection.slot());
            try {
                shadows.create(id);
                long position = cut.open(connection.slot(), id);
                List<Catalog.Entry> live = source.liveEntries();
                // With a drop so near the instant, nobody can tell on which side of it the object belongs.
                if (droppedCount(source.catalog) == droppedBefore) {
                    copy(source, live, shadows, id, connection, sink);
                    if (!cut.isIntact(connection.slot(), id)) {
                        throw shadows instanceof ShadowFiles files
                                ? files.whyNotSaved(id)
                                : new IllegalStateException(
                                        "The snapshot failed, because a writer could not save a row's old value.");
                    }
                    return position;
                }
            } finally {
                cut.end(connection.slot(), shadows);
            }
        }
    }

    /** Builds a sealed store at {@code path}, which must not exist. Returns what {@code filler} returned. */
    public static long write(
            Path path,
            Header header,
            Kinds kinds,
            boolean rowsOnly,
            Path permissionsOf,
            ToLongFunction<StoreImage> filler)
            throws IOException {
        if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            throw new FileAlreadyExistsException(path.toString());
        }
        try (StoreDraft draft = StoreDraft.ofCopy(path, header, permissionsOf)) {
            long result = fill(draft, header, kinds, rowsOnly, filler);
            if (!draft.publish()) {
                throw new FileAlreadyExistsException(path.toString());
            }
            StoreDraft.removeAll(path);
            return result;
        }
    }

    public static long fill(
            StoreDraft draft, Header header, Kinds kinds, boolean rowsOnly, ToLongFunction<StoreImage> filler)
            throws IOException {
        try (PrivateFileRegion region = new PrivateFileRegion(draft.path())) {
            long result = filler.applyAsLong(StoreImage.compacting(region, header, kinds, rowsOnly));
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
            Connection connection,
            Records.Sink sink) {
        StoreCopier copier = new StoreCopier(source, sink);
        try (Shadow shadow = shadows.open(id)) {
            for (Catalog.Entry entry : live) {
                copier.define(entry, false);
                copier.copyRows(entry, shadow);
                copier.copyOtherState(entry, new ObjectKind.LiveCopy(connection, shadow));
            }
        }
    }

    private static long droppedCount(Catalog catalog) {
        return catalog.entries().stream().filter(catalog::isDropped).count();
    }
}
