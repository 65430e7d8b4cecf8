package io.manyword.storage.catalog;

import java.util.Collections;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Consumer;

/** The ids of catalog entries, grouped by something that they share. Any thread may add any of them, in any order. */
final class IdGroups<K> {
    private final Map<K, NavigableSet<Integer>> groups = new ConcurrentHashMap<>();

    void add(K key, int id) {
        change(key, ids -> ids.add(id));
    }

    void remove(K key, int id) {
        change(key, ids -> ids.remove(id));
    }

    /** A copy, since another thread may empty the group. */
    NavigableSet<Integer> newestFirst(K key) {
        return new TreeSet<>(group(key));
    }

    private NavigableSet<Integer> group(K key) {
        return groups.getOrDefault(key, Collections.emptyNavigableSet());
    }

    /** -1 if the group is empty. */
    int newest(K key) {
        return group(key).stream().findFirst().orElse(-1);
    }

    /** A group that is empty goes. */
    private void change(K key, Consumer<NavigableSet<Integer>> change) {
        groups.compute(key, (unused, before) -> {
            NavigableSet<Integer> ids =
                    before == null ? new ConcurrentSkipListSet<>(Collections.reverseOrder()) : before;
            change.accept(ids);
            return ids.isEmpty() ? null : ids;
        });
    }
}
