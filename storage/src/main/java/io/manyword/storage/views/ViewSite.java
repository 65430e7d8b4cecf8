package io.manyword.storage.views;

import io.manyword.memory.Liveness;
import io.manyword.memory.Region;
import org.jspecify.annotations.Nullable;

/** What views need outside the store's region: files and a clock, or a simulation of them. */
public interface ViewSite {
    /** For a read-only opener: the store's locks, to be shared and then closed. Null if it has no way to them. */
    @Nullable
    Liveness openLocks();

    /** Whether a process is alive that has the store open for writing, and that looks for the requests of readers. */
    boolean hasListeningWriter();

    /** The room on the store's disk. */
    long freeBytes();

    /** Waits for about a millisecond. */
    void pause();

    /** A region of zeros that belongs to the caller alone, and goes when nothing refers to it. */
    Region scratch();
}
