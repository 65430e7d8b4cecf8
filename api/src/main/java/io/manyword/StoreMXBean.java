package io.manyword;

/** What {@link StoreOptions#jmx} shows under {@code io.manyword:type=Store}. The counts are those of {@link Counters}. */
public interface StoreMXBean {
    /** See {@link Counters#commits}. */
    long getCommits();

    /** See {@link Counters#retries}. */
    long getRetries();

    /** See {@link Counters#resets}. */
    long getResets();

    /** See {@link Counters#helps}. */
    long getHelps();

    /** See {@link Counters#tieBreaks}. */
    long getTieBreaks();

    /** See {@link StoreStatus#fileBytes}. */
    long getFileBytes();

    /** The number of {@link StoreStatus#heldSlots}. */
    int getHeldSlots();

    /** The name of {@link ReplicationStatus#role}. */
    default String getRole() {
        return ReplicationStatus.Role.NONE.name();
    }

    /** See {@link Store#isPrimary}. */
    default boolean isPrimary() {
        return false;
    }

    /** See {@link ReplicationStatus#term}. */
    default long getTerm() {
        return 0;
    }

    /** See {@link ReplicationStatus#lagBytes}. */
    default long getLagBytes() {
        return 0;
    }
}
