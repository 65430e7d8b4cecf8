package io.manyword.engine.ordered;

import io.manyword.engine.rows.RowInspector;
import io.manyword.memory.DamagedRegionException;
import org.agrona.collections.LongArrayList;

/**
 * The rows that one step of a check has read. Writers may be running, so the step's finding counts only if all those rows
 * are still unchanged, which proves that they had those values together.
 */
public final class Evidence {
    private final RowInspector rows;

    /** Pairs of an offset and a version. */
    private final LongArrayList seen = new LongArrayList();

    private boolean metBusyRow;

    public Evidence(RowInspector rows) {
        this.rows = rows;
    }

    /** Passes on the step's {@link DamagedRegionException} if it counts. A step that is disturbed so often is given up. */
    public void judge(int tries, Runnable step) {
        for (int tried = 0; tried < tries; tried++) {
            seen.clear();
            metBusyRow = false;
            try {
                step.run();
                return;
            } catch (DamagedRegionException e) {
                if (!metBusyRow && isUnchanged()) {
                    throw e;
                }
            }
        }
    }

    /** Within a step: copies a row that is as long as the target. */
    public void read(long row, long[] target) {
        long version = rows.read(row, target.length, target);
        if (version == RowInspector.BUSY) {
            metBusyRow = true;
            throw new DamagedRegionException("a row that never rests", row);
        }
        seen.addLong(row);
        seen.addLong(version);
    }

    /** For a row on which the rest of the step does not depend. */
    public void forgetLastRow() {
        seen.removeAt(seen.size() - 1);
        seen.removeAt(seen.size() - 1);
    }

    public static void require(boolean holds, String finding, long offset) {
        if (!holds) {
            throw new DamagedRegionException(finding, offset);
        }
    }

    public static boolean isZero(long[] words, int start, int end) {
        long bits = 0;
        for (int i = start; i < end; i++) {
            bits |= words[i];
        }
        return bits == 0;
    }

    private boolean isUnchanged() {
        for (int i = 0; i < seen.size(); i += 2) {
            if (rows.version(seen.getLong(i)) != seen.getLong(i + 1)) {
                return false;
            }
        }
        return true;
    }
}
