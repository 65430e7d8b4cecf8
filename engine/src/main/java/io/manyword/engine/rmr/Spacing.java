package io.manyword.engine.rmr;

/**
 * How far apart an object's words lie. It matters only with caches: there a write to any word of a line costs an RMR to
 * everybody who spins on that line. An object for the DSM model is the same in both spacings.
 */
public enum Spacing {
    /** Side by side, as format 1 has them. A wait can cost an RMR for each participant that arrives meanwhile. */
    PACKED,
    /** No word that a participant spins on shares its 64-byte line with a word that is written during that wait. */
    SPREAD;

    static final int CACHE_LINE = 64;

    boolean spreads(Locality locality) {
        return this == SPREAD && locality == Locality.CACHED;
    }
}
