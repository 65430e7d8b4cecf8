package io.manyword.memory;

/**
 * Copies a file without its long stretches of zeros, for {@link MappedRegion#unpacked} to read. The copy has the <em>runs</em> between
 * those stretches one after another, and then a table.
 *
 * <pre>
 * the number of runs
 * for each run:  where it starts in the original, where it starts in the copy
 * the original's size, where the table starts
 * </pre>
 */
public final class Packer {
    /** The first run has at least so many bytes, so a header keeps its place. */
    public static final int KEPT_BYTES = PrivateFileRegion.BLOCK_BYTES;

    static final int RUN_BYTES = 2 * Long.BYTES;

    /** Each run slows a reader's search, so fewer zeros than this are copied. */
    private static final int LEAST_GAP_BYTES = 128;

    private static final int BATCH_WORDS = KEPT_BYTES / Long.BYTES;

    /** Gets a range of the original, and where that starts in the copy. */
    private interface RunVisitor {
        void visit(long start, long end, long storedStart);
    }

    private final PrivateFileRegion original;
    private final long table;
    private long runs;

    /** Reads all of the original, which must not change afterwards. */
    public Packer(PrivateFileRegion original) {
        this.original = original;
        table = forEachRun((start, end, storedStart) -> runs++);
    }

    /** Of the copy, before it is rounded up to whole pages. */
    public long bytes() {
        return table + Long.BYTES + (runs + 1) * RUN_BYTES;
    }

    /** Returns where the table starts. */
    public long writeTo(PrivateFileRegion copy) {
        copy.reserve(bytes());
        TableWriter entries = new TableWriter(copy);
        entries.add(runs);
        forEachRun((start, end, storedStart) -> {
            entries.add(start);
            entries.add(storedStart);
            for (long at = start; at < end; at += Long.BYTES) {
                copy.setPlain(storedStart + at - start, original.getPlain(at));
            }
        });
        entries.add(original.size());
        entries.add(table);
        entries.flush();
        return table;
    }

    /** Returns the bytes of all runs. */
    private long forEachRun(RunVisitor visitor) {
        long[] words = new long[BATCH_WORDS];
        long stored = 0;
        long start = 0;
        long end = KEPT_BYTES;
        for (long batch = KEPT_BYTES; batch < original.size(); batch += KEPT_BYTES) {
            if (original.isUntouched(batch)) {
                continue;
            }
            original.readPlain(batch, words, 0, BATCH_WORDS);
            for (int i = 0; i < BATCH_WORDS; i++) {
                long at = batch + (long) i * Long.BYTES;
                if (words[i] != 0 && at - end >= LEAST_GAP_BYTES) {
                    visitor.visit(start, end, stored);
                    stored += end - start;
                    start = at;
                }
                end = words[i] != 0 ? at + Long.BYTES : end;
            }
        }
        visitor.visit(start, end, stored);
        return stored + end - start;
    }

    /** Writes in batches, since the table and the runs could keep pushing each other out of the copy's cache. */
    private final class TableWriter {
        private final PrivateFileRegion copy;
        private final long[] words = new long[BATCH_WORDS];
        private long next = table;
        private int count;

        TableWriter(PrivateFileRegion copy) {
            this.copy = copy;
        }

        void add(long word) {
            if (count == words.length) {
                flush();
            }
            words[count++] = word;
        }

        void flush() {
            copy.writePlain(next, words, 0, count);
            next += (long) count * Long.BYTES;
            count = 0;
        }
    }
}
