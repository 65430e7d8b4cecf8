package io.manyword.storage.catalog;

import java.util.Collections;
import java.util.Map;
import java.util.NavigableSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;

/** The ids of catalog entries, grouped by something that they share. Any thread may add any of them, in any order. */
final class IdGroups<K> {
    private final Map<K, NavigableSet<Integer>> groups = new ConcurrentHashMap<>();

    void add(K key, int id) {
        groups.computeIfAbsent(key, unused -> new ConcurrentSkipListSet<>(Collections.reverseOrder()))
                .add(id);
    }

    NavigableSet<Integer> newestFirst(K key) {
        return groups.getOrDefault(key, Collections.emptyNavigableSet());
    }

    /** -1 if the group is empty. */
    int newest(K key) {
        NavigableSet<Integer> ids = newestFirst(key);
        return ids.isEmpty() ? -1 : ids.first();
    }
}
