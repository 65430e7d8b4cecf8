package io.manyword.storage.errors;

/** A failure whose message is whole: it names the store, the cause and the remedy. */
public final class StorageException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Decides which exception the user gets. */
    public enum Reason {
        DEAD_PARTICIPANT,
        INVALID_STORE,
        MISMATCH,
        NO_FREE_SLOT,
        DUPLICATE,
        VIEW_FAILED,
        POSITION_LOST,
        OTHER
    }

    private final Reason reason;

    public StorageException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    public static StorageException invalid(String message) {
        return new StorageException(Reason.INVALID_STORE, message);
    }

    public static StorageException mismatch(String message) {
        return new StorageException(Reason.MISMATCH, message);
    }

    public Reason reason() {
        return reason;
    }
}
