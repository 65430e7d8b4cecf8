package io.manyword.storage.opening;

import io.manyword.memory.Liveness;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.Region;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.UnusableFileException;
import java.util.function.BooleanSupplier;

/**
 * One writable opener's part in keeping the {@link Session} true. An opener registers and then changes the session
 * word; a closer reads the word and then looks for others. So a closer either sees the opener, or loses its CAS.
 */
public final class Presence {
    private final Region region;
    private final int owner;
    private final Runnable force;
    private final ClientTable openers;
    private int place = ClientTable.NONE;

    /** @param force writes the whole store to its disk */
    public Presence(Region region, int owner, Liveness locks, Runnable force) {
        this.region = region;
        this.owner = owner;
        this.force = force;
        openers = ClientTable.ofOpeners(region, owner, locks);
    }

    /** Starts a session with or without a journal, or joins the one that is running, whichever it is. */
    public Session enter(boolean journaled) {
        Session seen = Session.read(region);
        if (journaled && seen.isInUse() && !seen.isJournaled()) {
            // Its users may all be dead, and then the journal can begin.
            markCleanIfAlone(() -> false);
        }
        place = openers.claim();
        if (place == ClientTable.NONE) {
            throw new OutOfSpaceException(
                    "A store can be open for writing at most " + Geometry.OPENERS
                            + " times at once. Share one Store object in each process.",
                    null);
        }
        while (true) {
            seen = Session.read(region);
            if (seen.isDoubtfulTo(owner)) {
                throw new UnusableFileException(
                        "was opened at the same moment through a mount that shows it as another file. Use one mount.");
            }
            Session opened = seen.opened(owner, journaled);
            if (seen.replaceWith(region, opened)) {
                return opened;
            }
        }
    }

    /** Syncs the mark of use. Only then may anyone change data. */
    public void markReady() {
        Session unmarked = Session.read(region);
        while (!unmarked.replaceWith(region, unmarked.changing())) {
            unmarked = Session.read(region);
        }
        force.run();
        for (Session seen = Session.read(region); !seen.isReady(); seen = Session.read(region)) {
            seen.replaceWith(region, seen.ready());
        }
    }

    /** The last to leave marks the store clean, provided that the session's journal, if any, holds every commit. */
    public void leave(BooleanSupplier journalSynced) {
        if (place != ClientTable.NONE) {
            openers.release(place);
            place = ClientTable.NONE;
            markCleanIfAlone(journalSynced);
        }
    }

    private void markCleanIfAlone(BooleanSupplier journalSynced) {
        Session seen = Session.read(region);
        if (!seen.isInUseBy(owner) || !openers.clearIfAllDead()) {
            return;
        }
        // Nothing was committed in a session that never got ready.
        if (seen.isJournaled() && seen.isReady() && !journalSynced.getAsBoolean()) {
            return;
        }
        force.run();
        if (seen.replaceWith(region, seen.clean())) {
            force.run();
        }
    }
}
