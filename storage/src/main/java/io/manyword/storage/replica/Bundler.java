package io.manyword.storage.replica;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.PartsItem;
import io.manyword.engine.rows.RecordBundle;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowSet;
import io.manyword.memory.Region;
import io.manyword.storage.replica.Targets.Target;
import java.util.Arrays;
import java.util.Objects;

/**
 * Gathers consecutive commits of the primary, so that one operation applies them all. Each keeps its own record, which ends with
 * its progress, so a feed or a recovery that stops between two of them finds what it would without the bundle.
 */
final class Bundler {
    /** So that a client keeps its objects for them, and they stay in the cache. */
    private static final int MAX_ROWS = 2048;

    private static final int PLACES = 4 * MAX_ROWS;
    private static final int PLACE_BITS = Integer.numberOfTrailingZeros(PLACES);
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;
    private static final int PROGRESS_ITEM_WORDS = 3;

    private final RecordBundle bundle;
    private final Targets targets;
    private final long progressAddress;

    /** Open addressing over the complements of rows' addresses. They outlast a bundle, so that hot rows are found without a surprise. */
    private final long[] keys = new long[PLACES];

    private int keyCount;

    /** By place: where the row's latest value starts in the bundle, or zero. */
    private final int[] latest = new int[PLACES];

    /** The places of the bundle's rows, and room for one more. */
    private final int[] used = new int[MAX_ROWS + 1];

    private int rows;

    Bundler(Region region, Targets targets, long progressAddress) {
        bundle = new RecordBundle(region);
        this.targets = targets;
        this.progressAddress = progressAddress;
    }

    /** Whether a record of rows is small, and has only whole rows and notes. */
    boolean suits(long[] source, int start, int words) throws Divergence {
        int end = start + words;
        int at = start;
        while (words <= MAX_ROWS && at < end && !PartsItem.isOne(source[at])) {
            Target target = targets.of(source[at]);
            if (!target.isPlain()) {
                return false;
            }
            at += 1 + target.words();
        }
        return at == end;
    }

    boolean hasRoomFor(int words) {
        return rows + words / 2 <= MAX_ROWS
                && bundle.words() + 1 + words + PROGRESS_ITEM_WORDS <= RecordBundle.MAX_WORDS;
    }

    boolean isEmpty() {
        return bundle.words() == 0;
    }

    /** The record must suit, and have room. */
    void add(long[] source, int start, int words, long lineage, long end) throws Divergence {
        int body = bundle.add(words + PROGRESS_ITEM_WORDS);
        long[] records = bundle.records();
        System.arraycopy(source, start, records, body, words);
        records[body + words] = progressAddress;
        records[body + words + 1] = lineage;
        records[body + words + 2] = end;
        for (int at = 0; at < words; ) {
            long address = source[start + at++];
            Target target = targets.of(address);
            if (target.rows() != null) {
                noteLatest(address, body + at);
            }
            at += target.words();
        }
    }

    /** Gives each row its last value in the attempt. False on a conflict. */
    boolean putRows(Attempt attempt) throws Divergence {
        long[] records = bundle.records();
        RowSet set = attempt.rows();
        for (int i = 0; i < rows; i++) {
            int value = latest[used[i]];
            long address = records[value - 1];
            Target target = targets.of(address);
            RowArray array = Objects.requireNonNull(target.rows());
            int entry = attempt.open(array.allocate(RowAddress.index(address)), address, target.words());
            if (entry == Attempt.CONFLICT) {
                return false;
            }
            set.markWritten(entry);
            System.arraycopy(records, value, set.values, set.start(entry), target.words());
        }
        return true;
    }

    /** For an attempt that has the rows, and the last record's progress. */
    boolean commit(Attempt attempt) {
        return bundle.commit(attempt);
    }

    void clear() {
        for (int i = 0; i < rows; i++) {
            latest[used[i]] = 0;
        }
        rows = 0;
        if (keyCount > MAX_ROWS) {
            Arrays.fill(keys, 0);
            keyCount = 0;
        }
        bundle.clear();
    }

    private void noteLatest(long address, int value) {
        int place = (int) ((address * GOLDEN_RATIO) >>> (Long.SIZE - PLACE_BITS));
        while (keys[place] != ~address) {
            if (keys[place] == 0) {
                keys[place] = ~address;
                keyCount++;
            } else {
                place = (place + 1) & (PLACES - 1);
            }
        }
        // Whether a row is new to the bundle is a matter of chance, so this does not branch.
        used[rows] = place;
        rows += (latest[place] - 1) >>> (Integer.SIZE - 1);
        latest[place] = value;
    }
}
