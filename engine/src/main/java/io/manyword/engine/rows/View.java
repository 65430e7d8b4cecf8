package io.manyword.engine.rows;

import io.manyword.engine.views.RecordIndex;
import io.manyword.engine.views.SavedValues;
import io.manyword.engine.views.ViewBranch;
import io.manyword.engine.views.ViewPlace;
import io.manyword.engine.views.ViewState;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads rows as they were at one instant, for one thread at a time. It writes nothing to the store, and never starts again.
 *
 * <p>A row whose head is earlier than the instant is read at home. For any other it looks among the values that writers have
 * saved. They save before they change a row, so if there is no record after a value was read, that value is right too.
 *
 * <p>A view of which the writers know nothing is <em>unheard</em>. It lasts while the rows that it needs are unchanged.
 */
public final class View {
    /** What a view needs from whoever opened it. */
    public interface Host {
        /** The exception for a view that has failed. Unless the state names a failure, no writer was saving for it. */
        RuntimeException failure(ViewState state);

        /** For an unheard view: the place in which writers have since opened a view for it, if they have. */
        @Nullable
        ViewPlace lateAnswer();

        /** For an unheard view: whether all its objects still have their space. */
        boolean hasLostNothing();
    }

    private final Slots slots;
    private final Region region;
    private final RowReader reader;
    private final Moment moment;
    private final ScanHints hints;
    private final RecordIndex index;
    private @Nullable Host host;
    private @Nullable ViewPlace place;
    private @Nullable SavedValues saved;
    private long position;
    private long sample;
    private long era;
    private long epochWord;

    /** While the word at this place has this value, all is well: the view's state, or the era for an unheard view. */
    private long watchedPlace;

    private long watchedValue;

    public View(Slots slots, RecordIndex index) {
        this.slots = slots;
        this.index = index;
        region = slots.region;
        reader = new RowReader(slots);
        moment = new Moment(slots);
        hints = new ScanHints(slots, moment);
    }

    /** Begins to read the view of that id, whose instant is fixed. */
    public void begin(Host opener, ViewPlace open, long id) {
        host = opener;
        moment.readFrom(open);
        sample = open.fact(ViewPlace.SAMPLE);
        era = open.fact(ViewPlace.ERA);
        follow(open, id);
    }

    /** The instant is now, and the view samples the word at that offset. */
    public void beginUnheard(Host opener, long sampled) {
        host = opener;
        place = null;
        saved = null;
        watchedPlace = slots.heap.eras.locate();
        watchedValue = region.getVolatileAt(watchedPlace);
        do {
            sample = region.getVolatile(sampled);
            moment.readFrom(slots);
        } while (region.getVolatile(sampled) != sample);
        era = slots.heap.eras.now();
        position = -1;
    }

    /** For an unheard view of an opener that may write: learns its position. False if something has been committed since it began. */
    public boolean tryToFindPosition(SnapshotCut cut) {
        position = LogCollector.reserved(slots);
        // A commit under way may have its place in the journal already.
        cut.cutOffOperations();
        return isCurrent();
    }

    /** The journal's position at the instant. Negative while an unheard view has not learned it. */
    public long position() {
        return position;
    }

    /** What the sampled word held at the instant. */
    public long sample() {
        return sample;
    }

    /** Objects that were born later are not the view's to read. */
    public long era() {
        return era;
    }

    /** Whether nothing has been committed since the instant. */
    public boolean isCurrent() {
        return moment.lasts(slots);
    }

    /** Throws unless all that has been read so far is right. */
    public void checkIntact() {
        VarHandle.acquireFence();
        if (region.getVolatileAt(watchedPlace) != watchedValue) {
            examine();
        }
    }

    public void read(long row, int words, long[] target, int start) {
        readAt(row, RowFormat.locate(region, row, words), words, target, start);
    }

    /** As {@link #read}, for a row that has been located. */
    public void readAt(long row, long rowPlace, int words, long[] target, int start) {
        Region memory = region;
        if (!copyIfEarlier(memory, moment, rowPlace, words, target, start)
                || memory.getVolatileAt(watchedPlace) != watchedValue) {
            readWithCare(row, words, target, start);
        }
    }

    /**
     * Copies those of up to 64 consecutive rows that are unchanged since the instant, each to its own place in the target. It
     * returns a bit for each that it has copied, and never fails. The rows must be mapped.
     */
    public long readUnchanged(long firstRow, int rows, int words, long[] target, int start) {
        Region memory = region;
        Moment instant = moment;
        long rowBytes = RowFormat.bytes(words);
        long copied = 0;
        for (int i = 0; i < rows; i++) {
            long rowPlace = memory.relocate(firstRow + i * rowBytes);
            copied |= copyIfEarlier(memory, instant, rowPlace, words, target, start + i * words) ? 1L << i : 0;
        }
        if (saved != null) {
            hints.afterRun(saved, firstRow, rows, rowBytes, copied);
        }
        return memory.getVolatileAt(watchedPlace) == watchedValue ? copied : 0;
    }

    /** Reads a row that writers fill outside their commits, and save with {@link Preserver#preserveBlock}. */
    public void readBlock(long row, int words, long[] target, int start) {
        region.readPlain(row + RowFormat.HOME, target, start, words);
        if (!isBlockUnchanged(row)) {
            overlay(row + RowFormat.PIN, 1, words, target, start);
        }
    }

    /** Whether what was just read of such a row's values is right. */
    public boolean isBlockUnchanged(long row) {
        VarHandle.acquireFence();
        if (place == null && !moment.lasts(slots)) {
            adoptOrFail();
        }
        boolean unchanged = place == null || region.getVolatile(row + RowFormat.PIN) < epochWord;
        checkIntact();
        return unchanged;
    }

    /** Replaces, among values that were just read, those that are saved. They are saved as rows that lie one after another. */
    public void overlay(long firstRow, int rows, int words, long[] target, int start) {
        if (saved == null) {
            adoptOrFail();
        }
        SavedValues values = Objects.requireNonNull(saved);
        values.catchUp();
        for (int row = 0; row < rows; row++) {
            values.overlay(firstRow + (long) row * RowFormat.bytes(words), words, target, start + row * words);
        }
        checkIntact();
    }

    private static boolean copyIfEarlier(
            Region memory, Moment instant, long rowPlace, int words, long[] target, int start) {
        long head = memory.getVolatileAt(rowPlace);
        if (!instant.isEarlier(head)) {
            return false;
        }
        memory.readPlainAt(rowPlace + RowFormat.HOME, target, start, words);
        VarHandle.acquireFence();
        return memory.getVolatileAt(rowPlace) == head;
    }

    /** A row that writers keep changing is saved, so no load keeps this from ending. */
    private void readWithCare(long row, int words, long[] target, int start) {
        if (saved != null) {
            hints.beforeChangedRow(saved, row, RowFormat.bytes(words));
        }
        for (boolean done = false; !done; checkIntact()) {
            SavedValues values = saved;
            if (values == null) {
                done = readUnheard(row, words, target, start);
            } else if (values.overlay(row, words, target, start)) {
                done = true;
            } else {
                done = tryToRead(row, words, target, start);
                values.catchUp();
                done |= values.overlay(row, words, target, start);
            }
        }
    }

    private boolean readUnheard(long row, int words, long[] target, int start) {
        long head = region.getVolatile(row);
        boolean read = tryToRead(row, words, target, start);
        if (read && moment.isEarlier(head) && region.getVolatile(row) == head) {
            return true;
        }
        if (moment.lasts(slots)) {
            return read;
        }
        adoptOrFail();
        return false;
    }

    /** Once a view has failed, its rows' space may be used for anything, and that must not pass for damage. */
    private boolean tryToRead(long row, int words, long[] target, int start) {
        try {
            return reader.tryToRead(row, words, target, start);
        } catch (RuntimeException e) {
            checkIntact();
            throw e;
        }
    }

    private void examine() {
        long seen = region.getVolatileAt(watchedPlace);
        if (place != null) {
            boolean isThisView = ViewState.id(seen) == ViewState.id(watchedValue);
            throw host().failure(isThisView ? ViewState.of(seen) : ViewState.FREE);
        }
        if (!tryToAdopt()) {
            if (!host().hasLostNothing()) {
                throw failureOfUnheard();
            }
            watchedValue = seen;
        }
    }

    private void adoptOrFail() {
        if (!tryToAdopt()) {
            throw failureOfUnheard();
        }
    }

    /** Writers may have answered, and then given up. */
    private RuntimeException failureOfUnheard() {
        ViewPlace answer = host().lateAnswer();
        return host().failure(answer == null ? ViewState.FREE : ViewState.of(answer.state()));
    }

    /** A view that writers opened before their next commit has the same rows as this one. */
    private boolean tryToAdopt() {
        ViewPlace answer = host().lateAnswer();
        if (answer == null) {
            return false;
        }
        long state = answer.state();
        Moment theirs = new Moment(slots);
        theirs.readFrom(answer);
        if (ViewState.of(state) != ViewState.OPEN || !moment.isSameAs(theirs) || !host().hasLostNothing()) {
            return false;
        }
        region.reached(ViewBranch.ADOPTED);
        follow(answer, ViewState.id(state));
        return true;
    }

    private void follow(ViewPlace open, long id) {
        position = open.fact(ViewPlace.POSITION);
        epochWord = open.fact(ViewPlace.EPOCH);
        watchedPlace = region.locate(open.stateOffset(), Long.BYTES);
        watchedValue = ViewState.OPEN.word(id);
        saved = new SavedValues(open, id, index);
        place = open;
    }

    private Host host() {
        return Objects.requireNonNull(host);
    }
}
