package io.manyword.kinds.shape;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.queue.Ring;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.values.Rests;
import io.manyword.kinds.history.History;
import io.manyword.kinds.keyed.KeyFormat;
import io.manyword.kinds.keyed.KeyedTableKind;
import io.manyword.kinds.queue.QueueKind;
import io.manyword.layout.Cell;
import io.manyword.layout.RowShape;
import io.manyword.layout.ValueSite;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.values.ValueLayout;
import io.manyword.values.ValueOwner;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the rows of an object pass into another shape. Each row of each array keeps its number, so hash chains, free lists and
 * cursors stay right. Only a queue's rows move, to the cells that their numbers have in the new capacity.
 *
 * <p>A <em>position</em> counts through the rows of all arrays.
 */
final class Passage {
    private static final int INDEX_BITS = 40;

    final Catalog.Entry subject;
    final int subjectId;
    final Conversion conversion;

    /** The subject's arrays, without those of its long values. */
    final List<RowArray> sources;

    /** The last of those, which has the user's rows. */
    final int rowArray;

    /** The words before the value in a row of that array. */
    final int leadWords;

    /** Null unless it is a keyed table. */
    final @Nullable KeyFormat keys;

    /** Null unless keys may lie partly outside their rows. */
    final @Nullable Cell keyCell;

    final boolean isQueue;
    final boolean makesLongValues;

    /** The words of the user's rows, with those before the value, on each side. */
    final int sourceWords;

    final int targetWords;

    private final List<ValueSite> sourceSites;

    Passage(StoreContents store, Catalog.Entry subject, Definition wanted) {
        this.subject = subject;
        subjectId = subject.id();
        Definition stored = subject.definition();
        History after = History.of(wanted);
        conversion = new Conversion(History.of(stored).stored(), after.stored(), after.defaults());
        ValueLayout layout = ((ValueOwner) store.kindOf(subject)).valueLayout(stored);
        sources = store.arrays(subject).subList(0, layout.ownArrays());
        sourceSites = layout.sites();
        rowArray = layout.rowArray();
        leadWords =
                sources.get(rowArray).words() - RowShape.parse(stored.layout()).words();
        sourceWords = sources.get(rowArray).words();
        targetWords = leadWords + after.stored().shape().words();
        keys = store.kindOf(subject) == KeyedTableKind.INSTANCE ? KeyFormat.of(stored) : null;
        keyCell = keys == null ? null : keys.cell();
        isQueue = store.kindOf(subject) == QueueKind.INSTANCE;
        makesLongValues = keyCell != null || after.stored().shape().hasLongValues();
    }

    static long position(int array, long index) {
        return (long) array << INDEX_BITS | index;
    }

    static int arrayAt(long position) {
        return (int) (position >>> INDEX_BITS);
    }

    static long indexAt(long position) {
        return position & ((1L << INDEX_BITS) - 1);
    }

    /** Whether a row of the user's array has a value. */
    boolean isInUse(long[] words, int start) {
        return keys != null ? IndexFormat.isLive(words[start + IndexFormat.STATE]) : !isQueue || words[start] != 0;
    }

    /** What such a row has outside itself. */
    long longWordsIn(long[] words, int start, Rests rests) {
        long bytes = 0;
        for (int i = 0; i < sourceSites.size(); i++) {
            bytes += sourceSites.get(i).restLength(words, start, rests);
        }
        return bytes / Long.BYTES;
    }

    /** The number that a queue's cell has, or -1. */
    static long numberIn(long[] words, int start) {
        return words[start + Ring.VALUE - 1] - 1;
    }
}
