package io.manyword.storage.views;

import io.manyword.engine.rows.View;
import io.manyword.engine.views.ViewPlace;
import io.manyword.engine.views.ViewState;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.storage.catalog.Successions;
import io.manyword.storage.errors.StorageException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A view with the objects that the store had at its instant. Writers save rows for it until it is closed. */
public final class OpenView implements View.Host, AutoCloseable {
    final long capBytes;
    private final Views views;
    private final View view;
    private @Nullable Census census;
    private @Nullable Request request;
    private @Nullable OutOfSpaceException noRoomToAnnounce;
    private @Nullable Runnable ending = () -> {};

    OpenView(Views views, View view, long capBytes) {
        this.views = views;
        this.view = view;
        this.capBytes = capBytes;
    }

    /** Not after {@link #close}, when the object goes to another view. */
    public View view() {
        return view;
    }

    public Census census() {
        return Objects.requireNonNull(census);
    }

    @Override
    public RuntimeException failure(ViewState state) {
        String fact = "A view of " + views.store + " has failed, and the writers go on. ";
        if (state == ViewState.NO_ROOM || noRoomToAnnounce != null) {
            return new OutOfSpaceException(
                    fact
                            + "A writer could not grow the file to save a row's old value: the disk is full, or the writer has"
                            + " reached a limit on files or its quota. Free some space beside the store, and try again.",
                    noRoomToAnnounce);
        }
        String cause;
        if (state == ViewState.OVER_CAP) {
            cause = "The old values of the rows that they have changed since it began take more than "
                    + (request == null
                            ? capBytes + " bytes. Make the view shorter, or raise StoreOptions.maxViewBytes."
                            : "their cap. Make the view shorter, or raise StoreOptions.maxViewBytes in the processes that"
                                    + " write.");
        } else {
            cause = "The store has changed, and no writer was saving old values for this view. A read-only opener needs"
                    + " permission to read the store's lock file, and writers of this release that are not paused when the"
                    + " view begins. That file must not be replaced meanwhile. Run the view again, or open the store for"
                    + " writing.";
        }
        return new StorageException(StorageException.Reason.VIEW_FAILED, fact + cause);
    }

    @Override
    public @Nullable ViewPlace lateAnswer() {
        return request == null ? null : request.answer();
    }

    @Override
    public boolean hasLostNothing() {
        return census().hasLostNothing();
    }

    @Override
    public void close() {
        Runnable end = ending;
        ending = null;
        if (end != null) {
            end.run();
            views.giveBack(view);
        }
    }

    void onClose(Runnable end) {
        ending = end;
    }

    void blame(OutOfSpaceException noRoom) {
        noRoomToAnnounce = noRoom;
    }

    void expect(Request asked) {
        request = asked;
    }

    void takeCensus(Census earlier) {
        census = new Census(views.contents.catalog, earlier, Successions.countIn(view.sample()), view.era());
    }
}
