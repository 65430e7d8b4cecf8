package io.manyword;

/**
 * The disk is full, the store has reached one of its limits, or a primary has too many unconfirmed commits. The operation had no
 * effect.
 */
public final class StoreFullException extends ManywordException {
    private static final long serialVersionUID = 1;

    StoreFullException(String message, Throwable cause) {
        super(message, cause);
    }
}
