package io.manyword.storage.clients;

import io.manyword.engine.rows.Attempt;
import org.agrona.concurrent.IdleStrategy;

/**
 * A client, as the storage module sees it. Use the attempt and the back-off only within the guard.
 *
 * @param slot {@link ClientTable#NONE} in a read-only store
 */
public record Connection(int slot, Attempt attempt, ClientGuard guard, IdleStrategy backOff) {
    public boolean hasSlot() {
        return slot != ClientTable.NONE;
    }
}
