package io.manyword.storage.opening;

import io.manyword.memory.Liveness;
import io.manyword.memory.MappedRegion;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreFile;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One writable opener's part in keeping the {@link Session} true. An opener registers and then changes the session
 * word; a closer reads the word and then looks for others. So a closer either sees the opener, or loses its CAS.
 */
final class Presence {
    private final StoreFile file;
    private final MappedRegion region;
    private final Liveness locks;
    private @Nullable ClientTable openers;
    private int place;

    Presence(StoreFile file, Liveness locks) {
        this.file = file;
        this.region = file.region();
        this.locks = locks;
    }

    /** Starts a session with or without a journal, or joins the one that is running. Null if {@code seen} is out of date. */
    @Nullable
    Session tryToEnter(Session seen, boolean journaled) {
        Session opened = seen.opened(journaled);
        ClientTable table = ClientTable.ofOpeners(region, opened.number(), locks);
        place = table.claim();
        if (place == ClientTable.NONE) {
            throw new OutOfSpaceException(
                    "A store can be open for writing at most " + Geometry.OPENERS
                            + " times at once. Share one Store object in each process.",
                    null);
        }
        if (!seen.replaceWith(region, opened)) {
            table.release(place);
            return null;
        }
        openers = table;
        return opened;
    }

    /** Syncs the mark of change. Only then may anyone change data. */
    void markReady() {
        Session unmarked = Session.read(region);
        while (!unmarked.replaceWith(region, unmarked.changing())) {
            unmarked = Session.read(region);
        }
        region.force();
        for (Session seen = Session.read(region); !seen.isReady(); seen = Session.read(region)) {
            seen.replaceWith(region, seen.ready());
        }
    }

    /**
     * The last to leave marks the store clean, provided that it is whole and the session's journal, if any, holds every commit.
     *
     * @return whether it did
     */
    boolean leave(boolean whole, BooleanSupplier journalSynced) {
        if (openers == null) {
            return false;
        }
        openers.release(place);
        openers = null;
        return whole && markCleanIfAlone(Session.read(region), journalSynced);
    }

    /** Returns whether it did. */
    boolean markCleanIfAlone(Session seen, BooleanSupplier journalSynced) {
        ClientTable others = ClientTable.ofOpeners(region, seen.number(), locks);
        if (!seen.isInUse()) {
            return false;
        }
        if (!others.clearIfAllDead()) {
            warnOfUnprovable(others);
            return false;
        }
        // Nothing was committed in a session that never got ready.
        if (seen.isJournaled() && seen.isReady() && !journalSynced.getAsBoolean()) {
            return false;
        }
        region.force();
        boolean marked = seen.replaceWith(region, seen.clean());
        if (marked) {
            region.force();
        }
        return marked;
    }

    private void warnOfUnprovable(ClientTable others) {
        if (others.unprovableSlots() > 0) {
            System.getLogger("io.manyword")
                    .log(
                            System.Logger.Level.WARNING,
                            file.path()
                                    + " is not marked clean, because a process opened it under a lock file that has since been deleted or replaced, and"
                                    + " may still be running. If it has died, stop all others, copy the store, move the copy over it, and run \"manyword recover --accept\".");
        }
    }
}
