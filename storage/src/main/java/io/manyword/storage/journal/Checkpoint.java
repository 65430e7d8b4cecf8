package io.manyword.storage.journal;

import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * A copy of every row, each as it was at some moment after {@code start}. Records hold values, never differences, so replaying
 * the journal from {@code start} to the checkpoint's end, or further, gives a consistent state.
 */
record Checkpoint(long start, long lineage) {
    static final String SUFFIX = ".checkpoint";

    /** Marks a first checkpoint whose era may not have been published yet. */
    static final String UNUSED_SUFFIX = ".unused";

    /** Stands for the end of a checkpoint that must not be published. */
    static final long ABANDONED = -1;

    String fileName() {
        return name(SUFFIX);
    }

    /** Writes the checkpoint that a new journal has before its first era, and returns how many objects it defines. */
    long writeFirst(Directory directory, Consumer<Records.Sink> contents) {
        directory.create(name(UNUSED_SUFFIX)).close();
        directory.sync();
        long[] defined = {0};
        Consumer<Records.Sink> counting = sink -> contents.accept((type, body, words) -> {
            defined[0] += type == Records.DEFINE ? 1 : 0;
            sink.accept(type, body, words);
        });
        write(directory, start, counting, () -> start);
        return defined[0];
    }

    /** From now on, this checkpoint without an era means that the era was lost. */
    void markUsed(Directory directory) {
        directory.delete(name(UNUSED_SUFFIX));
        directory.sync();
    }

    /** Whether it may be all that is left of an attempt to start a journal. Version 1 had no mark to tell by. */
    boolean mayBeUnused(Directory directory) {
        return directory.has(name(UNUSED_SUFFIX)) || hasEndOf(directory, 1);
    }

    /**
     * Writes and publishes the checkpoint.
     *
     * @param floor the first position that is kept, for change feeds
     * @param syncedEnd syncs the journal, and returns how far, or {@link #ABANDONED}
     * @return false if it was abandoned, or its name was taken, or its draft deleted
     */
    boolean write(Directory directory, long floor, Consumer<Records.Sink> contents, LongSupplier syncedEnd) {
        try (Draft draft = new Draft(directory, fileName(), lineage + start)) {
            draft.accept(Records.BEGIN, new long[] {floor}, 1);
            contents.accept(draft);
            long end = syncedEnd.getAsLong();
            if (end == ABANDONED) {
                return false;
            }
            draft.accept(Records.END, new long[] {end, Era.VERSION}, 2);
            return draft.publish();
        }
    }

    /** A quick look, which finds a file that is missing or cut short. */
    boolean hasItsEnd(Directory directory) {
        return hasEndOf(directory, 2) || hasEndOf(directory, 1);
    }

    /** Returns the checkpoint's end. */
    long replay(Directory directory, Records.Sink sink) {
        try (Directory.File file = open(directory)) {
            RecordReader reader = new RecordReader(file::read, 0, lineage + start);
            while (reader.next(Long.MAX_VALUE)) {
                if (reader.type() == Records.END) {
                    return reader.body()[0];
                }
                if (reader.type() != Records.BEGIN) {
                    sink.accept(reader.type(), reader.body(), reader.count());
                }
            }
            throw broken(directory, reader);
        }
    }

    long floor(Directory directory) {
        try (Directory.File file = open(directory)) {
            RecordReader reader = new RecordReader(file::read, 0, lineage + start);
            if (!reader.next(2L * Long.BYTES) || reader.type() != Records.BEGIN) {
                throw broken(directory, reader);
            }
            return reader.body()[0];
        }
    }

    private boolean hasEndOf(Directory directory, int words) {
        try (Directory.File file = directory.open(fileName())) {
            if (file == null) {
                return false;
            }
            long size = file.size();
            RecordReader last =
                    new RecordReader(file::read, Math.max(0, size - (1L + words) * Long.BYTES), lineage + start);
            return last.next(size) && last.type() == Records.END && last.count() == words;
        }
    }

    private String name(String suffix) {
        return String.format("%016x-%016x%s", start, lineage, suffix);
    }

    private Directory.File open(Directory directory) {
        Directory.File file = directory.open(fileName());
        if (file == null) {
            throw JournalException.damaged(directory, fileName() + " is missing");
        }
        return file;
    }

    private JournalException broken(Directory directory, RecordReader reader) {
        return JournalException.damaged(
                directory,
                "the record at byte " + reader.position() + " of " + fileName()
                        + " is cut short or does not match its checksum");
    }
}
