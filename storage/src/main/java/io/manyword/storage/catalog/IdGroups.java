package io.manyword.storage.catalog;

import java.util.Collections;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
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

    NavigableSet<Integer> newestFirst(K key) {
        return groups.getOrDefault(key, Collections.emptyNavigableSet());
    }

    /** -1 if the group is empty. */
    int newest(K key) {
        NavigableSet<Integer> ids = newestFirst(key);
        return ids.isEmpty() ? -1 : ids.first();
    }

    /** A group is replaced, never changed, so readers need no care. One that is empty goes. */
    private void change(K key, Consumer<NavigableSet<Integer>> change) {
        groups.compute(key, (unused, before) -> {
            NavigableSet<Integer> ids =
                    before == null ? new TreeSet<>(Collections.reverseOrder()) : new TreeSet<>(before);
            change.accept(ids);
            return ids.isEmpty() ? null : ids;
        });
    }
}
