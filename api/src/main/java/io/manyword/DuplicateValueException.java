package io.manyword;

/** Two rows would have the same values in a {@linkplain KeyedTable#uniqueIndex unique index}. Nothing was changed. */
public final class DuplicateValueException extends ManywordException {
    private static final long serialVersionUID = 1;

    DuplicateValueException(String message) {
        super(message, null);
    }
}
