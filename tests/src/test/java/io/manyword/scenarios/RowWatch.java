package io.manyword.scenarios;

import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.Slots;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Reads every row between two steps of the clients. It holds the rows to what the commits rely on: a version names one
 * value, and never comes back once it is replaced. A breach shows here long before a paused client trips over it.
 */
final class RowWatch {
    private static final class Watched {
        final long offset;
        final long[] words;
        final Set<Long> versions = new HashSet<>();
        long version;
        long value;

        Watched(long offset, int words) {
            this.offset = offset;
            this.words = new long[words];
        }
    }

    private final RowReader reader;
    private final List<Watched> rows = new ArrayList<>();

    RowWatch(Slots slots) {
        reader = new RowReader(slots);
    }

    /** A row that has its value in both its first and its last word. */
    void add(long offset, int words) {
        rows.add(new Watched(offset, words));
    }

    List<Long> values() {
        List<Long> values = new ArrayList<>(rows.size());
        for (Watched row : rows) {
            long version = reader.read(row.offset, row.words.length, row.words, 0);
            long value = row.words[0];
            if (value != row.words[row.words.length - 1]) {
                throw new AssertionError("Row " + values.size() + " is torn");
            }
            if (version == row.version && value != row.value) {
                throw new AssertionError("Row " + values.size() + " has a new value under its old version");
            }
            row.versions.add(row.version);
            if (version != row.version && row.versions.contains(version)) {
                throw new AssertionError("Row %d has version %x again".formatted(values.size(), version));
            }
            row.version = version;
            row.value = value;
            values.add(value);
        }
        return values;
    }
}
