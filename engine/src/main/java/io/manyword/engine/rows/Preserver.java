package io.manyword.engine.rows;

import io.manyword.engine.views.Saver;
import io.manyword.engine.views.ViewPlace;
import io.manyword.engine.views.ViewState;
import io.manyword.engine.views.ViewTable;
import io.manyword.memory.Region;
import java.util.Arrays;
import org.agrona.collections.LongHashSet;
import org.jspecify.annotations.Nullable;

/**
 * One writer's duty to the open views: to save each row before its first change since their instant.
 *
 * <p>A row's version nearly always tells whether that is needed. One from before the instant is saved, and one that a later
 * operation made was saved by then. Any other is saved with a stamp, since its value may or may not have changed.
 *
 * <p>Records go by offset, and an object that is born and dropped during a view leaves its offsets to others. That is harmless
 * for rows, since the first record of each says zeros. A block's record has values, so it goes by the offset of its pin, at
 * which no row or part of a row starts.
 */
public final class Preserver {
    /** Reads the present value of whatever has an offset. */
    @FunctionalInterface
    public interface Reader {
        void read(long offset, int words, long[] target);
    }

    /** Forgetting a row costs only the room of another record. */
    private static final int REMEMBERED_ROWS = 1 << 14;

    /** What it owes the views of one place. */
    private static final class Duty {
        final ViewPlace place;
        final Saver saver;
        final Moment moment;

        /** Rows that are saved though their versions do not show it. */
        final LongHashSet remembered = new LongHashSet();

        long id;
        long epochWord;
        boolean forCopy;

        Duty(Slots slots, ViewPlace place, int slot) {
            this.place = place;
            saver = new Saver(place, slot);
            moment = new Moment(slots);
        }

        boolean remembers(long offset, int words) {
            return !remembered.isEmpty() && remembered.contains(keyOf(offset, words));
        }

        /** Only for what is published. */
        void remember(long offset, int words, int room) {
            if (remembered.size() > REMEMBERED_ROWS + 2 * room) {
                remembered.clear();
            }
            remembered.add(keyOf(offset, words));
        }

        /** A longer row may come to lie at the same offset, and needs records for its further parts. */
        private static long keyOf(long offset, int words) {
            return (offset << Short.SIZE) | words;
        }
    }

    private final Slots slots;
    private final Region region;
    private final int slot;
    private final long epochPlace;
    private final SnapshotCut cut;
    private final RowReader reader;
    private final @Nullable Duty[] byPlace = new Duty[ViewTable.PLACES];
    private Duty[] duties = new Duty[0];
    private Runnable blockSaver = () -> {};
    private int dutyCount;
    private long epochWord = -1;
    private long[] value = new long[0];

    Preserver(Slots slots, int slot, SnapshotCut cut, RowReader reader) {
        this.slots = slots;
        this.slot = slot;
        this.cut = cut;
        this.reader = reader;
        region = slots.region;
        epochPlace = region.locate(slots.epochOffset, Long.BYTES);
    }

    /** Catches up with views that have begun or ended. Returns the epoch word for which it will now save rows. */
    public long refresh() {
        long current = region.getVolatileAt(epochPlace);
        if (current != epochWord || !areAllWanted()) {
            epochWord = -1;
            findDuties();
            epochWord = current;
        }
        return current;
    }

    long knownEpoch() {
        return Slots.epochOf(epochWord);
    }

    public boolean isOnDuty() {
        return dutyCount > 0;
    }

    /** For a word that is not in a row, which only a copy of the whole store reads. */
    public void preserveForCopies(long offset, int words, Reader source) {
        for (int i = 0; i < dutyCount; i++) {
            Duty duty = duties[i];
            if (duty.forCopy && !duty.remembers(offset, words)) {
                source.read(offset, words, roomFor(words));
                duty.saver.save(offset, duty.saver.takeStamp(), value, words);
                duty.saver.publish();
                duty.remember(offset, words, 0);
                region.reached(RowBranch.PRESERVED);
            }
        }
    }

    /** That runs inside each commit that is on duty, and calls {@link #preserveBlock}. Any sooner, it could miss a view. */
    public void saveBlocksWith(Runnable saver) {
        blockSaver = saver;
    }

    /**
     * For a row that writers fill outside their commits, before a commit that lets them fill part of it again. Its head tells
     * nothing, so its pin holds the latest epoch word for whose views it is saved.
     */
    public void preserveBlock(long row, int words) {
        long savedFor = region.getVolatile(row + RowFormat.PIN);
        for (int i = 0; i < dutyCount; i++) {
            Duty duty = duties[i];
            if (savedFor < duty.epochWord) {
                region.readPlain(row + RowFormat.HOME, roomFor(words), 0, words);
                duty.saver.save(row + RowFormat.PIN, duty.saver.takeStamp(), value, words);
                duty.saver.publish();
            }
        }
        while (savedFor < epochWord && !region.compareAndSet(row + RowFormat.PIN, savedFor, epochWord)) {
            savedFor = region.getVolatile(row + RowFormat.PIN);
        }
    }

    /** Saves the written rows. False if one has changed since it was read, so that the commit would fail. */
    boolean preserveRows(RowSet set) {
        for (int i = 0; i < dutyCount; i++) {
            Duty duty = duties[i];
            for (OpenRow row = set.first, end = set.end(); row != end; row = set.after(row)) {
                if (row.isWritten() && !preserve(duty, row, set)) {
                    remember(duty, set, row);
                    return false;
                }
            }
            duty.saver.publish();
        }
        blockSaver.run();
        return true;
    }

    /** After a commit has failed whose rows were all saved. Their versions are the old ones still. */
    void rememberRows(RowSet set) {
        for (int i = 0; i < dutyCount; i++) {
            remember(duties[i], set, set.end());
        }
    }

    private boolean preserve(Duty duty, OpenRow row, RowSet set) {
        if (duty.moment.isSaved(row.version, reader) || duty.remembers(row.offset, row.words)) {
            return true;
        }
        if (!reader.readVersion(row, roomFor(row.words), 0)) {
            return false;
        }
        region.reached(RowBranch.PRESERVED);
        if (duty.moment.isEarlier(row.version)) {
            duty.saver.save(row.offset, Saver.NO_STAMP, value, row.words);
        } else {
            region.reached(RowBranch.PRESERVED_WITH_STAMP);
            duty.saver.save(row.offset, duty.saver.takeStamp(), value, row.words);
            duty.saver.publish();
            duty.remember(row.offset, row.words, set.writtenCount());
        }
        return true;
    }

    private void remember(Duty duty, RowSet set, OpenRow end) {
        duty.saver.publish();
        for (OpenRow row = set.first; row != end; row = row.next) {
            if (row.isWritten() && duty.moment.isEarlier(row.version)) {
                duty.remember(row.offset, row.words, set.writtenCount());
            }
        }
    }

    private long[] roomFor(int words) {
        if (value.length < words) {
            value = new long[words];
        }
        return value;
    }

    private boolean areAllWanted() {
        for (int i = 0; i < dutyCount; i++) {
            if (!duties[i].saver.isWanted()) {
                return false;
            }
        }
        return true;
    }

    private void findDuties() {
        dutyCount = 0;
        ViewTable views = slots.views;
        for (int number = views.nextInUse(0); number < ViewTable.PLACES; number = views.nextInUse(number + 1)) {
            Duty known = byPlace[number];
            Duty duty = known != null ? known : new Duty(slots, views.place(number), slot);
            byPlace[number] = duty;
            long state = cut.settle(duty.place);
            if (ViewState.of(state) == ViewState.OPEN) {
                take(duty, ViewState.id(state));
            }
        }
    }

    /** If the view ends meanwhile, what is read here is another's, and nobody reads what is saved. */
    private void take(Duty duty, long id) {
        if (duty.id != id) {
            duty.moment.readFrom(duty.place);
            duty.epochWord = duty.place.fact(ViewPlace.EPOCH);
            duty.forCopy = duty.place.isForCopy();
            duty.remembered.clear();
            duty.saver.begin(id);
            duty.id = id;
        }
        if (dutyCount == duties.length) {
            duties = Arrays.copyOf(duties, dutyCount + 1);
        }
        duties[dutyCount++] = duty;
    }
}
