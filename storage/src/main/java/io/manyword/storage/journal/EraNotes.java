package io.manyword.storage.journal;

import org.agrona.BitUtil;

/**
 * The page after an era's record, which tells what else the journal must have: segments that were synced, and a next
 * era. A note is written only once it is true, so a lost or late one can hide damage but never feign it.
 */
record EraNotes(Directory directory, Era era) {
    private static final int PAGE_BYTES = 4096;

    /** The first is for the next era. Segments take turns at the others, so that a late note rarely replaces the newest. */
    private static final int PLACES = 64;

    private static final int BYTES = PLACES * Records.NOTE_BYTES;

    /** The size of the era's file. */
    long end() {
        return offset() + BYTES;
    }

    /** The highest position noted as synced, or zero. */
    long synced() {
        Records notes = load();
        long synced = 0;
        for (int at = Records.NOTE_BYTES; at < BYTES; at += Records.NOTE_BYTES) {
            synced = Math.max(synced, notes.noteAt(at, Records.SYNCED, era.lineage() + at));
        }
        return synced;
    }

    boolean hasSuccessor() {
        return load().noteAt(0, Records.ERA, era.lineage()) != 0;
    }

    /** Durably. An era of version 1 has no room set aside, so it gets no such notes. */
    void noteSynced(long position) {
        if (era.version() > 1) {
            try (Directory.File file = directory.create(Era.fileName(era.number()))) {
                putSynced(file, position);
                file.sync();
            }
        }
    }

    void noteSuccessor() {
        try (Directory.File file = directory.create(Era.fileName(era.number()))) {
            putSuccessor(file);
            file.sync();
        }
    }

    void restore(Directory.File file, long synced, boolean succeeded) {
        file.appendZeros((int) Math.max(0, end() - file.size()));
        putSynced(file, synced);
        if (succeeded) {
            putSuccessor(file);
        }
        file.sync();
    }

    private void putSynced(Directory.File file, long position) {
        put(file, 1 + Math.floorMod((position - 1) / era.segmentBytes(), PLACES - 1), Records.SYNCED, position);
    }

    private void putSuccessor(Directory.File file) {
        put(file, 0, Records.ERA, era.number() + 1);
    }

    private void put(Directory.File file, int place, int type, long word) {
        int at = place * Records.NOTE_BYTES;
        Records note = new Records();
        note.put(0, type, new long[] {word}, 1, era.lineage() + at);
        file.write(offset() + at, note.bytes, 0, Records.NOTE_BYTES);
    }

    private Records load() {
        try (Directory.File file = directory.open(Era.fileName(era.number()))) {
            Records notes = new Records();
            notes.load(file, offset(), BYTES);
            return notes;
        }
    }

    private long offset() {
        return BitUtil.align(era.recordBytes(), PAGE_BYTES);
    }
}
