package io.manyword.storage.opening;

import io.manyword.memory.Liveness;
import io.manyword.memory.MappedRegion;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.state.Refusals;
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
        Session seen = Session.read(region);
        boolean marked = whole && markCleanIfAlone(seen, journalSynced);
        if (whole && !marked && seen.isInUse() && hasUnprovableOpeners(seen)) {
            System.getLogger("io.manyword")
                    .log(
                            System.Logger.Level.WARNING,
                            Refusals.unprovable(file.path()).getMessage());
        }
        return marked;
    }

    /** Returns whether it did. */
    boolean markCleanIfAlone(Session seen, BooleanSupplier journalSynced) {
        ClientTable others = ClientTable.ofOpeners(region, seen.number(), locks);
        if (!seen.isInUse()) {
            return false;
        }
        if (!others.clearIfAllDead()) {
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

    /** Whether someone opened the store under another lock file, and has not closed it. */
    boolean hasUnprovableOpeners(Session session) {
        return ClientTable.ofOpeners(region, session.number(), locks).unprovableSlots() > 0;
    }
}
