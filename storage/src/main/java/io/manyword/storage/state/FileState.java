package io.manyword.storage.state;

/** The states of a store's file. {@link Judge} tells them apart, and docs/operations.md has the same as a table. */
public enum FileState {
    /** All of it is on disk, and nobody writes it. Snapshots are clean too. An open for writing makes it {@link #OPEN}. */
    CLEAN,
    /** A live process has it open for writing. The last close makes it {@link #CLEAN}, and the last death {@link #ABANDONED}. */
    OPEN,
    /**
     * No writer can be shown to be alive, but the machine has stayed up and the file is the one that they wrote. An open
     * for writing makes it {@link #OPEN}. A reboot makes it {@link #DOUBTFUL}.
     */
    ABANDONED,
    /**
     * It was in use in an earlier boot, or is a copy of a file in use, so its pages may be of different ages. Recovery
     * or {@code accept} puts a clean file in its place.
     */
    DOUBTFUL,
    /** As {@link #DOUBTFUL}, but live processes are using the file that it was put in place of. It is refused until they end. */
    DISPLACING,
    /** A process of the first release has it open, or cannot be shown not to. It can be read, and is upgraded once they end. */
    HELD_BY_FORMAT_1;

    public boolean isWhole() {
        return this != DOUBTFUL && this != DISPLACING;
    }
}
