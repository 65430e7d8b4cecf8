package io.manyword;

import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowAddress;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.file.Header;
import io.manyword.storage.file.Session;
import io.manyword.storage.journal.Journal;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A look at a store's space, limits and clients, for people who operate it. Its parts are read one after another. */
public final class StoreStatus {
    /** A slot that a client holds, or held when it died. */
    public static final class Slot {
        private final int number;
        private final long processId;
        private final boolean committing;
        private final Counters counters;

        private Slot(StoreContents contents, int number) {
            this.number = number;
            processId = ClientTable.processOf(contents.region, number);
            committing = contents.slots.isCommitting(number);
            counters = new Counters(contents.slots, number, number + 1);
        }

        /** The slot's number, from 0 to below {@link StoreStatus#clientSlots}. */
        public int number() {
            return number;
        }

        /** As the process saw its own id. In another container that is another process, so it is only for display. */
        public long processId() {
            return processId;
        }

        /** Whether it was in the middle of a commit. One that stays there is paused or dead. */
        public boolean isCommitting() {
            return committing;
        }

        /** Over all clients that have held the slot. */
        public Counters counters() {
            return counters;
        }
    }

    private final int formatVersion;
    private final Limits limits;
    private final long usedBytes;
    private final long fileBytes;
    private final int objectsLeft;
    private final boolean inUse;
    private final @Nullable String journal;
    private final List<Slot> heldSlots;
    private final int openViews;
    private final long viewBytes;

    StoreStatus(StoreContents contents, @Nullable Journal journal) {
        formatVersion = Header.versionOf(contents.region);
        limits = contents.slots.rowLimits.current();
        long freed = noneIfDamaged(contents.heap::freeBytes);
        usedBytes = contents.heap.top() - freed;
        fileBytes = contents.region.size();
        objectsLeft = (int) noneIfDamaged(() -> RowAddress.MAX_OBJECTS - contents.catalog.count());
        inUse = Session.read(contents.region).isInUse();
        this.journal = journal == null ? null : journal.directory().toString();
        openViews = contents.slots.views.inUse();
        viewBytes = contents.slots.views.allocatedBytes();
        heldSlots = IntStream.range(0, limits.slots())
                .mapToObj(slot -> new Slot(contents, slot))
                .filter(slot -> slot.processId != 0)
                .toList();
    }

    /** Monitoring goes on in a damaged store, where such room cannot be used. */
    private static long noneIfDamaged(LongSupplier room) {
        try {
            return room.getAsLong();
        } catch (DamagedRegionException e) {
            return 0;
        }
    }

    /** The version of the file format. */
    public int formatVersion() {
        return formatVersion;
    }

    /** The size of the store's file, which grows as needed up to 1 TiB. */
    public long fileBytes() {
        return fileBytes;
    }

    /** The part of the file that is allocated. A dropped object counts only while a client or a view still holds it. */
    public long usedBytes() {
        return usedBytes;
    }

    /** The rest of the file, which any object can take before the file grows. */
    public long freeBytes() {
        return fileBytes - usedBytes;
    }

    /** The store's {@link StoreOptions#clientSlots limit on clients}. */
    public int clientSlots() {
        return limits.slots();
    }

    /** The store's {@link StoreOptions#maxWrittenRows limit on the rows that a transaction writes}. */
    public int maxWrittenRows() {
        return limits.writtenRows();
    }

    /** The store's {@link StoreOptions#maxReadRows limit on the rows that a transaction only reads}. */
    public int maxReadRows() {
        return limits.readRows();
    }

    /** Whether someone has the store open for writing, or died without closing it. If not, {@link Store#restore} can copy it. */
    public boolean isInUse() {
        return inUse;
    }

    /** Whether the last process that had it open for writing has closed it. This is the opposite of {@link #isInUse}. */
    public boolean isClean() {
        return !inUse;
    }

    /** How many more objects and indexes can be created, where each clear, alter and rename counts too. */
    public int objectsLeft() {
        return objectsLeft;
    }

    /** The journal's directory, or null. */
    public @Nullable String journal() {
        return journal;
    }

    /** How many {@linkplain Client#view views}, snapshots and checkpoints the writers know of, in all processes. */
    public int openViews() {
        return openViews;
    }

    /** The part of {@link #usedBytes} in which writers save old values for views. Later views use it again. */
    public long viewBytes() {
        return viewBytes;
    }

    /** The slots that clients of any process hold, or held when they died, in order of number. */
    public List<Slot> heldSlots() {
        return heldSlots;
    }
}
