package io.manyword;

import io.manyword.engine.rmr.Locality;

/**
 * The kind of machine for which a {@link Consensus} or a {@link BlockingWord} keeps its remote memory references
 * constant. Both variants give the same results on any machine, but each has its bound only on its own kind.
 */
public enum MemoryModel {
    /** A word is local while its 64-byte line is in the client's cache. This is the faster choice on ordinary hardware. */
    CACHE_COHERENT(Locality.CACHED),
    /** Distributed shared memory: each client waits only on words in its own part of the object. */
    DISTRIBUTED(Locality.DISTRIBUTED);

    final Locality locality;

    MemoryModel(Locality locality) {
        this.locality = locality;
    }
}
