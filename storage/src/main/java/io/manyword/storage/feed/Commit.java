package io.manyword.storage.feed;

import io.manyword.engine.rows.ScratchWords;
import io.manyword.engine.values.RecordedUnits;
import io.manyword.engine.values.Units;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.RowChange;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a feed shows of one journal record. It is filled again and again, and keeps its room. */
public final class Commit {
    /** A change, and the object that it was made to. */
    public static final class Item extends RowChange {
        private Catalog.@Nullable Entry object;

        public Catalog.Entry object() {
            return Objects.requireNonNull(object);
        }
    }

    final RecordedUnits units = new RecordedUnits();

    /** Of the place after the record. */
    public final Origin origin = new Origin();

    /** Kept apart because they are shown first: a key that was removed and added again must end up present. */
    private final List<Item> removals = new ArrayList<>();

    private final List<Item> others = new ArrayList<>();
    private int removalCount;
    private int otherCount;
    private Item next = new Item();
    private final ScratchWords words = new ScratchWords();
    private long start;
    private long end;

    public int size() {
        return removalCount + otherCount;
    }

    public Item get(int index) {
        return index < removalCount ? removals.get(index) : others.get(index - removalCount);
    }

    /** The record's body, which the changes point into. */
    public long[] words() {
        return words.words();
    }

    /** The long values that the commit gave that object. It is good until the next call. */
    public Units unitsOf(Catalog.Entry object) {
        return units.of(object.id(), words());
    }

    /** The record's position. */
    public long start() {
        return start;
    }

    /** The position after the record. */
    public long end() {
        return end;
    }

    void clear() {
        words.release();
        removalCount = 0;
        otherCount = 0;
        units.clear();
    }

    /** The change to fill before {@link #add}. */
    RowChange next() {
        return next;
    }

    void add(Catalog.Entry object) {
        next.object = object;
        boolean removal = next.effect() == RowChange.Effect.REMOVED;
        List<Item> items = removal ? removals : others;
        int index = removal ? removalCount++ : otherCount++;
        if (index == items.size()) {
            items.add(new Item());
        }
        next = items.set(index, next);
    }

    /** Takes a copy of the record, which then outlasts the tail's next step. */
    void keep(RecordTail record) {
        System.arraycopy(record.body(), 0, words.get(record.count()), 0, record.count());
        start = record.start();
        end = record.end();
    }
}
