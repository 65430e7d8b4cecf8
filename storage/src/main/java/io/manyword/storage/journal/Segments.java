package io.manyword.storage.journal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One thread's access to the segment files of one era, by journal position. It keeps the last one open. */
final class Segments implements AutoCloseable {
    static final String SUFFIX = ".log";

    /** The header has a page to itself, so rewriting it puts no synced record at risk. */
    private static final int HEADER_BYTES = 4096;

    private static final int ZEROS_AHEAD_BYTES = 256 * 1024;
    private static final int ATTEMPTS_TO_CREATE = 4;

    private final Directory directory;
    private final Era era;
    private final boolean writable;
    private final Records header = new Records();
    private final long[] synced = new long[1];
    private Directory.@Nullable File file;
    private @Nullable Object identity;
    private String name = "";
    private long fileSegment = -1;
    private long knownSize;
    private long namedAtStamp = Directory.NO_STAMP;

    Segments(Directory directory, Era era, boolean writable) {
        this.directory = directory;
        this.era = era;
        this.writable = writable;
    }

    static String fileName(long era, long segment) {
        return String.format("%016x-%016x%s", era, segment, SUFFIX);
    }

    long segmentOf(long position) {
        return position / era.segmentBytes();
    }

    /** Where a position lies, for messages. */
    String placeOf(long position) {
        return "byte " + fileOffset(position) + " of " + fileName(era.number(), segmentOf(position));
    }

    void write(long position, byte[] source, int length) {
        for (int done = 0; done < length; ) {
            int part = Math.min(length - done, leftInSegment(position + done));
            created(segmentOf(position + done)).write(fileOffset(position + done), source, done, part);
            done += part;
        }
    }

    /** Reads within one segment. */
    int read(long position, byte[] target, int offset, int length) {
        Directory.File segment = segment(segmentOf(position));
        return segment == null
                ? 0
                : segment.read(fileOffset(position), target, offset, Math.min(length, leftInSegment(position)));
    }

    /** Syncs the files of the range, whoever wrote it, but not their names. */
    void sync(long from, long to) {
        if (from >= to) {
            return;
        }
        for (long segment = segmentOf(from); segment <= segmentOf(to - 1); segment++) {
            existing(segment).sync();
        }
    }

    /** False if the segment is missing. */
    boolean trySync(long segment) {
        Directory.File found = segment(segment);
        if (found != null) {
            found.sync();
        }
        return found != null;
    }

    /** False if a file is open that has been deleted or replaced. */
    boolean isOpenFileNamed() {
        if (file == null) {
            return true;
        }
        // Asking about the file itself makes Linux stamp its next write exactly, which the next sync may have to write
        // too.
        long stamp = directory.namesStamp();
        if (stamp != Directory.NO_STAMP && stamp == namedAtStamp) {
            return true;
        }
        Directory.Status status = directory.status(name);
        boolean named = status != null && Objects.equals(status.identity(), identity);
        namedAtStamp = named ? stamp : Directory.NO_STAMP;
        return named;
    }

    boolean holdsFileBefore(long position) {
        return file != null && fileSegment < segmentOf(position);
    }

    /** Writing over zeros syncs faster than growing a file, which also has to sync its size. */
    void prepareForSmallSyncs(long position) {
        Directory.File segment = created(segmentOf(position));
        if (knownSize <= fileOffset(position)) {
            knownSize = segment.size();
            if (knownSize == fileOffset(position)) {
                segment.appendZeros(Math.min(ZEROS_AHEAD_BYTES, leftInSegment(position)));
            }
        }
    }

    /**
     * Notes that the journal was synced up to {@code to}, which lets recovery tell damage from a torn end. The note is
     * true whenever it reaches the disk, so it is left for the next sync to carry.
     *
     * @param lastRecord where the last record before {@code to} starts that lies at least partly in the segment
     */
    void noteSynced(long segment, long lastRecord, long to) {
        synced[0] = to;
        header.put(0, Records.SYNCED, synced, 1, era.lineage());
        synced[0] = lastRecord + 1;
        int length = header.put(Records.NOTE_BYTES, Records.SYNCED, synced, 1, era.lineage() + Records.NOTE_BYTES);
        Directory.File noted = segment(segment);
        if (noted != null) {
            noted.write(0, header.bytes, 0, length);
        }
    }

    /** The segment's note, or zero. */
    long notedAsSynced(long segment) {
        header.load(segment(segment), 0, 2 * Records.NOTE_BYTES);
        return header.noteAt(0, Records.SYNCED, era.lineage());
    }

    /** The start of the last record, as noted in the segment that {@link #notedAsSynced} has just read, or -1. */
    long notedLastRecord() {
        return header.noteAt(Records.NOTE_BYTES, Records.SYNCED, era.lineage() + Records.NOTE_BYTES) - 1;
    }

    @Override
    public void close() {
        if (file != null) {
            file.close();
            file = null;
        }
    }

    long fileOffset(long position) {
        return HEADER_BYTES + position % era.segmentBytes();
    }

    int leftInSegment(long position) {
        return (int) (era.segmentBytes() - position % era.segmentBytes());
    }

    private Directory.File existing(long segment) {
        Directory.File found = segment(segment);
        if (found == null) {
            throw JournalException.damaged(directory, fileName(era.number(), segment) + " is missing");
        }
        return found;
    }

    /** If this writer is late, another's checkpoint may delete the new file at once. */
    private Directory.File created(long segment) {
        Directory.File found = segment(segment);
        for (int attempt = 0; found == null && attempt < ATTEMPTS_TO_CREATE; attempt++) {
            directory.create(name).close();
            found = segment(segment);
        }
        if (found == null) {
            throw new UncheckedIOException(new IOException(name + " was deleted as soon as it was created"));
        }
        return found;
    }

    private Directory.@Nullable File segment(long segment) {
        if (file == null || fileSegment != segment) {
            close();
            name = fileName(era.number(), segment);
            file = writable ? openForWriting() : directory.open(name);
            fileSegment = segment;
            knownSize = 0;
            namedAtStamp = Directory.NO_STAMP;
        }
        return file;
    }

    /** The identity is read first, so that a file that is replaced in between is not taken for the named one. */
    private Directory.@Nullable File openForWriting() {
        Directory.Status status = directory.status(name);
        if (status == null) {
            return null;
        }
        identity = status.identity();
        return directory.create(name);
    }
}
