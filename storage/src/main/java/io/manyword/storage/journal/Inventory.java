package io.manyword.storage.journal;

import static io.manyword.storage.journal.JournalState.DOUBTFUL;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One thread's watch over the earlier files that recovery would need: the eras, the last checkpoint, and the segments
 * since. A look costs one {@code stat} a file. A file is read only when it is new to the watch, or has changed.
 */
final class Inventory {
    /** More files than this are looked at in turns, except after a name in the directory has changed. */
    private static final int FILES_IN_A_LOOK = 32;

    /** Judges a file. {@code before} is null if this is the first look at it. */
    @FunctionalInterface
    private interface Judge {
        boolean isWhole(Directory.@Nullable Status before, Directory.Status now);
    }

    private record Item(String name, Judge judge) {}

    private final Tenure tenure;
    private final JournalState state;
    private final Directory directory;
    private final List<Item> items = new ArrayList<>();
    private final Map<String, Directory.Status> seen = new HashMap<>();
    private long checkpointStart = -1;
    private long newestStart;
    private long limit;
    private long stamp = Directory.NO_STAMP;
    private int turn;

    Inventory(Tenure tenure, JournalState state) {
        this.state = state;
        this.tenure = tenure;
        directory = tenure.directory;
    }

    /** Whether all is there that leads from that checkpoint up to the present era's segment of that position. */
    boolean isWhole(long checkpoint, long position) {
        long segmentStart = position - position % tenure.era.segmentBytes();
        long stampNow = directory.namesStamp();
        boolean renamed = stampNow == Directory.NO_STAMP || stampNow != stamp;
        // Recovery goes by the names, and the writer of a newer checkpoint may not have told the store yet.
        long newest = renamed ? new JournalFiles(directory).newestCheckpointStart(tenure.era.lineage()) : newestStart;
        boolean moved = checkpoint != checkpointStart || newest != newestStart || segmentStart != limit;
        if (moved) {
            list(checkpoint, newest, segmentStart);
        }
        int count = renamed || moved ? items.size() : Math.min(items.size(), FILES_IN_A_LOOK);
        stamp = Directory.NO_STAMP;
        for (int i = 0; i < count; i++) {
            turn = (turn + 1) % items.size();
            if (!isWhole(items.get(turn))) {
                return false;
            }
        }
        stamp = stampNow;
        return true;
    }

    private boolean isWhole(Item item) {
        Directory.Status now = directory.status(item.name());
        if (now == null) {
            return false;
        }
        Directory.Status before = seen.get(item.name());
        if (now.equals(before)) {
            return true;
        }
        try {
            if (!item.judge().isWhole(before, now)) {
                return false;
            }
        } catch (JournalException damaged) {
            return false;
        }
        // It may have been put back, or written again by someone who has not synced it yet.
        if (before != null || (state.get(DOUBTFUL) != 0 && item.name().endsWith(Era.SUFFIX))) {
            sync(item.name());
        }
        seen.put(item.name(), now);
        return true;
    }

    private void sync(String name) {
        try (Directory.File file = directory.open(name)) {
            if (file != null) {
                file.sync();
            }
        }
        directory.sync();
    }

    private void list(long start, long newest, long end) {
        checkpointStart = start;
        newestStart = newest;
        limit = end;
        items.clear();
        listCheckpoint(start);
        if (newest > start) {
            listCheckpoint(newest);
        }
        List<Era> eras = tenure.eras;
        for (int i = 0; i < eras.size(); i++) {
            Era era = eras.get(i);
            items.add(new Item(
                    Era.fileName(era.number()), (before, now) -> era.equals(Era.find(directory, era.number()))));
            listSegments(
                    era,
                    Math.max(start, era.start()),
                    i + 1 < eras.size() ? eras.get(i + 1).start() : end);
        }
        seen.keySet().retainAll(items.stream().map(Item::name).collect(Collectors.toSet()));
    }

    private void listCheckpoint(long start) {
        Checkpoint checkpoint = new Checkpoint(start, tenure.era.lineage());
        Judge judge = (before, now) -> before == null
                ? checkpoint.hasItsEnd(directory)
                : checkpoint.replay(directory, (type, body, words) -> {}) >= start;
        items.add(new Item(checkpoint.fileName(), judge));
    }

    private void listSegments(Era era, long from, long to) {
        for (long position = from; position < to; ) {
            long segment = position / era.segmentBytes();
            long end = Math.min(to, (segment + 1) * era.segmentBytes());
            items.add(new Item(
                    Segments.fileName(era.number(), segment), (before, now) -> reaches(era, end, before, now)));
            position = end;
        }
    }

    /** An older copy of a segment can have its full size, and a note that came later, but not its last record. */
    private boolean reaches(Era era, long end, Directory.@Nullable Status before, Directory.Status now) {
        try (Segments segments = new Segments(directory, era, false)) {
            if (now.size() <= segments.fileOffset(end - 1)) {
                return false;
            }
            long synced = segments.notedAsSynced(segments.segmentOf(end - 1));
            // Version 1 did not note the last record.
            long noted = segments.notedLastRecord() < 0 ? synced : segments.notedLastRecord();
            boolean same = before == null || Objects.equals(before.identity(), now.identity());
            long from = Math.max(Math.max(checkpointStart, era.start()), same ? noted : 0);
            return new RecordReader(segments::read, from, era.lineage()).passTo(end) >= end;
        }
    }
}
