package io.manyword.storage.journal;

import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.Slots;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;

/** The words in the store that say which journal it has, and how far that has got. */
public record JournalState(Region region, long offset) {
    /** Zero in a store that has no journal. */
    static final int LINEAGE = 0;

    static final int ERA = 8;

    /** Everything before this position is synced. */
    static final int DURABLE = 16;

    /** Odd while someone is flushing. It only saves others the work; nobody depends on that flush. */
    static final int FLUSH_TURN = 24;

    /** Where the last checkpoint that anyone began starts. */
    static final int CHECKPOINT_BEGUN = 32;

    /** Where the last durable checkpoint starts. */
    static final int CHECKPOINT_DONE = 40;

    /** A failed sync or a lost file may have taken what lies before this position, so only a later checkpoint can be trusted. */
    static final int DOUBTFUL = 48;

    /** How many of the catalog's objects are defined in the journal. */
    static final int DEFINED_OBJECTS = 56;

    /** The highest position that any checkpoint has set out to delete up to. */
    static final int FLOOR = 64;

    public long lineage() {
        return get(LINEAGE);
    }

    public long era() {
        return get(ERA);
    }

    public long durable() {
        return get(DURABLE);
    }

    public long definedObjects() {
        return get(DEFINED_OBJECTS);
    }

    public void noteDefined(long objects) {
        raise(DEFINED_OBJECTS, objects);
    }

    /** A store that is used without its journal no longer matches it. */
    public void detach() {
        region.setVolatile(offset + LINEAGE, 0);
        region.setVolatile(offset + ERA, 0);
    }

    /** Sets up a recovered store that nobody else has open yet. */
    public void resume(Era era, long checkpointStart, long objects) {
        region.setVolatile(offset + LINEAGE, era.lineage());
        region.setVolatile(offset + ERA, era.number());
        raise(DURABLE, era.start());
        raise(CHECKPOINT_BEGUN, checkpointStart);
        raise(CHECKPOINT_DONE, checkpointStart);
        raise(DEFINED_OBJECTS, objects);
    }

    /** Throws if a position lies beyond the journal's end, where a sync would trust it or look for files without end. */
    public void checkPositions(Slots slots) {
        for (int word : new int[] {DURABLE, CHECKPOINT_BEGUN, CHECKPOINT_DONE, DOUBTFUL, FLOOR}) {
            long position = get(word);
            if (position < 0 || position > LogCollector.reserved(slots)) {
                throw new DamagedRegionException("an impossible journal position", offset + word);
            }
        }
    }

    /** Whether only a new checkpoint can make the journal trustworthy again. */
    boolean isDoubtful() {
        return get(DOUBTFUL) > get(CHECKPOINT_DONE);
    }

    long get(int word) {
        return region.getVolatile(offset + word);
    }

    boolean replace(int word, long expected, long value) {
        return region.compareAndSet(offset + word, expected, value);
    }

    void raise(int word, long value) {
        for (long seen = get(word); seen < value; seen = get(word)) {
            replace(word, seen, value);
        }
    }
}
