package io.manyword.engine.values;

/** A client, as one that leases chunks. */
public interface Tenant {
    int slot();

    /** Names this client, and no other before or after it. It is never zero. */
    long ticket();

    /**
     * True only if the ticket's client will write no more, and no commit of its is undecided.
     *
     * @param thorough whether to ask the system about a client that may have died, which is slow
     */
    boolean isGone(long ticket, boolean thorough);
}
