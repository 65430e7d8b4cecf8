package io.manyword.storage.views;

import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Lineage;
import java.util.BitSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which entries of a store's catalog had data after so many switches, from one pass through it. */
public final class Census {
    private final Catalog catalog;
    private final BitSet alive;
    private final int count;
    private final long switches;

    /**
     * Counts the entries that were born by that era.
     *
     * @param earlier spares it a look at the entries that were gone by then
     */
    Census(Catalog catalog, @Nullable Census earlier, long switches, long era) {
        this.catalog = catalog;
        this.switches = switches;
        count = catalog.count();
        alive = earlier == null ? new BitSet() : (BitSet) earlier.alive.clone();
        alive.set(earlier == null ? 0 : earlier.count, count);
        for (int id = alive.nextSetBit(0); id >= 0; id = alive.nextSetBit(id + 1)) {
            Catalog.Entry entry = catalog.entry(id);
            alive.set(id, !isGone(entry) && catalog.lives.birth(entry.place()) <= era);
        }
    }

    /** How many entries had been published, dropped ones included. */
    public int count() {
        return count;
    }

    /** How many successions had taken effect. */
    public long switches() {
        return switches;
    }

    /** A successor that had yet to take effect counts too. */
    public boolean has(int id) {
        return alive.get(id);
    }

    /** Whether the entry was where users had its object. */
    public boolean holds(Catalog.Entry entry) {
        return has(entry.id()) && catalog.since(entry) <= switches;
    }

    /** The parts that the entry had, such as its indexes. */
    public Stream<Catalog.Entry> partsOf(Catalog.Entry owner) {
        return alive.stream()
                .mapToObj(catalog::entry)
                .filter(entry -> entry.role() == Lineage.Role.PART && entry.subject() == owner.id());
    }

    /** Whether nothing was created, dropped or switched between the two. */
    public boolean isSameAs(Census other) {
        return count == other.count && switches == other.switches && alive.equals(other.alive);
    }

    boolean hasAllOf(Census earlier) {
        return earlier.alive.stream().allMatch(alive::get);
    }

    boolean hasLostNothing() {
        return alive.stream()
                .mapToObj(catalog::entry)
                .noneMatch(entry -> catalog.isDropped(entry) && !catalog.isPending(entry));
    }

    private boolean isGone(Catalog.Entry entry) {
        if (!catalog.isDropped(entry)) {
            return false;
        }
        Catalog.Entry marker = catalog.markerOf(entry.role() == Lineage.Role.PART ? catalog.subjectOf(entry) : entry);
        return marker == null
                || catalog.isPending(entry)
                || catalog.isMarkedDropped(entry)
                || catalog.since(marker) <= switches;
    }
}
