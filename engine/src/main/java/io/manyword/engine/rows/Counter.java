package io.manyword.engine.rows;

/** What each slot counts. */
public enum Counter {
    COMMITS(0),
    RETRIES(8),
    RESETS(16),
    HELPS(24),
    TIE_BREAKS(32),
    /** Changes to objects that are not made of rows. They are counted only where there is a {@link Mirror}. */
    OTHER_CHANGES(40);

    final int offset;

    Counter(int offset) {
        this.offset = offset;
    }
}
