package io.manyword.storage.feed;

import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Lineage.Role;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** The names that objects had at the positions that one feed has reached. */
final class NamesInOrder {
    private final Catalog catalog;

    /** By a succession's id: where the feed first met its switch. */
    private final Map<Integer, Long> met = new HashMap<>();

    private long firstPosition = Long.MAX_VALUE;

    NamesInOrder(Catalog catalog) {
        this.catalog = catalog;
    }

    void reach(long position) {
        firstPosition = Math.min(firstPosition, position);
    }

    /** False if the record at that position only repeats an earlier one. */
    boolean meet(Catalog.Entry succession, long position) {
        return met.merge(succession.id(), position, Math::min) == position;
    }

    /** Whether the feed has met that switch, or began after it. */
    boolean hasPassed(Catalog.Entry succession) {
        return met.containsKey(succession.id())
                || (firstPosition != Long.MAX_VALUE && catalog.successions.position(succession) < firstPosition);
    }

    /** The entry under the name that it had before the record at that position. */
    Catalog.Entry named(Catalog.Entry entry, long position) {
        for (Catalog.Entry succession : catalog.successionsOf(entry)) {
            if (isRenameBefore(succession, position)) {
                return entry.with(succession.definition());
            }
        }
        return entry;
    }

    /** Whether the object has had one of these names by then. */
    boolean hasHadAny(Set<String> names, Catalog.Entry entry, long position) {
        for (Catalog.Entry held = entry; ; held = catalog.subjectOf(held)) {
            if (names.contains(held.definition().name())
                    || catalog.successionsOf(held).stream()
                            .anyMatch(next -> isRenameBefore(next, position)
                                    && names.contains(next.definition().name()))) {
                return true;
            }
            if (!held.role().replaces()
                    || held.definition().lineage().firstName().isEmpty()) {
                return false;
            }
        }
    }

    private boolean isRenameBefore(Catalog.Entry succession, long position) {
        Long place = met.get(succession.id());
        return succession.role() == Role.RENAMES
                && (place != null ? place < position : catalog.successions.position(succession) < firstPosition);
    }
}
