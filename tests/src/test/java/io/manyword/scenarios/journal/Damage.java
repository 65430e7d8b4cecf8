package io.manyword.scenarios.journal;

import io.manyword.SimulatedDisk;
import java.util.Arrays;
import java.util.Map;

/** What an operator, a clean-up job or a restore can do to one file of a journal. */
enum Damage {
    DELETED,
    EMPTIED,
    HALVED,
    /** A segment keeps its header and one word, and any other file loses its last word. */
    CUT,
    REPLACED_BY_OLDER_COPY,
    OVERWRITTEN_BY_OLDER_COPY;

    private static final int SEGMENT_HEADER_BYTES = 4096;

    /** @param older what the files held earlier; one that is not among them was empty */
    void strike(SimulatedDisk disk, String name, Map<String, byte[]> older) {
        byte[] content = disk.contents().get(name);
        int cut = name.endsWith(".log") ? SEGMENT_HEADER_BYTES + Long.BYTES : Math.max(0, content.length - Long.BYTES);
        switch (this) {
            case DELETED -> disk.put(name, null);
            case EMPTIED -> disk.overwrite(name, new byte[0]);
            case HALVED -> disk.overwrite(name, Arrays.copyOf(content, content.length / 2));
            case CUT -> disk.overwrite(name, Arrays.copyOf(content, Math.min(cut, content.length)));
            case REPLACED_BY_OLDER_COPY -> disk.put(name, older.getOrDefault(name, new byte[0]));
            case OVERWRITTEN_BY_OLDER_COPY -> disk.overwrite(name, older.getOrDefault(name, new byte[0]));
        }
    }
}
