package io.manyword.engine.rows;

import io.manyword.memory.Region;

/**
 * A buffer that has only some {@link Parts} of a row's value: their set, and then their words without gaps. The other parts are those
 * of the home.
 *
 * <p>A solo commit that changes only some parts saves only those, and writes no others. So the home's other parts stay right under its
 * mark, and after a reset too, however late it writes. They stop being right only when it brings a whole buffer home. That buffer
 * has by then replaced the patch, whose readers find that the head has changed.
 */
final class Patch {
    /** In a buffer's {@link Buffers#HOLDER} word. */
    static final long FLAG = 1L << Integer.SIZE;

    private static final int WORDS = Buffers.VALUE + Long.BYTES;

    private Patch() {}

    /** The parts in a buffer, or zero if it has a whole value. What a recycled buffer shows is at least within its bounds. */
    static long partsIn(Region region, long buffer, int words) {
        if (words <= Parts.MOST_WHOLE_WORDS || (region.getPlain(buffer + Buffers.HOLDER) & FLAG) == 0) {
            return 0;
        }
        long parts = region.getPlain(buffer + Buffers.VALUE) & Parts.all(words);
        return parts == Parts.all(words) ? 0 : parts;
    }

    /** Fills the spare whose value is at that place. At least one part is left out, which makes room for the set. */
    static void save(Region memory, OpenRow row, long parts, long spare) {
        memory.setPlainAt(spare, parts);
        int shift = Parts.shift(row.words);
        long to = spare + Long.BYTES;
        long rest = parts;
        // Mostly there is one run, and the JIT then makes no loop of this.
        do {
            int from = Parts.runStart(rest, shift);
            int count = Parts.runEnd(rest, shift, row.words) - from;
            memory.copyPlainAt(row.place + RowFormat.HOME + (long) from * Long.BYTES, to, count);
            to += (long) count * Long.BYTES;
            rest = Parts.afterRun(rest);
        } while (rest != 0);
    }

    /** Copies {@code count} words of the value, from word {@code first} on. */
    static void read(
            Region region,
            long buffer,
            long parts,
            long row,
            int words,
            int first,
            int count,
            long[] target,
            int start) {
        region.reached(PartialRows.Branch.READ_PATCH);
        region.readPlain(row + RowFormat.HOME + (long) first * Long.BYTES, target, start, count);
        int shift = Parts.shift(words);
        long run = buffer + WORDS;
        for (long rest = parts; rest != 0; rest = Parts.afterRun(rest)) {
            int runStart = Parts.runStart(rest, shift);
            int runEnd = Parts.runEnd(rest, shift, words);
            int from = Math.max(first, runStart);
            int wanted = Math.min(first + count, runEnd) - from;
            if (wanted > 0) {
                region.readPlain(run + (long) (from - runStart) * Long.BYTES, target, start + from - first, wanted);
            }
            run += (long) (runEnd - runStart) * Long.BYTES;
        }
    }

    /** Makes the home hold the value of a buffer of either kind. Only the home's holder may. */
    static void copyHome(Region region, long buffer, long row, int words) {
        long parts = partsIn(region, buffer, words);
        if (parts == 0) {
            region.copyPlain(buffer + Buffers.VALUE, row + RowFormat.HOME, words);
            return;
        }
        region.reached(PartialRows.Branch.BROUGHT_PATCH_HOME);
        int shift = Parts.shift(words);
        long run = buffer + WORDS;
        for (long rest = parts; rest != 0; rest = Parts.afterRun(rest)) {
            int from = Parts.runStart(rest, shift);
            int count = Parts.runEnd(rest, shift, words) - from;
            region.copyPlain(run, row + RowFormat.HOME + (long) from * Long.BYTES, count);
            run += (long) count * Long.BYTES;
        }
    }
}
