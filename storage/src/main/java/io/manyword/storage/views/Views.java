package io.manyword.storage.views;

import io.manyword.engine.heap.Eras;
import io.manyword.engine.rows.SnapshotCut;
import io.manyword.engine.rows.Tactics;
import io.manyword.engine.rows.View;
import io.manyword.engine.views.RecordIndex;
import io.manyword.engine.views.ViewBranch;
import io.manyword.engine.views.ViewPlace;
import io.manyword.engine.views.ViewState;
import io.manyword.engine.views.ViewTable;
import io.manyword.memory.Liveness;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.file.Geometry;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** One opener's way to views. Any thread may use it, while the store is kept open. A view needs no client slot. */
public final class Views {
    /** What a view is for. */
    public enum Purpose {
        /** A user's function. */
        READING,
        /** A snapshot, which also copies objects that are not made of rows, and has room for the whole store to change. */
        COPY,
        /** A checkpoint can do without its view, and without what is dropped meanwhile, so it makes the store grow only a little. */
        CHECKPOINT
    }

    /**
     * How an opener's views behave.
     *
     * @param locks null for a read-only opener
     * @param capBytes the most that writers save for one view
     */
    public record Rules(ViewSite site, @Nullable Liveness locks, int session, Tactics tactics, long capBytes) {}

    static final int FIRST_LOCK = 3 << 16;

    /** In pauses: how long a view lets a starving commit go first. */
    private static final int COURTESY = 1_000;

    /** In pauses: how long a reader waits for one place, for writers that commit nothing, and for any writers. */
    private static final int PATIENCE_WITH_PLACE = 250;

    private static final int PATIENCE_WITH_QUIET = 2_000;
    private static final int PATIENCE = 10_000;

    private static final int OPENINGS = 16;
    private static final int CHECKPOINT_SHARE = 64;

    /** A disk with less room than this, or than a few times the store's size, may need it all for a checkpoint's file. */
    private static final long AMPLE_BYTES = 64 << 20;

    private static final int AMPLE_STORES = 4;

    final String store;
    final StoreContents contents;
    private final ViewTable table;
    private final Rules rules;
    private final AtomicReference<@Nullable View> spare = new AtomicReference<>();

    /** Whatever it lacks is gone for good. */
    private volatile @Nullable Census latest;

    public Views(String store, StoreContents contents, Rules rules) {
        this.store = store;
        this.contents = contents;
        this.rules = rules;
        table = contents.slots.views;
    }

    /** A view whose instant lies within this call. */
    public OpenView open(Purpose purpose) {
        for (int opening = 1; ; opening++) {
            Census before = census();
            OpenView opened = new OpenView(this, takeReader(), capFor(purpose));
            boolean fit = false;
            try {
                if (rules.locks() == null) {
                    ask(opened);
                } else {
                    announceIfThereIsRoom(opened, purpose);
                }
                opened.takeCensus(before);
                // With a drop so near the instant, nobody can tell on which side of it the object belongs.
                fit = purpose != Purpose.READING
                        || opened.census().switches() != before.switches()
                        || opened.census().hasAllOf(before)
                        || opening == OPENINGS;
            } finally {
                if (!fit) {
                    opened.close();
                }
            }
            if (fit) {
                return opened;
            }
        }
    }

    /** Whether the disk has room for a view that its opener could do without. */
    public boolean hasRoomToSpare() {
        return rules.site().freeBytes() >= Math.max(AMPLE_BYTES, AMPLE_STORES * contents.heap.top());
    }

    /** Which entries have data now. */
    public Census census() {
        Catalog catalog = contents.catalog;
        Census now = new Census(catalog, latest, catalog.successions.count(), Eras.LAST);
        latest = now;
        return now;
    }

    /**
     * For an opener that may write, several times a second: ends the views of the dead, and opens those that readers ask for.
     *
     * @return whether any reader has a view, or asks for one
     */
    public boolean tend() {
        endAbandoned();
        boolean asked = false;
        Liveness locks = Objects.requireNonNull(rules.locks());
        for (int first = ViewTable.OWN_PLACES; first < ViewTable.PLACES; first += Request.BANK_PLACES) {
            if (locks.isShared(Request.lockOf(first), Request.BANK_PLACES)) {
                asked = true;
                for (int place = first; place < first + Request.BANK_PLACES; place++) {
                    if (isFree(place) && locks.isShared(Request.lockOf(place), 1)) {
                        answer(place);
                    }
                }
            }
        }
        return asked;
    }

    /** Writers would go on saving for them. */
    public void endAbandoned() {
        Liveness locks = Objects.requireNonNull(rules.locks());
        for (int place = table.nextInUse(0); place < ViewTable.PLACES; place = table.nextInUse(place + 1)) {
            ClientTable holders = holders();
            if (holders.tryToClaim(place)) {
                try {
                    if (place < ViewTable.OWN_PLACES || !locks.isShared(Request.lockOf(place), 1)) {
                        contents.region.reached(ViewBranch.ENDED_ABANDONED);
                        table.end(place);
                    }
                } finally {
                    holders.release(place);
                }
            }
        }
    }

    /** Waits for a moment. */
    public void pause() {
        rules.site().pause();
    }

    void giveBack(View reader) {
        spare.set(reader);
    }

    private View takeReader() {
        View kept = spare.getAndSet(null);
        return kept != null ? kept : new View(contents.slots, new RecordIndex(rules.site()::scratch));
    }

    private long capFor(Purpose purpose) {
        return switch (purpose) {
            case READING -> rules.capBytes();
            case COPY -> Math.max(rules.capBytes(), 2 * contents.heap.top());
            case CHECKPOINT -> Math.min(rules.capBytes(), contents.heap.top() / CHECKPOINT_SHARE);
        };
    }

    /** A store on a full disk can still be read, and copied to another, while what is needed of it does not change. */
    private void announceIfThereIsRoom(OpenView opened, Purpose purpose) {
        try {
            announce(opened, purpose);
        } catch (OutOfSpaceException noRoom) {
            opened.blame(noRoom);
            opened.view().beginUnheard(opened, Geometry.SWITCHES);
            if (purpose != Purpose.READING
                    && !opened.view().tryToFindPosition(new SnapshotCut(contents.slots, rules.tactics()))) {
                throw noRoom;
            }
        }
    }

    private void announce(OpenView opened, Purpose purpose) {
        ClientTable holders = holders();
        int number = claim(holders);
        opened.onClose(() -> {
            try {
                table.end(number);
            } finally {
                holders.release(number);
            }
        });
        SnapshotCut cut = new SnapshotCut(contents.slots, rules.tactics());
        // A checkpoint may be made by the very commit that pleads.
        if (purpose != Purpose.CHECKPOINT) {
            cut.giveWay(rules.site()::pause, COURTESY);
        }
        // A dead holder may have left its view, and nobody must take the new one's facts for that one's.
        table.end(number);
        ViewPlace place = table.prepare(number);
        long id = place.announce(
                opened.capBytes, purpose == Purpose.COPY, purpose != Purpose.CHECKPOINT, Geometry.SWITCHES);
        cut.settle(place);
        opened.view().begin(opened, place, id);
    }

    /** The lowest, so that as few places as possible keep room. */
    private int claim(ClientTable holders) {
        for (int place = 0; place < ViewTable.OWN_PLACES; place++) {
            if (holders.tryToClaim(place)) {
                return place;
            }
        }
        throw tooMany(ViewTable.OWN_PLACES + " views, snapshots and checkpoints");
    }

    /** It holds the place only while it opens the view. If it dies half-way, the reader asks again. */
    private void answer(int number) {
        ClientTable holders = holders();
        if (holders.tryToClaim(number)) {
            try {
                if (isFree(number)) {
                    SnapshotCut cut = new SnapshotCut(contents.slots, rules.tactics());
                    cut.giveWay(rules.site()::pause, COURTESY);
                    ViewPlace place = table.prepare(number);
                    place.announce(rules.capBytes(), false, true, Geometry.SWITCHES);
                    cut.settle(place);
                }
            } finally {
                holders.release(number);
            }
        }
    }

    /** Without an answer the view is unheard, and keeps its request for a writer that comes or wakes later. */
    private void ask(OpenView opened) {
        View view = opened.view();
        Liveness locks = rules.site().openLocks();
        if (locks == null) {
            view.beginUnheard(opened, Geometry.SWITCHES);
            return;
        }
        Request request = new Request(table, locks);
        opened.onClose(request::close);
        opened.expect(request);
        awaitAnswer(opened, request);
        // In this order, since a writer that comes just now may answer and commit before the unheard instant.
        view.beginUnheard(opened, Geometry.SWITCHES);
        ViewPlace answer = request.answer();
        if (answer != null) {
            view.begin(opened, answer, ViewState.id(answer.state()));
        }
    }

    /** Returns once there is an answer, or none can be expected soon. */
    private void awaitAnswer(OpenView opened, Request request) {
        View view = opened.view();
        boolean placed = false;
        int quiet = 0;
        for (int waited = 0; request.answer() == null && quiet < PATIENCE_WITH_QUIET; waited++) {
            if (waited == PATIENCE) {
                if (!placed) {
                    throw tooMany(ViewTable.PLACES - ViewTable.OWN_PLACES + " views of read-only openers");
                }
                return;
            }
            boolean isDue = waited % PATIENCE_WITH_PLACE == 0;
            if (isDue || !placed) {
                placed = request.renew(waited / PATIENCE_WITH_PLACE % Request.BANKS);
            }
            if (isDue && !rules.site().hasListeningWriter()) {
                return;
            }
            quiet = waited > 0 && view.isCurrent() ? quiet + 1 : 0;
            if (quiet == 0) {
                view.beginUnheard(opened, Geometry.SWITCHES);
            }
            rules.site().pause();
        }
    }

    private boolean isFree(int place) {
        return ViewState.of(table.state(place)) == ViewState.FREE;
    }

    private ClientTable holders() {
        return new ClientTable(
                contents.region,
                table.holders(),
                ViewTable.PLACES,
                rules.session(),
                Objects.requireNonNull(rules.locks()),
                FIRST_LOCK);
    }

    private StorageException tooMany(String what) {
        return new StorageException(
                StorageException.Reason.VIEW_FAILED,
                store + " can have " + what + " open at once, and has that many. Try again when one has ended.");
    }
}
