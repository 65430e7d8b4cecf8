package io.manyword.storage.feed;

import io.manyword.engine.rows.HeapShare;
import io.manyword.engine.rows.ScratchWords;
import io.manyword.engine.values.RecordedUnits;
import io.manyword.engine.values.Units;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.RowChange;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a feed shows of one journal record. It is filled again and again, and keeps its room up to a size. */
public final class Commit {
    /** A change, and the object that it was made to. */
    public static final class Item extends RowChange {
        private Catalog.@Nullable Entry object;

        public Catalog.Entry object() {
            return Objects.requireNonNull(object);
        }
    }

    /** The arrays double when they are full, so this is enough for the rows that a client keeps objects for. */
    private static final int KEPT_ITEMS = 2 * HeapShare.KEPT_ROWS;

    final RecordedUnits units = new RecordedUnits();

    /** Of the place after the record. */
    public final Origin origin = new Origin();

    /** Kept apart because they are shown first: a key that was removed and added again must end up present. */
    private Item[] removals = {new Item()};

    private Item[] others = {new Item()};
    private int removalCount;
    private int otherCount;
    private final ScratchWords words = new ScratchWords();
    private long start;
    private long end;

    public int size() {
        return removalCount + otherCount;
    }

    public Item get(int index) {
        return index < removalCount ? removals[index] : others[index - removalCount];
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

    /** Empties it, and lets go of the room that a large commit took. */
    public void clear() {
        words.release();
        if (Math.max(removals.length, others.length) > KEPT_ITEMS) {
            removals = Arrays.copyOf(removals, Math.min(removals.length, KEPT_ITEMS));
            others = Arrays.copyOf(others, Math.min(others.length, KEPT_ITEMS));
        }
        removalCount = 0;
        otherCount = 0;
        units.clear();
    }

    /** The change to fill before {@link #add}. */
    RowChange next() {
        return others[otherCount];
    }

    void add(Catalog.Entry object) {
        Item item = others[otherCount];
        item.object = object;
        if (item.effect() == RowChange.Effect.REMOVED) {
            others[otherCount] = removals[removalCount];
            removals[removalCount++] = item;
        } else {
            otherCount++;
        }
        if (removalCount == removals.length) {
            removals = doubled(removals);
        } else if (otherCount == others.length) {
            others = doubled(others);
        }
    }

    private static Item[] doubled(Item[] items) {
        Item[] more = new Item[2 * items.length];
        Arrays.setAll(more, index -> index < items.length ? items[index] : new Item());
        return more;
    }

    /** Takes a copy of the record, which then outlasts the tail's next step. */
    void keep(RecordTail record) {
        System.arraycopy(record.body(), 0, words.get(record.count()), 0, record.count());
        start = record.start();
        end = record.end();
    }
}
