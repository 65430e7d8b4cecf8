package io.manyword.sim;

import java.util.Arrays;

/** An array that gets its space a page at a time. Every step looks into one, and a hash map took a fifth of a run. */
final class SparseArray<T> {
    private static final int PAGE_BITS = 8;
    private static final int PAGE = 1 << PAGE_BITS;

    private Object[][] pages = new Object[16][];

    /** The element, or null. */
    @SuppressWarnings("unchecked")
    T get(long index) {
        long number = index >> PAGE_BITS;
        Object[] page = number < pages.length ? pages[(int) number] : null;
        return page == null ? null : (T) page[(int) index & (PAGE - 1)];
    }

    void set(long index, T element) {
        int number = Math.toIntExact(index >> PAGE_BITS);
        if (number >= pages.length) {
            pages = Arrays.copyOf(pages, 2 * number);
        }
        if (pages[number] == null) {
            pages[number] = new Object[PAGE];
        }
        pages[number][(int) index & (PAGE - 1)] = element;
    }
}
