package io.manyword.storage.feed;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** What a reader keeps for each object. The first ids, which are all that most stores have, need no hashing. */
public final class ById<T> {
    private static final int LISTED_IDS = 256;

    private final List<@Nullable T> listed = new ArrayList<>(Collections.<@Nullable T>nCopies(LISTED_IDS, null));
    private final Int2ObjectHashMap<T> hashed = new Int2ObjectHashMap<>();

    public @Nullable T get(int id) {
        return isListed(id) ? listed.get(id) : hashed.get(id);
    }

    public void put(int id, T value) {
        if (isListed(id)) {
            listed.set(id, value);
        } else {
            hashed.put(id, value);
        }
    }

    void remove(int id) {
        if (isListed(id)) {
            listed.set(id, null);
        } else {
            hashed.remove(id);
        }
    }

    void clear() {
        Collections.fill(listed, null);
        hashed.clear();
    }

    private static boolean isListed(int id) {
        return id >= 0 && id < LISTED_IDS;
    }
}
