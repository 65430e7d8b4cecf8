package io.manyword.kinds.shape;

import io.manyword.memory.OutOfSpaceException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Successions;
import io.manyword.storage.errors.StorageException;
import org.jspecify.annotations.Nullable;

/** Why an alter cannot be made. Whoever finds that out leaves it in the successor's entry, for the process that asked. */
record Refusal(boolean isForRoom, String reason) {
    private static final String ROOM = "R";
    private static final String VALUE = "V";

    static Refusal forValue(String misfit) {
        return new Refusal(false, misfit);
    }

    static Refusal forRoom(String lack) {
        return new Refusal(true, lack);
    }

    /** Null if there is none. */
    static @Nullable Refusal at(Successions successions, Catalog.Entry successor) {
        String note = successions.note(successor);
        return note.isEmpty() ? null : new Refusal(note.startsWith(ROOM), note.substring(1));
    }

    void leaveAt(Successions successions, Catalog.Entry successor) {
        successions.leaveNote(successor, (isForRoom ? ROOM : VALUE) + reason);
    }

    RuntimeException toException(String object) {
        return isForRoom
                ? new OutOfSpaceException(
                        object + " was not changed, because a writer could not keep both of its shapes: " + reason
                                + ". Try again once that is no longer so.",
                        null)
                : StorageException.mismatch(object + " was not altered, because " + reason
                        + ". Nothing was changed. Change that row, or use a wider type.");
    }
}
