package io.manyword.sim;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** An array that gets its space a page at a time. Every step looks into one, and a hash map took a fifth of a run. */
final class SparseArray<T> {
    private static final int PAGE = 256;

    private final List<List<T>> pages = new ArrayList<>();

    /** The element, or null. */
    T get(long index) {
        List<T> page = index / PAGE < pages.size() ? pages.get((int) (index / PAGE)) : null;
        return page == null ? null : page.get((int) (index % PAGE));
    }

    void set(long index, T element) {
        int number = Math.toIntExact(index / PAGE);
        while (pages.size() <= number) {
            pages.add(null);
        }
        if (pages.get(number) == null) {
            pages.set(number, new ArrayList<>(Collections.nCopies(PAGE, null)));
        }
        pages.get(number).set((int) (index % PAGE), element);
    }
}
