package io.manyword.storage.verify;

import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.Catalog;
import java.util.ArrayList;
import java.util.List;

/** What a check has found so far, up to a limit. */
final class Findings {
    private static final int MAX = 100;

    private final List<String> found = new ArrayList<>();

    /** A part's name follows its owner's after a tab. */
    static String nameOf(Catalog.Entry entry) {
        return entry.definition().kind() + " " + entry.definition().name().replace('\t', '.');
    }

    static String nameOfRow(Catalog.Entry entry, int array, long index, long offset) {
        return "row " + index + (array == 0 ? "" : " of array " + array) + " of " + nameOf(entry)
                + (offset == 0 ? "" : ", at offset " + offset + ",");
    }

    /** Runs a check of one part, and takes what it throws as a finding. */
    void check(String part, Runnable check) {
        try {
            check.run();
        } catch (RuntimeException e) {
            add(part, e);
        }
    }

    void add(String part, RuntimeException e) {
        add(part + (e instanceof DamagedRegionException ? " has " : " is unreadable: ") + e.getMessage());
    }

    void add(String finding) {
        if (!isFull()) {
            found.add(finding);
        }
    }

    /** Takes back all but the first so many. */
    void keepOnly(int count) {
        found.subList(count, found.size()).clear();
    }

    boolean isFull() {
        return found.size() == MAX;
    }

    int count() {
        return found.size();
    }

    List<String> toList() {
        return List.copyOf(found);
    }
}
