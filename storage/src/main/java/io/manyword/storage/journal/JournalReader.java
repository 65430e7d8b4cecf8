package io.manyword.storage.journal;

import java.util.List;

/** Reads a journal's records across its eras and segments. It writes nothing. */
public final class JournalReader implements AutoCloseable {
    private final Directory directory;
    private final JournalFiles files;
    private final List<Era> eras;
    private final List<Segments> segments;

    public JournalReader(Directory directory) {
        this.directory = directory;
        files = new JournalFiles(directory);
        Era newest = files.newestEra();
        if (newest == null) {
            throw JournalException.damaged(directory, "it has no era");
        }
        eras = JournalFiles.erasUpTo(directory, newest);
        segments = eras.stream().map(era -> new Segments(directory, era, false)).toList();
    }

    public Era newestEra() {
        return eras.get(eras.size() - 1);
    }

    /** The first position that is still kept. */
    public long floor() {
        while (true) {
            JournalFiles now = new JournalFiles(directory);
            Checkpoint checkpoint = now.newestCheckpoint(newestEra().lineage());
            try {
                return Math.max(checkpoint.floor(directory), now.markedFloor(checkpoint.lineage()));
            } catch (JournalException e) {
                if (checkpoint.equals(new JournalFiles(directory).newestCheckpoint(checkpoint.lineage()))) {
                    throw e;
                }
            }
        }
    }

    /** Where the next era took over from the one of that number. What that one had beyond is gone. */
    public long endOf(long era) {
        return era < eras.size() ? eras.get((int) era).start() : Long.MAX_VALUE;
    }

    public RecordReader recordsFrom(long position) {
        return new RecordReader(this::read, position, newestEra().lineage());
    }

    public JournalException brokenAt(long position) {
        return JournalException.damaged(
                directory,
                "the record at " + segments.get(eraAt(position)).placeOf(position)
                        + " had been synced, but is missing or does not match its checksum");
    }

    /**
     * Feeds the sink the newest checkpoint and the records after it, up to the first that is not whole.
     *
     * @return the position of the journal's end
     * @throws JournalException if that lies before a position that is known to have been synced
     */
    public long replay(Records.Sink sink) {
        return replay(sink, Long.MAX_VALUE);
    }

    /** The same, but it stops at {@code limit} if all that is known to have been synced lies before that. */
    public long replay(Records.Sink sink, long limit) {
        Era newest = newestEra();
        // Read before the records, so that this also holds in a journal that is being written.
        long noted = notedAsSynced(files);
        Checkpoint checkpoint = files.newestCheckpoint(newest.lineage());
        long synced = Math.max(Math.max(noted, newest.start()), checkpoint.replay(directory, sink));
        RecordReader records = recordsFrom(checkpoint.start());
        while (records.next(Math.max(limit, synced))) {
            sink.accept(records.type(), records.body(), records.count());
        }
        if (records.position() < synced) {
            throw brokenAt(records.position());
        }
        return records.position();
    }

    /**
     * The position after the last whole record. It reads only what follows the last position that is known to be
     * synced, so it vouches for nothing before that. While writers run, it returns a position that the end has had.
     *
     * @throws JournalException if the files do not reach that synced position
     */
    public long end() {
        long lineage = newestEra().lineage();
        while (true) {
            JournalFiles now = new JournalFiles(directory);
            long checkpoint = now.newestCheckpoint(lineage).start();
            long first = Math.max(checkpoint, newestEra().start());
            long synced = Math.max(first, notedAsSynced(now));
            boolean reached = synced == first || read(synced - 1, new byte[1], 0, 1) == 1;
            long end = endOfRecords(synced, Long.MAX_VALUE);
            // A later checkpoint may have deleted the segments meanwhile.
            long newest = new JournalFiles(directory).newestCheckpointStart(lineage);
            if (reached && newest <= end) {
                return end;
            }
            if (newest == checkpoint) {
                throw brokenAt(synced - Long.BYTES);
            }
        }
    }

    /** Reads the records before the newest checkpoint, which are kept for change feeds and which recovery passes over. */
    public void checkHistory() {
        long start = checkpointStart();
        long end = endOfRecords(floor(), start);
        if (end < start && end >= floor()) {
            throw new JournalException(
                    directory,
                    "is damaged: the record at " + segments.get(eraAt(end)).placeOf(end)
                            + " is missing or does not match its checksum. Only change feeds need it, so let them go on from a"
                            + " snapshot's position. The next checkpoint removes the damage.");
        }
    }

    /** Where the checkpoint that {@link #replay} uses begins. */
    public long checkpointStart() {
        return files.newestCheckpoint(newestEra().lineage()).start();
    }

    /** The highest position that any file still vouches for, even if others are lost. */
    long knownAsSynced() {
        return Math.max(
                notedAsSynced(files), files.newestCheckpointStart(newestEra().lineage()));
    }

    /** What was replayed may have come from the cache alone, if only the store file was lost. */
    public void syncUpTo(long end) {
        segments.get(eras.size() - 1).sync(Math.max(newestEra().start(), checkpointStart()), end);
        directory.sync();
    }

    /** Whether the newest era ends exactly at {@code position}, as far as a quick look can tell. */
    boolean endsAt(long position) {
        Era newest = newestEra();
        Segments last = segments.get(eras.size() - 1);
        boolean reaches = position == newest.start()
                || position == checkpointStart()
                || (position > newest.start() && last.read(position - 1, new byte[1], 0, 1) == 1);
        RecordReader beyond = recordsFrom(position);
        return reaches
                && checkpointStart() <= position
                && notedAsSynced(files) <= position
                && !beyond.next(Long.MAX_VALUE);
    }

    @Override
    public void close() {
        segments.forEach(Segments::close);
    }

    /** Where the whole records that start at {@code from} end. It stops at the first that reaches {@code goal}. */
    long endOfRecords(long from, long goal) {
        return recordsFrom(from).passTo(goal);
    }

    /** The last place from {@code from} up to {@code goal} at which a reader can start. Negative if a record is broken. */
    long lastStartUpTo(long from, long goal) {
        RecordReader records = recordsFrom(from);
        for (long start = from; records.pass(Long.MAX_VALUE); start = records.position()) {
            if (records.position() > goal) {
                return start;
            }
        }
        // Filler at the journal's end may have taken it past the goal.
        return records.position() >= goal ? goal & -Long.BYTES : -1;
    }

    /** The era's notes outlive a segment, and a segment's are more recent. */
    private long notedAsSynced(JournalFiles listing) {
        Segments last = segments.get(eras.size() - 1);
        return listing.segmentsOf(newestEra())
                .map(last::notedAsSynced)
                .reduce(new EraNotes(directory, newestEra()).synced(), Math::max);
    }

    private int read(long position, byte[] target, int offset, int length) {
        int era = eraAt(position);
        long end = era + 1 < eras.size() ? eras.get(era + 1).start() : Long.MAX_VALUE;
        return segments.get(era).read(position, target, offset, (int) Math.min(length, end - position));
    }

    private int eraAt(long position) {
        int era = eras.size() - 1;
        while (era > 0 && eras.get(era).start() > position) {
            era--;
        }
        return era;
    }
}
