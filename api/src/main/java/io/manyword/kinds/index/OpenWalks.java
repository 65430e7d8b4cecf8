package io.manyword.kinds.index;

import io.manyword.engine.rows.RowSet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The walks of one attempt that read their keys straight from its copies of leaves, and so must hear before a tree is edited. */
final class OpenWalks {
    private static final int MOST_WALKS = 16;

    private final RowSet set;
    private final @Nullable IndexWalk[] walks = new IndexWalk[MOST_WALKS];
    private int count;
    private long generation;

    OpenWalks(RowSet set) {
        this.set = set;
    }

    void add(IndexWalk walk) {
        if (generation != set.generation) {
            generation = set.generation;
            count = 0;
        } else if (count == MOST_WALKS) {
            detachAll();
        }
        // Storing a reference costs a garbage collector's barrier, and scans are reused in the same order.
        if (walks[count] != walk) {
            walks[count] = walk;
        }
        count++;
    }

    void detachAll() {
        for (; count != 0 && generation == set.generation; count--) {
            IndexWalk walk = walks[count - 1];
            if (walk != null) {
                walk.detach();
            }
        }
    }

    void shrink() {
        count = 0;
        Arrays.fill(walks, null);
    }
}
