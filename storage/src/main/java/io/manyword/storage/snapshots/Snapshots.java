package io.manyword.storage.snapshots;

import io.manyword.memory.MappedRegion;
import io.manyword.memory.Packer;
import io.manyword.memory.PrivateFileRegion;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.Connection;
import io.manyword.storage.file.Header;
import io.manyword.storage.file.Seal;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.journal.Records;
import io.manyword.storage.views.Census;
import io.manyword.storage.views.OpenView;
import io.manyword.storage.views.Views;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.ToLongFunction;

/** Copies of a store as of one instant, taken while writers run. */
public final class Snapshots {
    /** A store that is open for writing, and its opener's way to finish what others have left half switched. */
    public record Source(StoreContents contents, Views views, Runnable finishSwitches) {}

    /**
     * What a sealed store is to be like.
     *
     * @param mayPack whether to leave out its zeros, if they are many. An open for writing must then copy it once more.
     */
    public record Form(Header header, Kinds kinds, boolean rowsOnly, boolean mayPack) {}

    /** Packing makes reads slower, so it must save this share of a file, and a page. */
    private static final int SHARE_WORTH_PACKING = 4;

    private Snapshots() {}

    /**
     * Feeds the sink every object that users had at one instant during the call.
     *
     * @param connection for objects that are not made of rows; the caller is within its guard
     * @return the journal position of that instant
     */
    public static long capture(Source source, Connection connection, Records.Sink sink) {
        return atOneInstant(source, (opened, live) -> new StoreCopier(source.contents, opened.view(), sink)
                .copy(live, new ObjectKind.LiveCopy(connection, opened.view())));
    }

    /** As {@link #capture}, but keeps every id and every row's number, as a checkpoint does. The store must be all rows. */
    public static long copyWhole(Source source, Records.Sink sink) {
        return atOneInstant(source, (opened, live) -> new StoreCopier(source.contents, opened.view(), sink)
                .copyAll(opened.census()));
    }

    /** The journal must agree with the copy on each object, so no change to the catalog may be near the instant. */
    private static long atOneInstant(Source source, BiConsumer<OpenView, List<Catalog.Entry>> copier) {
        Catalog catalog = source.contents.catalog;
        while (true) {
            source.finishSwitches.run();
            Census before = source.views.census();
            try (OpenView opened = source.views.open(Views.Purpose.COPY)) {
                List<Catalog.Entry> live = catalog.liveEntries();
                if (catalog.settledSwitches() == before.switches()
                        && source.views.census().isSameAs(before)) {
                    copier.accept(opened, live);
                    opened.view().checkIntact();
                    return opened.view().position();
                }
            }
            source.views.pause();
        }
    }

    /** Builds a sealed store at {@code path}, which must not exist. Returns what {@code filler} returned. */
    public static long write(Path path, Form form, Path permissionsOf, ToLongFunction<StoreImage> filler)
            throws IOException {
        if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            throw new FileAlreadyExistsException(path.toString());
        }
        try (StoreDraft draft = StoreDraft.ofCopy(path, form.header, permissionsOf);
                PrivateFileRegion region = new PrivateFileRegion(draft.path())) {
            long emptyBytes = region.size();
            long result = filler.applyAsLong(StoreImage.compacting(region, form.header, form.kinds, form.rowsOnly));
            Packer packer = form.mayPack && region.size() > emptyBytes ? new Packer(region) : null;
            if (packer != null
                    && region.size() - packer.bytes()
                            >= Math.max(MappedRegion.PAGE_BYTES, region.size() / SHARE_WORTH_PACKING)) {
                writePacked(path, form.header, permissionsOf, packer);
            } else {
                Seal.apply(region);
                publish(draft, region, path);
            }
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

    private static void writePacked(Path path, Header header, Path permissionsOf, Packer packer) throws IOException {
        try (StoreDraft draft = StoreDraft.ofCopy(path, header, permissionsOf);
                PrivateFileRegion region = new PrivateFileRegion(draft.path())) {
            Seal.applyToPacked(region, packer.writeTo(region));
            publish(draft, region, path);
        }
    }

    private static void publish(StoreDraft draft, PrivateFileRegion region, Path path) throws IOException {
        region.force();
        if (!draft.publish()) {
            throw new FileAlreadyExistsException(path.toString());
        }
        StoreDraft.removeAll(path);
    }
}
